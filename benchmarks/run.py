"""Measures olympack beside a bare script and its peers.

    python3 benchmarks/run.py [SECTION...]

It uses target/release/olympack, or the binary in OLYMPACK,
and `pisek`, `bt` (BAPCtools) and `task-maker-rust` where they are on the PATH.
ROUNDS (3) and SUBMISSIONS (500) in the environment set how much work is done.
TESTLIB names a folder with testlib.h, to measure a validator built on it.
STATIC names the release's static binary.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import growth
import loop
import searching
import state
import versions
from packages import COMPILE, CORES, HERE, LIC_INPUT, TOOL, Task, manifest, shell_language, solution, write
from peers import Rivals
from timing import Entrant, compare, cpu_of_programs, peak_memory, shell

ROUNDS: int = int(os.environ.get("ROUNDS", "3"))
SUBMISSIONS: int = int(os.environ.get("SUBMISSIONS", "500"))
PLAIN: str = "OLYMPACK_NO_PRECOMPILED_HEADER=1"
CLEAN: str = "rm -rf .olympack tests-data"
ROOMY: str = 'output = "200MiB"\n'
SHORT_SOLUTION: str = "#include <bits/stdc++.h>\nint main() { int n; std::cin >> n; std::cout << n; }\n"
REFERENCE: str = '[[solution]]\npath = "solve"\nreference = true\n'


def bare_spawns(work: Path, count: int) -> Entrant:
    write(work, {"nothing.c": "int main(void) {}\n"})
    shell(f"gcc -O2 {HERE}/programs/spawn.c -o spawn && gcc -O2 -static nothing.c -o nothing", work)
    return Entrant(f"{count} bare spawns", work, f"./spawn {count} ./nothing /dev/null")


def precompile(work: Path) -> None:
    write(work, {f"{index}.cpp": f"#include <bits/stdc++.h>\nint main() {{}} // {index}\n" for index in range(4)})
    write(work, {"package.toml": manifest('{ text = "1", answer = "" }', "")})
    shell(f"{TOOL} -j 1 grade 0.cpp 1.cpp 2.cpp 3.cpp", work)


def building(work: Path) -> None:
    task = Task(60, 300_000)
    ours, script = write(work / "olympack", task.for_olympack()), write(work / "script", task.for_script())
    rivals, bare = Rivals(work, task), Entrant("the script", script, "sh build.sh", "rm -f *.in *.out")
    compare("cold build", ROUNDS, [Entrant("olympack", ours, f"{PLAIN} {TOOL} build", CLEAN), bare, *rivals.cold()])
    precompile(work / "header")
    compare("cold build, with the header", ROUNDS, [Entrant("olympack", ours, f"{TOOL} build", CLEAN), bare])
    idle = [Entrant("olympack", ours, f"{TOOL} build"), bare_spawns(work, 40)]
    compare("nothing changed", ROUNDS, idle + rivals.again())
    graded = [Entrant("olympack", ours, f"{TOOL} grade {script}/solve"), Entrant("the script", script, "sh grade.sh")]
    compare("grade 60 tests", ROUNDS, graded + rivals.grading())


def editing(work: Path) -> None:
    ours = write(work / "olympack", Task(3, 300_000).for_olympack())
    precompile(work / "header")
    write(work, {"all.h": "#include <bits/stdc++.h>\n", "lic.cpp": solution(), "short.cpp": SHORT_SOLUTION})
    shell(f"{TOOL} -C {ours} build && mkdir bits && {COMPILE} -x c++-header all.h -o bits/stdc++.h.gch", work)
    # The short one is wrong, so `grade` exits with 1 for it.
    for source, status in [("lic.cpp", 0), ("short.cpp", 1)]:
        grade = f"{TOOL} -C {ours} grade edited.cpp --test 1c; test $? = {status}"
        edited = Entrant("olympack", work, grade, f"(cat {source}; echo // $$) > edited.cpp")
        plain = Entrant("plain g++", work, f"{COMPILE} edited.cpp -o plain")
        by_hand = Entrant("g++ given the header", work, f"{COMPILE} -I . edited.cpp -o by-hand")
        compare(f"edit {source}, then grade one test", 3 * ROUNDS, [edited, plain, by_hand])
        shell(f"cmp plain $(ls -t {ours}/.olympack/programs/*/program | head -1)", work)


def tiny(work: Path) -> None:
    def package(count: int) -> Path:
        tests = ", ".join(f'{{ text = "{index}", answer = "" }}' for index in range(count))
        folder = write(work / str(count), {"package.toml": manifest(tests, "")})
        shell(f"{TOOL} build", folder)
        return folder

    spawns, few, many = bare_spawns(work, 1000), package(1000), package(10_000)
    grade = f"{TOOL} grade {work}/nothing"
    compare("1000 tiny tests, -j 1", 3 * ROUNDS, [Entrant("olympack", few, f"{grade} -j 1"), spawns])
    compare("1000 tiny tests", 3 * ROUNDS, [Entrant("olympack", few, grade), spawns])
    compare("10000 tiny tests", ROUNDS, [Entrant("olympack", many, grade), Entrant("1000 tests", few, grade)])
    print("  memory:", peak_memory(grade.split(), many))


def search(work: Path) -> None:
    searching.speed(work, ROUNDS, bare_spawns(work, 1000).command)


def long_search(work: Path) -> None:
    built = shutil.ignore_patterns(".*", "tests-data")
    shutil.copytree(HERE / "strength/tuning/range-max", work / "task", ignore=built)
    searching.endurance(work / "task", 10)


def tiny_with_peers(work: Path) -> None:
    task = Task(1000, 10)
    ours, script = write(work / "olympack", task.for_olympack()), write(work / "script", task.for_script())
    rivals = Rivals(work, task)
    entrants = [Entrant("olympack", ours, f"{TOOL} grade {script}/solve"), Entrant("the script", script, "sh grade.sh")]
    shell(f"{TOOL} build", ours)
    shell("sh build.sh", script)
    for rival in rivals.cold():
        shell(rival.command, rival.folder)
    compare("1000 tiny LIC tests", ROUNDS, entrants + rivals.grading())


def large(work: Path) -> None:
    def package(name: str, test: str, rest: str) -> Path:
        files = {"package.toml": manifest(f'"{test}"', ROOMY + rest), "solve": "#!/bin/sh\nexec cat\n"}
        folder = write(work / name, files)
        print(f"{name}: memory of a cold build:", peak_memory([TOOL, "build"], folder))
        return folder

    validate = f"{TOOL} validate tests-data/in/t1a.in"
    big, small = (package(f"{m}00-months", f"random n=1000 m={m}00", LIC_INPUT + REFERENCE) for m in (145, 14))
    shell(f"{COMPILE} -DVALID=0 {HERE}/programs/validate.cpp -o scan", work)
    rivals = [Entrant("a scanf loop", big, "../scan < tests-data/in/t1a.in"), Entrant("10 MB", small, validate)]
    if "TESTLIB" in os.environ:
        shell(f'{COMPILE} -I "$TESTLIB" {HERE}/programs/testlib-validate.cpp -o testlib', work)
        rivals.append(Entrant("a testlib validator", big, "../testlib < tests-data/in/t1a.in"))
    compare("validate 100 MB", ROUNDS, [Entrant("olympack", big, validate), *rivals])
    tree = '[input]\nformat = "n\\nn - 1 lines: u v"\nconstraints = ["n <= 1e7", "tree(n, u, v)", "simple(u, v)"]\n'
    trees = [Entrant(f"{n} vertices", package(f"tree{n}", f"random n={n}", tree + REFERENCE), validate) for n in
             (1_000_000, 100_000)]
    compare("validate a tree", ROUNDS, trees)
    print("  memory:", peak_memory(validate.split(), trees[0].folder))
    (big / "package.toml").write_text((big / "package.toml").read_text().replace('"t"', '"t"\noutput_only = true'))
    shell("mkdir given && cp tests-data/out/t1a.out given/ && sleep 0.1", big)
    outputs = Entrant("olympack", big, f"{TOOL} grade given", f"{TOOL} grade given")
    compare("copy and compare 100 MB", ROUNDS, [outputs, Entrant("cmp", big, "cmp given/* tests-data/out/*")])
    print("  memory:", peak_memory(outputs.command.split(), big))


def interaction(work: Path) -> None:
    write(work, {"package.toml": manifest('{ text = "1" }', '[interactor]\npath = "talk"\nprotocol = "testlib"\n')})
    shell(f"gcc -O2 -static {HERE}/programs/talk.c -o talk && mkfifo back && {TOOL} build", work)
    bare = Entrant("bare pipes", work, "./talk judge < back | ./talk > back")
    compare("100000 queries", ROUNDS, [Entrant("olympack", work, f"{TOOL} grade talk"), bare])


def exchange(work: Path) -> None:
    export = f"{TOOL} -C {HERE.parent} export cms --accept language-limits --out {work}/lic"
    shell(export, work)
    packing = [Entrant("olympack", work, f"{export}.tgz", "rm -f lic.tgz"), Entrant("tar", work, "tar czf tar.tgz lic")]
    compare("export LIC", ROUNDS, packing)
    unpacking = Entrant("tar", work, "tar xzf lic.tgz -C tar", "rm -rf tar; mkdir tar")
    compare("import LIC", ROUNDS, [Entrant("olympack", work, f"{TOOL} import lic.tgz back", "rm -rf back"), unpacking])
    print("  memory:", peak_memory(f"{export}.zip".split(), work), peak_memory([TOOL, "import", "lic.tgz", "b"], work))


def copies(work: Path) -> None:
    """Each subtask holds the tests of all before it, and a Kattis zip has a copy of each."""
    head = 'format = 1\ntask.id = "t"\nlimits = { time = "1s", memory = "64MiB" }\n'
    for subtask in range(100):
        tests = ", ".join(f'{{ text = "{20 * subtask + index}", answer = {index} }}' for index in range(20))
        head += f"[[subtask]]\npoints = 1\ninclude = {[subtask] if subtask else []}\ntests = [{tests}]\n"
    write(work, {"package.toml": head})
    shell(f"{TOOL} export kattis --out t.zip", work)
    ours = Entrant("olympack", work, f"{TOOL} import t.zip back", "rm -rf back")
    unzip = Entrant("unzip", work, "unzip -q t.zip -d t", "rm -rf t")
    compare("import 2000 tests in 100 subtasks", ROUNDS, [ours, unzip])
    listed = subprocess.run([TOOL, "-C", work / "back", "tests", "--json"], capture_output=True, check=True)
    print(f"  {(work / 't.zip').stat().st_size >> 20} MiB become {len(json.loads(listed.stdout)['tests'])} tests")


def rounds(work: Path) -> None:
    shell(f"{TOOL} new day --round && {TOOL} -C day check", work)
    each = Entrant("its tasks", work / "day", " && ".join(f"{TOOL} -C {task} check" for task in ["tol", "pai", "coi"]))
    compare("check a round, nothing changed", 3 * ROUNDS, [Entrant("olympack", work / "day", f"{TOOL} check"), each])


def statement(work: Path) -> None:
    samples = "".join(f'[[sample]]\ntext = "1 1\\n{cost}\\n0\\n1\\n"\nanswer = "{cost}"\n' for cost in range(1, 5))
    settings = f'[statement]\nen = "en.md"\n{LIC_INPUT}{samples}'
    text = (HERE.parent / "statement/en.md").read_text()
    keeper = f'#!/bin/sh\ncp olympack*.typ {work}/bare && exec {shutil.which("typst")} "$@"\n'
    write(work, {"package.toml": manifest('"random"', settings), "en.md": text, "bin/typst": keeper, "bare/notes": ""})
    # Typst alone then gets the very files that olympack gives it.
    shell(f"chmod +x bin/typst && PATH={work}/bin:$PATH {TOOL} --no-sandbox statement --out first.pdf", work)
    ours = Entrant("olympack", work, f"{TOOL} statement --out a.pdf", "date +%N >> en.md")
    typst = Entrant("Typst", work / "bare", "typst compile --pdf-standard a-2b olympack-main.typ a.pdf")
    compare("a statement of two pages", 3 * ROUNDS, [ours, typst])
    compare("the same, unchanged", 3 * ROUNDS, [Entrant("olympack", work, ours.command), typst])


def contest(work: Path) -> None:
    precompile(work / "header")
    write(work / "lic", {f"p{index}.cpp": f"{solution()}int own = {index};\n" for index in range(SUBMISSIONS)})
    command = f"{TOOL} contest lic --task {HERE.parent} --out lic-out"
    shell(f"{TOOL} -C {HERE.parent} build --locked", work)
    first, programs = cpu_of_programs(command.split(), work)
    print(f"{SUBMISSIONS} submissions to LIC: {first:.1f} s; their compiles and runs take {programs:.1f} s of CPU time")
    print(f"  {first * CORES / programs:.3f} of that over the cores")
    print(f"  a second run takes {shell(command, work) / first:.2%}", flush=True)


def crowd(work: Path) -> None:
    write(work, {"package.toml": manifest('{ text = "1", answer = "1" }', shell_language())})
    shell(f"{TOOL} build", work)
    entrants = []
    for count in (5000, 500):
        write(work / str(count), {f"p{index}.sh": f"echo 1 # {index}\n" for index in range(count)})
        entrants.append(Entrant(f"{count} submissions", work, f"{TOOL} contest {count} --out out", "rm -rf out"))
    compare("a tiny task", ROUNDS, entrants)
    print("  memory:", peak_memory([TOOL, "contest", "5000", "--out", "more"], work))


def tenfold(work: Path) -> None:
    growth.measure(work, ROUNDS)


def states(work: Path) -> None:
    state.measure(work, ROUNDS)


def first_check(work: Path) -> None:
    loop.first_check(work, ROUNDS)


def static(work: Path) -> None:
    versions.static_beside_dynamic(work, 3 * ROUNDS)


def watch(work: Path) -> None:
    loop.latency(work, 5 * ROUNDS)
    loop.endurance(work / "small")


SECTIONS: list[Callable[[Path], None]] = [
    building, editing, tiny, tiny_with_peers, large, interaction, exchange, copies, rounds, statement, contest, crowd,
    tenfold, states, search, long_search, first_check, watch, static,
]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - {section.__name__ for section in SECTIONS}:
        sys.exit(f"unknown sections {unknown}; there are {[section.__name__ for section in SECTIONS]}")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(XDG_CACHE_HOME=f"{scratch}/cache", TMPDIR=scratch)
        for section in SECTIONS:
            if section.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                section(write(Path(scratch, section.__name__), {"notes": ""}))
