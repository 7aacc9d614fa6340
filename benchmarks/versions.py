"""Other builds of olympack to measure beside this one."""

import os
from pathlib import Path

from packages import HERE, TOOL, Task, write
from timing import Entrant, compare, shell

FIRST_FORMAT: str = "3eb9c46"


def baseline_binary(work: Path) -> str:
    if "BASELINE" in os.environ:
        return os.environ["BASELINE"]
    shell(f"git clone -q {HERE.parent} old && cd old && git checkout -q {FIRST_FORMAT} && cargo build --release", work)
    return f"{work}/old/target/release/olympack"


def static_beside_dynamic(work: Path, rounds: int) -> None:
    """Compiling is left out: it is the same whoever starts it, and would hide a difference."""
    if "STATIC" not in os.environ:
        print("static: skipped; set STATIC to the binary that release/build.py makes")
        return
    builds = {"the static binary": os.environ["STATIC"], "cargo's binary": TOOL, FIRST_FORMAT: baseline_binary(work)}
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
