//! Kattis's flags, scores, constants, drivers and expected results.

use crate::support::harness::{PRINTS_SUM, sum_in_c};
use crate::support::importing::kattis::{LIMITS, problem, scoring};
use crate::support::importing::{imported, original, points};

#[test]
fn each_folder_and_test_has_its_own_flags() {
    needs!("g++");
    let task = imported(&[
        ("problem.yaml", LIMITS),
        ("data/secret/loose/testdata.yaml", "output_validator_flags: float_tolerance 0.1\n"),
        ("data/secret/loose/1.in", "1 2\n"),
        ("data/secret/loose/1.ans", "3.01\n"),
        ("data/secret/strict/1.in", "70 5\n"),
        ("data/secret/strict/1.ans", "75\n"),
        ("data/secret/strict/1.yaml", "output_validator_args: [space_change_sensitive]\n"),
    ]);
    let earns = |body: &str| task.write("../s.c", sum_in_c(body)).grade("../s.c")["points"].take();
    let spaced = [
        r#"printf(a < 9 ? " %ld\n" : "%ld\n", a + b);"#,
        r#"printf(" %ld\n", a + b);"#,
        r#"printf("%ld.01\n", a + b);"#,
    ];
    assert_eq!(spaced.map(earns), [100, 0, 0]);
}

#[test]
fn a_custom_score_is_out_of_the_range_and_may_be_zero() {
    needs!("gcc");
    let task = problem(
        "type: scoring\nvalidation: custom score\n",
        &[("sample/1", 0, 0), ("secret/a/1", 2, 2), ("secret/b/1", 70, 5), ("secret/b/2", 80, 5)],
        &[
            ("output_validators/v.c", &scoring("want == 0 ? 0 : want < 9 ? 20 : 40")),
            ("data/testdata.yaml", "on_reject: continue\ngrader_flags: ignore_sample\n"),
            ("data/secret/a/testdata.yaml", "range: 0 20\n"),
            ("data/secret/b/testdata.yaml", "range: 0 80\n"),
            ("submissions/accepted/s.c", &sum_in_c(PRINTS_SUM)),
        ],
    );
    task.run("check").succeeds();
    assert_eq!(points(&task), [100, 20, 80]);
    assert_eq!(task.read("package.toml").matches("its points are assumed").count(), 1);
}

#[test]
fn a_driver_may_fork_and_keeps_its_folders() {
    needs!("gcc", "python3");
    let in_c = "#include <sys/wait.h>\n#include <unistd.h>\n\
        __attribute__((constructor)) static void afresh(void) { int how; if (fork() > 0) wait(&how), _exit(how != 0); }\n";
    let in_python = "import glob, os, runpy\n[path] = glob.glob(os.path.dirname(__file__) + '/../*.py')\n\
        if os.fork() == 0:\n    runpy.run_path(path)\nelse:\n    os.wait()\n";
    let task = problem(
        "",
        &[("secret/1", 2, 2)],
        &[
            ("include/c/driver.c", in_c),
            ("include/python3/hidden/main.py", in_python),
            ("submissions/accepted/s.c", &sum_in_c(PRINTS_SUM)),
            ("submissions/accepted/s.py", "print(sum(map(int, input().split())))\n"),
        ],
    );
    task.run("check").succeeds().says("s.py");
}

#[test]
fn a_checktestdata_script_validates() {
    needs!("python3");
    let script = "# It's two numbers.\nREPI(i, 2, SPACE) INT(-1, {{most}}, x[i]) END NEWLINE\n\
        ASSERT(UNIQUE(x) && x[0] / 2 + 2 ^ 2 != 7)\nWHILE(!ISEOF) REGEX(\"[a-c]+\") STRING(\"\\t\") FLOATP(0, 1, 1, 2) NEWLINE END";
    let settings = "problem_format_version: 2025-09\nconstants: {most: 9}\n";
    let task = problem(settings, &[("secret/1", 9, 1)], &[("input_validators/fractions.ctd", script)]);
    let build = |input: &str| task.write("tests-data/manual/secret/1.in", input).run("build");
    build("-1 0\nabc\t0.25\nb\t1.0\n").succeeds();
    build("10 1\n").exits(1).says("line 1: expected an integer from -1 to 9");
    build("01 2\n").exits(1).says("expected an integer");
    build("7 1\n").exits(1).says("the ASSERT on line 3 fails");
    build("1 1\n").exits(1).says("the ASSERT on line 3 fails");
    build("1 2\na\t0.125\n").exits(1).says("line 2: expected 1 to 2 decimals");
    let path = "validator/ctd/fractions-ctd.py";
    task.write(path, task.read(path).replace("SPACE", "BLANK"));
    build("1 2\n").exits(1).says("line 2: unexpected 'BLANK'");
}

#[test]
fn a_missing_time_limit_comes_from_the_accepted_solutions() {
    needs!("gcc");
    let files = [
        ("problem.yaml", "problem_format_version: 2025-09\nlimits: {time_resolution: 50}\n"),
        ("data/secret/1.in", "1 2\n"),
        ("data/secret/1.ans", "3\n"),
        ("submissions/accepted/a.c", &sum_in_c(PRINTS_SUM)),
    ];
    assert!(imported(&files).read("package.toml").contains("time = \"50s\" # assumed"));
    original(&files).run("import ../original . --skip timing").succeeds().says("so 2s is assumed");
}
