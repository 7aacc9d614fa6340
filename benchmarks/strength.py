"""Measures how many of an expert's failures `strengthen` and `hunt` reproduce, without seeing the wrong programs.

    python3 benchmarks/strength.py [--for 60s | --runs N] [--seed 1] [--hunt] [--plain] [--keep DIR] PACKAGE...

Each package's own tests are the expert's. A copy gets only its declaration, subtasks, checker and reference, and
any test with a `then`; the other solutions are then graded on what `strengthen` wrote. With --hunt, those that the
expert's tests find too slow are hunted in that copy instead. With --plain, the copy gets ten `random` tests a subtask,
as a baseline.
"""

import argparse
import json
import os
import re
import resource
import shutil
import subprocess
import tempfile
import tomllib
from pathlib import Path
from typing import Any

TOOL: str = os.environ.get("OLYMPACK", str(Path(__file__).resolve().parent.parent / "target/release/olympack"))
OF_THE_EXPERT: set[str] = {"generators", "sets", "sample", "statement", "editorial", "wording", "subtask", "solution"}
Table = dict[str, Any]


def tool(folder: Path, *arguments: str) -> Table:
    done = subprocess.run([TOOL, "-C", str(folder), *arguments, "--json"], capture_output=True, text=True, check=False)
    if done.returncode > 1:
        raise SystemExit(f"{folder}: {done.stdout}{done.stderr}")
    report: Table = json.loads(done.stdout)
    return report


def cpu_seconds() -> float:
    """Of all the commands that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def budget(options: argparse.Namespace) -> list[str]:
    return [*(["--runs", options.runs] if options.runs else ["--for", options.time]), "--seed", options.seed]


def as_toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {as_toml(own)}" for key, own in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def lines_of(table: Table) -> str:
    return "".join(f"{json.dumps(key)} = {as_toml(value)}\n" for key, value in table.items())


def with_then(subtask: Table) -> list[Table]:
    return [test for test in subtask.get("tests", []) if isinstance(test, dict) and "then" in test]


def without_tests(manifest: Table, subtask: Table, tests: list[Table]) -> Table:
    bare = {key: value for key, value in subtask.items() if key not in ("group", "include_tests")}
    points = subtask.get("points", sum(group.get("points", 0) for group in subtask.get("group", [])))
    # A constant that only the expert's commands used would now be refused.
    in_use = as_toml([manifest.get("constants", {}), manifest["input"], subtask.get("constraints", [])])
    names = re.findall(r"\w+", in_use)
    constants = {name: value for name, value in subtask.get("constants", {}).items() if name in names}
    return bare | {"points": points, "constants": constants, "tests": tests + with_then(subtask)}


def strip(package: Path, copy: Path, manifest: Table, tests: list[Table]) -> None:
    # An earlier copy keeps its cache, so that another seed compiles nothing again.
    unused = shutil.ignore_patterns(".*", "target", "tests-data", "benchmarks", "src")
    shutil.copytree(package, copy, ignore=unused, dirs_exist_ok=True)
    steps = {test["then"].split()[0] for subtask in manifest["subtask"] for test in with_then(subtask)}
    text = lines_of({key: value for key, value in manifest.items() if key not in OF_THE_EXPERT})
    text += lines_of({"generators": {name: manifest["generators"][name] for name in steps}})
    text += "".join("[[subtask]]\n" + lines_of(without_tests(manifest, own, tests)) for own in manifest["subtask"])
    reference = next(solution for solution in manifest["solution"] if solution.get("reference"))
    (copy / "package.toml").write_text(text + "[[solution]]\n" + lines_of(reference))


def failures(results: list[Table]) -> dict[str, set[int]]:
    """For each solution, the subtasks in which it loses points."""
    return {
        result["solution"]: {part["number"] for part in result["subtasks"] if part["points"] != part["max_points"]}
        for result in results
    }


def strengthened(copy: Path, expert: dict[str, set[int]], options: argparse.Namespace) -> list[int]:
    if not options.plain:
        began = cpu_seconds()
        report = tool(copy, "strengthen", *budget(options), "--save")
        print(f"  {cpu_seconds() - began:.0f} s of CPU time, with compiling")
        for failure in report["failures"]:
            print(f"  {failure['solution']} fails on {failure['found']['origin']}: {failure['found']['message']}")
        if not report["saved"]:
            return [0, len(expert), 0, sum(map(len, expert.values()))]
        tests = [subtask["tests"] for subtask in report["subtasks"]]
        size = sum(test["bytes"] for own in tests for test in own)
        print(f"  {report['tried']} inputs tried; new tests: {[len(own) for own in tests]}, {size / 1e6:.0f} MB")
    graded = tool(copy, "grade", *(str(copy / name) for name in expert))["results"]
    ours = dict(zip(expert, failures(graded).values(), strict=True))
    for name, wanted in expert.items():
        if missed := wanted - ours[name]:
            print(f"  {name} still passes {sorted(missed)} of {sorted(wanted)}")
    stopped = sum(bool(ours[name]) for name in expert)
    reproduced = sum(len(ours[name] & expert[name]) for name in expert)
    return [stopped, len(expert), reproduced, sum(map(len, expert.values()))]


def hunted(copy: Path, slow: list[str], options: argparse.Namespace) -> list[int]:
    found = 0
    for name in slow:
        result = tool(copy, "hunt", str(copy / name), *budget(options))["results"][0]
        found += any(example["verdict"] == "TLE" for example in result["found"])
        verdicts = [example["verdict"] for example in result["found"]]
        print(f"  {name}: {verdicts}, {result['slowest']['share_of_limit']:.0%} on {result['slowest']['origin']}")
    return [found, len(slow)]


def measure(package: Path, work: Path, options: argparse.Namespace) -> list[int]:
    print(package.name, flush=True)
    manifest = tomllib.loads((package / "package.toml").read_text())
    record = work / f"{package.name}.json"
    if not record.exists():
        record.write_text(json.dumps(tool(package, "check")["results"]))
    results = json.loads(record.read_text())
    expert = {name: lost for name, lost in failures(results).items() if lost}
    plain = [{"run": "random --seed {seed}", "count": 10}] if options.plain else []
    copy = work / package.name
    strip(package, copy, manifest, plain)
    if not options.hunt:
        return strengthened(copy, expert, options)
    verdicts = {result["solution"]: {test["verdict"] for test in result["tests"]} for result in results}
    return hunted(copy, [name for name in expert if verdicts[name] - {"OK", "SKIP"} == {"TLE"}], options)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="+", type=Path)
    parser.add_argument("--for", dest="time", default="60s")
    parser.add_argument("--runs", help="in place of --for, so that a busy machine gives the same figures")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--hunt", action="store_true")
    parser.add_argument("--plain", action="store_true")
    parser.add_argument("--keep", type=Path, help="a folder for the copies, and for the expert's results")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = (options.keep or Path(scratch)).resolve()
        work.mkdir(exist_ok=True)
        counts = [measure(package.resolve(), work, options) for package in options.packages]
    totals = [sum(column) for column in zip(*counts, strict=True)]
    if options.hunt:
        print("{} of {} slow programs were driven past the limit".format(*totals))
    else:
        print("{} of {} programs were stopped, and {} of their {} failures by subtask reproduced".format(*totals))


if __name__ == "__main__":
    main()
