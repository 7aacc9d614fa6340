#!/usr/bin/env python3
"""Lets your program talk to this task's interactor, on your own machine. It sets no limits of time or memory.

  python3 tester.py INPUT ./solution
  python3 tester.py --show INPUT python3 solution.py

INPUT is a sample, or a file of yours in the same form. The real judge may choose its answers differently.
"""

import argparse
import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

TASK = json.loads("{}")
HERE = Path(__file__).resolve().parent
# The exit codes with which an interactor accepts, wholly or in part.
ACCEPTING = {"testlib": [0, 7], "kattis": [42], "cms": [0], "sinol": [0]}


def interactor_command() -> "list[str]":
    source = HERE / TASK["interactor"]
    if source.suffix == ".py":
        return [sys.executable, str(source)]
    binary = source.with_suffix(".exe")
    if not binary.exists() or binary.stat().st_mtime < source.stat().st_mtime:
        compiler = ["gcc"] if source.suffix == ".c" else ["g++", "-std=gnu++20"]
        subprocess.run([*compiler, "-O1", "-o", str(binary), str(source), "-lm"], check=True)
    return [str(binary)]


def pipe(mark: str, shows: bool) -> "tuple[int, int]":
    """Its reading and its writing end."""
    if not shows:
        return os.pipe()
    (source, entry), (outlet, sink) = os.pipe(), os.pipe()

    def relay() -> None:
        with contextlib.suppress(BrokenPipeError), open(source, "rb") as lines, open(sink, "wb", 0) as out:
            for line in lines:
                sys.stdout.write(f"{mark} {line.decode(errors='replace').rstrip()}\n")
                out.write(line)

    threading.Thread(target=relay, daemon=True).start()
    return outlet, entry


def start_solution(command: "list[str]", copy: int, reads: int, writes: int) -> "subprocess.Popen[bytes]":
    number = [str(copy)] if TASK["copies"] > 1 or TASK["protocol"] == "sinol" else []
    if not TASK["pipe_args"]:
        return subprocess.Popen(command + number, stdin=reads, stdout=writes)
    paths = [f"/dev/fd/{end}" for end in ((writes, reads) if TASK["swap_pipes"] else (reads, writes))]
    return subprocess.Popen(command + paths + number, stdin=subprocess.DEVNULL, pass_fds=(reads, writes))


def wiring(ends: "list[int]", test: Path, answer: Path, folder: Path) -> "tuple[list[str], dict[str, Any]]":
    """The interactor's arguments and streams. For each copy, `ends` has what it reads and what it writes."""
    protocol = TASK["protocol"]
    if protocol in ("testlib", "kattis"):
        paths = [test, folder / "nextpass.in", answer] if protocol == "testlib" else [test, answer, f"{folder}/"]
        return [str(path) for path in paths], {"stdin": ends[0], "stdout": ends[1]}
    streams = {"stdin": test.open("rb"), "stdout": subprocess.PIPE, "pass_fds": ends}
    if protocol == "sinol":
        return [str(number) for number in [TASK["copies"], *ends]], streams
    return [f"/dev/fd/{ends[index ^ TASK['swap_pipes']]}" for index in range(len(ends))], streams


def run_once(given: argparse.Namespace, answer: Path, folder: Path) -> bool:
    command, ends, solutions = interactor_command(), [], []
    for copy in range(TASK["copies"]):
        name = str(copy) if TASK["copies"] > 1 else ""
        down, up = pipe(name + "<", given.show), pipe(name + ">", given.show)
        solutions.append(start_solution(given.command, copy, down[0], up[1]))
        os.close(down[0])
        os.close(up[1])
        ends += [up[0], down[1]]
    words, streams = wiring(ends, folder / "input.txt", answer, folder)
    rules = TASK["arguments"][given.subtask]
    if given.subtask == 0:
        rules = TASK["samples"].get(given.input.stem, rules)
    interactor = subprocess.Popen(command + words + rules, cwd=folder, restore_signals=False, **streams)
    for end in ends:
        os.close(end)
    said = (interactor.communicate()[0] or b"").decode(errors="replace")
    for path in (folder / "judgemessage.txt", folder / "score.txt"):
        said += path.read_text(errors="replace") if path.exists() else ""
    print(said, end="")
    first = [*said.split(), ""][0]
    accepts = interactor.returncode in ACCEPTING[TASK["protocol"]]
    accepts &= {"sinol": first == "OK", "cms": first.strip("0.") != ""}.get(TASK["protocol"], True)
    for solution in solutions:
        if not accepts:
            solution.kill()
        if solution.wait() != 0 and accepts:
            print(f"your program ended with status {solution.returncode}")
            accepts = False
    return accepts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--show", action="store_true", help="print what your program reads (<) and writes (>)")
    parser.add_argument(
        "--subtask", type=int, default=0, choices=range(len(TASK["arguments"])), help="use this subtask's rules"
    )
    parser.add_argument("input", type=Path)
    parser.add_argument("command", nargs=argparse.REMAINDER)
    given = parser.parse_args()
    if not given.command:
        parser.error("after the input, give the command that runs your program")
    answer = given.input.resolve().with_suffix(".out")
    with tempfile.TemporaryDirectory() as scratch:
        test, next_input = Path(scratch, "input.txt"), Path(scratch, "nextpass.in")
        shutil.copyfile(given.input, test)
        for _ in range(TASK["runs"]):
            if not run_once(given, answer if answer.exists() else Path(os.devnull), Path(scratch)):
                print("rejected")
                return 1
            if not next_input.exists():
                break
            next_input.replace(test)
    print("accepted")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"the tester could not run: {error}", file=sys.stderr)
        sys.exit(2)
