"""The packages that are measured."""

import os
from dataclasses import dataclass
from pathlib import Path

HERE: Path = Path(__file__).resolve().parent
TOOL: str = os.environ.get("OLYMPACK", str(HERE.parent / "target/release/olympack"))
CORES: int = len(os.sched_getaffinity(0))
COMPILE: str = "g++ -O3 -static -std=c++20"
LIC_INPUT: str = """[input]
format = "n m\\nc[n]\\ns[n]\\nm lines: a[n]"
constraints = ["n >= 1", "m >= 1", "1 <= c <= 1e6", "0 <= s <= 1e6", "0 <= a <= 1e6"]
"""


def write(folder: Path, files: dict[str, str]) -> Path:
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def manifest(tests: str, rest: str) -> str:
    head = 'format = 1\n[task]\nid = "t"\n[limits]\ntime = "10s"\nmemory = "256MiB"\n'
    return f"{head}{rest}\n[[subtask]]\npoints = 100\ntests = [{tests}]\n"


def shell_language() -> str:
    return '[languages.sh]\nextensions = ["sh"]\ncompiler = "sh"\nrun = "{compiler} {source}"\n'


def solution() -> str:
    return "#include <bits/stdc++.h>\n" + (HERE.parent / "solutions/greedy.cpp").read_text()


@dataclass
class Task:
    """LIC with so many tests, of at most so many readings each."""

    count: int
    cells: int

    def names(self) -> list[str]:
        return [f"t{index}" for index in range(self.count)]

    def sources(self, valid: int = 0) -> dict[str, str]:
        """`valid` is the validator's exit code for a good input."""
        header, body = (HERE / "programs/gen.cpp").read_text().split("\n\n", 1)
        return {
            "gen.cpp": f"{header}\n#define COUNT {self.count}\n#define CELLS {self.cells}\n{body}",
            "validate.cpp": (HERE / "programs/validate.cpp").read_text().replace("return VALID", f"return {valid}"),
            "solve.cpp": solution(),
        }

    def for_olympack(self) -> dict[str, str]:
        programs = '[generators]\ngen = "gen.cpp"\n[validator]\npath = "validate.cpp"\nprotocol = "testlib"\n'
        programs += '[[solution]]\npath = "solve.cpp"\nreference = true\n'
        tests = ", ".join(f'"gen {name}"' for name in self.names())
        return self.sources() | {"package.toml": manifest(tests, programs)}

    def for_script(self) -> dict[str, str]:
        each = f"xargs -a names -P {CORES} -I @ sh -c"
        build = f"printf 'gen\\nvalidate\\nsolve\\n' | xargs -P {CORES} -I @ {COMPILE} @.cpp -o @\n"
        build += f"{each} './gen @ > @.in && ./validate < @.in && ./solve < @.in > @.out'\n"
        grade = f"{each} './solve < @.in | cmp -s - @.out'\n"
        return self.sources() | {"names": "\n".join(self.names()) + "\n", "build.sh": build, "grade.sh": grade}
