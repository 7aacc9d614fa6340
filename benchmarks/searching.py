"""Measures how many tiny inputs a search tries, and its memory over a long one."""

import json
import shutil
import subprocess
import time
from pathlib import Path

from packages import TOOL, write
from timing import shell, spread

SECONDS: int = 3
MANIFEST: str = """format = 1
task.id = "sum"
limits = { time = "1s", memory = "64MiB" }
input = { format = "n\\na[n]", constraints = ["1 <= n <= 10", "1 <= a <= 1e9"] }
subtask = [{ points = 100, tests = [{ text = "1\\n1\\n" }] }]
solution = [{ path = "first.c", reference = true }]
"""
SOLUTION: str = """#include <stdio.h>
int main(void) {
    long n, a, sum = 0;
    if (scanf("%ld", &n) != 1) return 1;
    while (n-- && scanf("%ld", &a) == 1) sum += a;
    printf("%ld\\n", sum);
}
"""
GENERATOR: str = """#include <stdio.h>
#include <stdlib.h>
int main(int count, char **words) {
    srand((unsigned)strtoull(words[count - 1], NULL, 10));
    int n = rand() % 10 + 1;
    printf("%d\\n", n);
    while (n--) printf("%d%c", rand() % 1000000000 + 1, n ? ' ' : '\\n');
}
"""
LOOP: str = "for i in $(seq 500); do ./gen $i > in; ./first < in > a; ./second < in > b; cmp -s a b || exit 1; done"


def hunted_in_a_second(folder: Path) -> float:
    command = [TOOL, "hunt", "second.c", "-j", "1", "--for", f"{SECONDS}s", "--json"]
    tried: int = json.loads(subprocess.check_output(command, cwd=folder, stderr=subprocess.DEVNULL))["tried"]
    return tried / SECONDS


def fuzzed_in_a_second(work: Path) -> float:
    """By BAPCtools, which also validates each input and runs the reference twice."""
    problem = "problem_format_version: 2025-09\nname:\n  en: T\nuuid: 8ee7605a-0000-4000-8000-000000000000\n"
    files = {
        "problem.yaml": problem + "type: pass-fail\nlimits:\n  time_limit: 1\n",
        "generators/generators.yaml": "solution: /submissions/accepted/first.c\n"
        "data:\n  secret:\n    data:\n      - one: gen.c {seed}\n",
        "generators/gen.c": GENERATOR,
        "input_validators/any/any.c": "int main(void) { return 42; }\n",
        "submissions/accepted/first.c": SOLUTION,
        "submissions/accepted/second.c": SOLUTION,
    }
    command = ["bt", "fuzz", "-j", "1", "--no-bar", "--verbose", "--time", str(SECONDS)]
    said = subprocess.run(command, cwd=write(work / "fuzz", files), capture_output=True, text=True, check=False)
    lines = (said.stdout + said.stderr).splitlines()
    runs = sum(line.rstrip().endswith("accepted/second.c") and "Fuzz" in line for line in lines)
    if runs == 0:
        raise SystemExit(f"`bt fuzz` ran nothing:\n{said.stdout[-2000:]}{said.stderr[-2000:]}")
    return runs / SECONDS


def speed(work: Path, rounds: int, spawns: str) -> None:
    """`spawns` starts 1000 programs that only return."""
    write(work, {"package.toml": MANIFEST, "first.c": SOLUTION, "second.c": SOLUTION + "\n", "gen.c": GENERATOR})
    shell("gcc -O2 -static gen.c -o gen && gcc -O2 -static first.c -o first && cp first second", work)
    rates, rivals = [], dict[str, list[float]]()
    for _ in range(rounds):
        rates.append(hunted_in_a_second(work))
        others = {"two bare spawns": 500 / shell(spawns, work), "the shell loop": 500 / shell(LOOP, work)}
        if shutil.which("bt"):
            others["bt fuzz"] = fuzzed_in_a_second(work)
        for name, rate in others.items():
            rivals.setdefault(name, []).append(rates[-1] / rate)
    print(f"tiny inputs a second, hunt -j 1: {spread(rates)}")
    for name, ratios in rivals.items():
        print(f"  {spread(ratios)} times those of {name}")


def endurance(package: Path, minutes: int) -> None:
    command = [TOOL, "hunt", "--slowest", "-j", "1", "--for", f"{minutes}m", "--json"]
    child = subprocess.Popen(command, cwd=package, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    sizes = []
    for _ in range(minutes):
        time.sleep(59)
        status = Path(f"/proc/{child.pid}/status").read_text()
        sizes.append(round(int(status.split("VmRSS:")[1].split()[0]) * 1024 / 1e6))
    report, _ = child.communicate()
    if child.returncode != 0:
        raise SystemExit("the hunt failed")
    print(f"a hunt's memory after each minute, in MB: {sizes}; it tried {json.loads(report)['tried']} inputs")
