"""Measures the author's loop: LIC's first check, and `watch`."""

import json
import statistics
import subprocess
import time
from pathlib import Path

from packages import HERE, TOOL, Task, write
from timing import Entrant, compare, shell, spread

QUICK_SOLUTION: str = '#include <stdio.h>\nint main(void) { puts("NIE"); }\n'


def first_check(work: Path, rounds: int) -> None:
    fresh = f"rm -rf lic $XDG_CACHE_HOME && git clone -q {HERE.parent} lic"
    compare("LIC's check from a fresh clone", rounds, [Entrant("olympack", work, f"{TOOL} -C lic check", fresh)])


class Watching:
    def __init__(self, folder: Path) -> None:
        command = [TOOL, "watch", "--json", "--port", "0"]
        self.child = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.until("checked")

    def until(self, event: str) -> None:
        if not any(json.loads(line)["event"] == event for line in self.child.stdout or []):
            raise SystemExit("`watch` has ended")

    def save(self, path: Path, text: str) -> float:
        """The time to its first verdict."""
        began = time.perf_counter()
        path.write_text(text)
        self.until("verdict")
        first = time.perf_counter() - began
        self.until("checked")
        return first

    def memory(self) -> str:
        status = Path(f"/proc/{self.child.pid}/status").read_text()
        return f"{int(status.split('VmRSS:')[1].split()[0]) * 1024 / 1e6:.1f} MB"

    def cpu_time(self) -> float:
        threads = Path(f"/proc/{self.child.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

    def close(self) -> None:
        self.child.terminate()
        self.child.wait()


def latency(work: Path, rounds: int) -> None:
    """On LIC, with all its solutions. The compile and the run are timed by themselves beside each save."""
    lic, source = work / "lic", work / "lic/solutions/wrong/by-value.rs"
    shell(f"git clone -q {HERE.parent} lic", work)
    text, watching, extras = source.read_text(), Watching(lic), []
    alone = f"rustc -O --edition 2021 -C strip=debuginfo {source} -o bare && ./bare < lic/tests-data/in/lic0.in"
    for edit in range(rounds):
        first = watching.save(source, text.replace("fn main() {", f"fn main() {{ std::hint::black_box({edit});"))
        extras.append(first - shell(alone, work))
    watching.close()
    print(f"from a save to its first verdict: {spread(extras)} s more than the compile and the run ({rounds} saves)")


def endurance(work: Path) -> None:
    files = Task(20, 1000).for_olympack()
    files["package.toml"] += '[[solution]]\npath = "quick.c"\npoints = [0, 100]\n'
    folder = write(work, {**files, "quick.c": QUICK_SOLUTION})
    watching, times = Watching(folder), []
    for edit in range(1, 501):
        times.append(watching.save(folder / "quick.c", f"{QUICK_SOLUTION}int edit = {edit};\n"))
        if edit in (50, 500):
            print(f"after {edit} saves: {watching.memory()}; the last 50 took {statistics.median(times[-50:]):.3f} s")
    time.sleep(15)  # Threads that have served end by then, and take their times with them.
    before = watching.cpu_time()
    time.sleep(10)
    print(f"idle for 10 s: {1000 * (watching.cpu_time() - before):.1f} ms of CPU time", flush=True)
    watching.close()
