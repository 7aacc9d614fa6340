"""Work whose cost must grow no faster than its size: each at a usual size, and at ten times that."""

from collections.abc import Callable
from pathlib import Path

from packages import TOOL, manifest, shell_language, write
from timing import Entrant, compare, shell

CLEAN: str = "rm -rf .olympack tests-data"


def pseudoprimes(folder: Path, size: int) -> Entrant:
    declared = '[input]\nformat = "t\\nt times:\\n  a[3]"\nconstraints = ["1 <= t <= 1e6", "1 <= a <= 1e18"]\n'
    write(folder, {"package.toml": manifest(f'"random t={2 * size} a=pseudoprimes"', declared)})
    return Entrant(f"{2 * size} cases", folder, f"{TOOL} generate", CLEAN)


def shared_files(folder: Path, size: int) -> Entrant:
    write(folder, {"contest.toml": 'format = 1\ncontest = { id = "day", tasks = ["a"] }\n'})
    write(folder / "a", {"package.toml": manifest('{ text = "1" }', "")})
    write(folder / "shared", {f"{index}.h": "" for index in range(size)})
    return Entrant(f"{size} files", folder / "a", f"{TOOL} generate", f"{CLEAN} shared")


def decisions(folder: Path, size: int) -> Entrant:
    decided = (f'[[decision]]\ncontestant = "p{index}"\npoints = 0\nreason = "By hand."\n' for index in range(size))
    package = manifest('{ text = "1", answer = "1" }', shell_language())
    write(folder, {"package.toml": package, "jury.toml": "".join(decided)})
    write(folder / "in", {f"p{index}.sh": "echo 1\n" for index in range(size)})
    shell(f"{TOOL} build", folder)
    return Entrant(f"{size} decisions", folder, f"{TOOL} contest in --out out --decisions jury.toml", "rm -rf out")


def small_subtask(folder: Path, size: int) -> Entrant:
    rule = "all(a[i] + a[j] != 0 for i in 1..n for j in 1..n)"
    rest = (
        f'[[subtask]]\npoints = 1\nconstraints = ["{rule}", "n <= 100"]\ntests = ["random n=2"]\n'
        '[input]\nformat = "n\\na[n]"\nconstraints = ["1 <= n <= 1e6", "1 <= a <= 9"]\n'
    )
    write(folder, {"package.toml": manifest(f'"random n={75 * size}"', rest)})
    return Entrant(f"n = {75 * size}", folder, f"{TOOL} validate", CLEAN)


def measure(work: Path, rounds: int) -> None:
    kinds: list[Callable[[Path, int], Entrant]] = [pseudoprimes, shared_files, decisions, small_subtask]
    for kind in kinds:
        compare(kind.__name__, rounds, [kind(work / f"{kind.__name__}-{size}", size) for size in (4000, 400)])
