"""The same task, laid out for each tool that is measured."""

from pathlib import Path

HERE: Path = Path(__file__).resolve().parent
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
    head = 'format = 1\n[task]\nid = "t"\n[limits]\ntime = "10s"\nmemory = "256MiB"\noutput = "200MiB"\n'
    return f"{head}{rest}\n[[subtask]]\npoints = 100\ntests = [{tests}]\n"


def solution() -> str:
    return "#include <bits/stdc++.h>\n" + (HERE.parent / "solutions/greedy.cpp").read_text()


def lic_for_all(folder: Path, count: int, cells: int) -> Path:
    """Makes the folders olympack, script, pisek and bapc."""
    generator = f"#define COUNT {count}\n#define CELLS {cells}\n"
    header, body = (HERE / "programs/gen.cpp").read_text().split("\n\n", 1)
    generator = f"{header}\n{generator}{body}"

    def validator(valid: int) -> str:
        return (HERE / "programs/validate.cpp").read_text().replace("return VALID", f"return {valid}")

    names = [f"t{index}" for index in range(count)]
    sources = {"gen.cpp": generator, "validate.cpp": validator(0), "solve.cpp": solution()}
    programs = '[generators]\ngen = "gen.cpp"\n[validator]\npath = "validate.cpp"\nprotocol = "testlib"\n'
    programs += '[[solution]]\npath = "solve.cpp"\nreference = true\n'
    write(folder / "olympack", sources | {"package.toml": manifest(", ".join(f'"gen {n}"' for n in names), programs)})
    each = "xargs -a names -P $(nproc) -I @ sh -c"
    build = f"printf 'gen\\nvalidate\\nsolve\\n' | xargs -P $(nproc) -I @ {COMPILE} @.cpp -o @\n"
    build += f"{each} './gen @ > @.in && ./validate < @.in && ./solve < @.in > @.out'\n"
    grade = f"{each} './solve < @.in | cmp -s - @.out'\n"
    write(folder / "script", sources | {"names": "\n".join(names) + "\n", "build.sh": build, "grade.sh": grade})
    config = "[task]\nversion=v3\n[tests]\nin_gen=gen\ngen_type=pisek-v1\nvalidator=validate\nvalidator_type=simple-0\n"
    config += "out_check=tokens\n[test01]\npoints=100\nin_globs=t*.in\n"
    config += "[solution_solve]\nprimary=yes\ntests=11\n"
    config += "[run_solution]\ntime_limit=10\n[checks]\ngenerator_respects_seed=off\n"
    write(folder / "pisek", sources | {"config": config, "sample.in": "1 1\n1\n0\n1\n", "sample.out": "1\n"})
    cases = "solution: /submissions/accepted/solve.cpp\ndata:\n  secret:\n    data:\n"
    cases += "".join(f"      - {name}: gen.cpp {name}\n" for name in names)
    problem = "problem_format_version: 2025-09\nname:\n  en: T\nuuid: 8ee7605a-0000-4000-8000-000000000000\n"
    write(folder / "bapc", {
        "problem.yaml": problem + "type: pass-fail\nlimits:\n  time_limit: 10\n",
        "generators/generators.yaml": cases,
        "generators/gen.cpp": generator,
        "input_validators/validate/validate.cpp": validator(42),
        "submissions/accepted/solve.cpp": solution(),
    })
    return folder
