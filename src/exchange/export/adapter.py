"""Lets a checker that was written for one judge's protocol run under another's."""

import os
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path


def share_of(inner: str, full: Fraction | None, status: int, out: list[str], error: str, folder: Path) -> Fraction:
    """Raises an error for anything that is not a verdict."""
    if "Traceback (most recent call last)" in error:
        raise RuntimeError(error)
    if inner == "cms" and status == 0:
        return Fraction(out[0])
    if inner == "sinol" and status in (0, 1):
        return Fraction(out[2].strip() or 100) / 100 if out[0] == "OK" else Fraction(0)
    if inner == "testlib" and status == 7:
        return Fraction(error.rsplit("points ", 1)[-1].split()[0]) / (full or 1)
    if inner == "kattis" and status == 42:
        for name, scale in (("score_multiplier.txt", 1), ("score.txt", full or 1)):
            if (folder / name).exists():
                return Fraction((folder / name).read_text().strip()) / scale
    return Fraction({"testlib": {0: 1, 1: 0, 2: 0, 4: 0, 8: 0}, "kattis": {42: 1, 43: 0}}[inner][status])


def adapt(source: str, inner: str, outer: str, full_score: str, arguments: list[str]) -> int:
    given = sys.argv[1:]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        test, output, answer = given[0], given[1 if outer == "sinol" else 2], given[2 if outer == "sinol" else 1]
        if outer == "kattis":
            output, arguments = str(folder / "output"), arguments + given[4:]
            Path(output).write_bytes(sys.stdin.buffer.read())
        (folder / "checker.py").write_text(source, encoding="utf-8")
        files = {"cms": [answer, output], "kattis": [answer, name + os.sep]}.get(inner, [output, answer])
        with open(output, "rb") as stream:
            command = [sys.executable, str(folder / "checker.py"), test, *files, *arguments]
            ran = subprocess.run(command, stdin=stream, capture_output=True, text=True, errors="replace", check=False)
        out = [*ran.stdout.split("\n"), "", ""]
        share = share_of(inner, Fraction(full_score) or None, ran.returncode, out, ran.stderr, folder)
    if not 0 <= share <= 1:
        raise ValueError(f"the score {share} is out of range")
    comment = out[1] if inner == "sinol" else ran.stderr.split("\n")[0]
    if outer == "kattis":
        Path(given[2], "judgemessage.txt").write_text(comment + "\n")
        if share:
            points = Fraction(given[3] if len(given) > 3 else 1)
            Path(given[2], "score.txt").write_text(f"{float(share * points):.12g}\n")
        return 42 if share else 43
    print(comment, file=sys.stderr)
    print(f"{'OK' if share else 'WRONG'}\n{comment}\n{share * 100}" if outer == "sinol" else float(share))
    return 0


def guarded(source: str, inner: str, outer: str, full_score: str, arguments: list[str]) -> int:
    """An uncaught exception would exit with 1, which SIO2 reads as a verdict."""
    try:
        return adapt(source, inner, outer, full_score, arguments)
    except (OSError, LookupError, RuntimeError, ValueError) as error:
        print("no verdict:", repr(error), file=sys.stderr)
        return 3
