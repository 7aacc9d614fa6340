"""Starts the task's grader. A submission keeps its own name on Kattis, so it is found here and renamed."""

import importlib.util
import runpy
import sys
from pathlib import Path


def start(graders_files: list[str], main: str, module_name: str) -> None:
    folder = Path(__file__).resolve().parent
    [submission] = [path for path in folder.glob("*.py") if path.name not in [*graders_files, "main.py"]]
    specification = importlib.util.spec_from_file_location(module_name, submission)
    assert specification and specification.loader
    sys.modules[module_name] = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(sys.modules[module_name])
    runpy.run_path(str(folder / main), run_name="__main__")
