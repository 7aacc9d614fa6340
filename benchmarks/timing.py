"""Runs commands in turn, and prints their times as ratios with their spread."""

import contextlib
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path


def shell(command: str, folder: Path) -> float:
    """Its wall time. Stops the benchmark if the command fails: a failure is no measurement."""
    began = time.perf_counter()
    ran = subprocess.run(command, shell=True, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL, check=False)
    wall = time.perf_counter() - began
    if ran.returncode != 0:
        sys.exit(f"`{command}` failed in {folder}:\n{(ran.stdout + ran.stderr).decode(errors='replace')[-2000:]}")
    return wall


def spread(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.3f} ({min(ratios):.3f} to {max(ratios):.3f})"


@dataclass
class Entrant:
    name: str
    folder: Path
    command: str
    before: str = "true"
    """Run before each round, and not timed."""


def compare(title: str, rounds: int, entrants: list[Entrant]) -> None:
    """Each ratio is the first entrant's time over another's, in the same round."""
    times: list[list[float]] = [[] for _ in entrants]
    for _ in range(rounds):
        for entrant, own in zip(entrants, times, strict=True):
            shell(entrant.before, entrant.folder)
            own.append(shell(entrant.command, entrant.folder))
    print(f"{title}: {entrants[0].name} takes {statistics.median(times[0]):.3f} s ({rounds} rounds)")
    for entrant, own in list(zip(entrants, times, strict=True))[1:]:
        ratios = [ours / theirs for ours, theirs in zip(times[0], own, strict=True)]
        print(f"  {spread(ratios)} of {entrant.name}, which takes {statistics.median(own):.3f} s", flush=True)


def peak_memory(command: list[str], folder: Path) -> str:
    """Of the command's own process alone, sampled until it ends."""
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak = 0
    while child.poll() is None:
        lines = Path(f"/proc/{child.pid}/status").read_text().splitlines()
        peak = max([peak, *(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))])
        time.sleep(0.002)
    if child.returncode != 0:
        sys.exit(f"{command} failed in {folder}")
    return f"{peak * 1024 / 1e6:.0f} MB"


def cpu_of_programs(command: list[str], folder: Path) -> tuple[float, float]:
    """olympack's wall time, and the CPU time of what its launchers ran: neither its own nor theirs."""
    began = time.perf_counter()
    tool = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    reaped_by_launcher: dict[str, int] = {}
    while tool.poll() is None:
        for path in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                fields = path.read_text().rsplit(") ", 1)[1].split()
                if int(fields[1]) == tool.pid:
                    reaped_by_launcher[path.parent.name] = int(fields[13]) + int(fields[14])
        # The runs after the last look are missed, which counts against olympack.
        with contextlib.suppress(subprocess.TimeoutExpired):
            tool.wait(0.5)
    if tool.returncode != 0:
        sys.exit(f"{command} failed in {folder}")
    return time.perf_counter() - began, sum(reaped_by_launcher.values()) / os.sysconf("SC_CLK_TCK")
