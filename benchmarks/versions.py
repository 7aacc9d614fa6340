"""Measures the release's static binary beside cargo's."""

import os
from pathlib import Path

from packages import TOOL, Task, write
from timing import Entrant, compare, shell


def static_beside_dynamic(work: Path, rounds: int) -> None:
    """Compiling is left out: it is the same whoever starts it, and would hide a difference."""
    if "STATIC" not in os.environ:
        print("static: skipped; set STATIC to the binary that release/build.py makes")
        return
    builds = {"the static binary": os.environ["STATIC"], "cargo's binary": TOOL}
    script = write(work / "script", Task(1000, 10).for_script())
    shell("sh build.sh", script)
    jobs = [
        ("build, nothing changed", Task(60, 300_000), "build"),
        ("validate 60 tests", Task(60, 300_000), "validate tests-data/in/*.in"),
        ("grade 1000 tiny tests", Task(1000, 10), f"grade {script}/solve"),
    ]
    for title, task, arguments in jobs:
        entrants = []
        for index, (name, binary) in enumerate(builds.items()):
            folder = write(work / f"{task.count}-{index}", task.for_olympack())
            shell(f"{binary} build", folder)
            entrants.append(Entrant(name, folder, f"{binary} {arguments}"))
        compare(title, rounds, entrants)
