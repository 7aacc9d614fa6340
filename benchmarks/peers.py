"""The other tools: how each wants the task laid out, and its commands."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from packages import CORES, Task, write
from timing import Entrant


@dataclass
class Peer:
    name: str
    program: str
    files: Callable[[Task], dict[str, str]]
    clean: str
    """Forgets every earlier run."""
    build: str
    grade: str
    """Runs the compiled solution afresh, on the tests that are there."""


def for_pisek(task: Task) -> dict[str, str]:
    config = "[task]\nversion=v3\n[tests]\nin_gen=gen\ngen_type=pisek-v1\nvalidator=validate\nvalidator_type=simple-0\n"
    config += "out_check=tokens\n[test01]\npoints=100\nin_globs=t*.in\n"
    config += "[solution_solve]\nprimary=yes\ntests=11\n"
    config += "[run_solution]\ntime_limit=10\n[checks]\ngenerator_respects_seed=off\n"
    return task.sources() | {"config": config, "sample.in": "1 1\n1\n0\n1\n", "sample.out": "1\n"}


def for_bapctools(task: Task) -> dict[str, str]:
    cases = "solution: /submissions/accepted/solve.cpp\ndata:\n  secret:\n    data:\n"
    problem = "problem_format_version: 2025-09\nname:\n  en: T\nuuid: 8ee7605a-0000-4000-8000-000000000000\n"
    sources = task.sources(valid=42)
    return {
        "problem.yaml": problem + "type: pass-fail\nlimits:\n  time_limit: 10\n",
        "generators/generators.yaml": cases + "".join(f"      - {name}: gen.cpp {name}\n" for name in task.names()),
        "generators/gen.cpp": sources["gen.cpp"],
        "input_validators/validate/validate.cpp": sources["validate.cpp"],
        "submissions/accepted/solve.cpp": sources["solve.cpp"],
    }


def for_task_maker(task: Task) -> dict[str, str]:
    sources = task.sources()
    return {
        "task.yaml": 'name: t\ntitle: T\ntime_limit: 10\nmemory_limit: 256\ninfile: ""\noutfile: ""\n',
        "gen/GEN": "#ST: 100\n" + "".join(f"{name}\n" for name in task.names()),
        "gen/generator.cpp": sources["gen.cpp"],
        # It hands a validator the input's name.
        "gen/validator.cpp": sources["validate.cpp"].replace(
            "int main() {", 'int main(int, char **argv) {\n    if (!std::freopen(argv[1], "r", stdin)) return 1;'
        ),
        "sol/solution.cpp": sources["solve.cpp"],
    }


PISEK: str = f"pisek test -j {CORES} solutions solve"
TASK_MAKER: str = (
    "TM_CXX_STD_VERSION=c++20 TM_CXXFLAGS='-O3 -g0 -static' "
    f"task-maker-rust --ui print --no-statement --store-dir store --num-cores {CORES}"
)
PEERS: list[Peer] = [
    # It has no way to run a solution again but to change a limit.
    Peer("pisek", "pisek", for_pisek, "rm -rf .pisek build tests", PISEK, PISEK.replace("test", "test -t 10.$$")),
    # It exits with 1 after a warning, and warns of bits/stdc++.h, so its results are looked at instead.
    Peer(
        "BAPCtools",
        "bt",
        for_bapctools,
        "rm -rf data $TMPDIR/bapctools*",
        f"bt generate -j {CORES} --no-bar; test $(ls data/secret/*.ans | wc -l) = $(grep -c gen.cpp generators/*.yaml)",
        f"bt run -j {CORES} --no-bar --no-generate 2>&1 | grep -E 'solve.cpp: +AC'",
    ),
    # A build grades every solution unless a filter matches none; and it exits with 0 whatever the points.
    Peer(
        "task-maker",
        "task-maker-rust",
        for_task_maker,
        "rm -rf store input output",
        f"{TASK_MAKER} no-solution && test $(ls output | wc -l) = $(grep -c ^t gen/GEN)",
        f"{TASK_MAKER} --no-cache=evaluation,checking | grep -E 'solution.cpp +100'",
    ),
]


class Rivals:
    """The peers that are installed, each with its own copy of a task."""

    def __init__(self, work: Path, task: Task) -> None:
        self.present: list[tuple[Peer, Path]] = []
        for peer in PEERS:
            if shutil.which(peer.program):
                self.present.append((peer, write(work / peer.name.lower(), peer.files(task))))
            else:
                print(f"({peer.program} is not on the PATH)")

    def cold(self) -> list[Entrant]:
        return [Entrant(peer.name, folder, peer.build, peer.clean) for peer, folder in self.present]

    def again(self) -> list[Entrant]:
        return [Entrant(peer.name, folder, peer.build) for peer, folder in self.present]

    def grading(self) -> list[Entrant]:
        return [Entrant(peer.name, folder, peer.grade) for peer, folder in self.present]
