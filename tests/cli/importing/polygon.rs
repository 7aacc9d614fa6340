//! Points from a checker, solutions' tags, and interactive tasks without answers.

use super::{SMALL_ONLY, imported, points};
use crate::harness::{PRINTS_SUM, Task, sum_in_c};

fn package(attribute: &str, assets: &str, files: &[(&str, &str)]) -> Task {
    let xml = format!(
        r#"<problem short-name="add"><judging {attribute}><testset name="tests">
<time-limit>1000</time-limit><memory-limit>67108864</memory-limit>
<input-path-pattern>tests/%d</input-path-pattern><answer-path-pattern>tests/%d.a</answer-path-pattern>
<tests><test points="40"/><test points="60"/></tests></testset></judging>
<assets>{assets}<checker><source path="check.c"/></checker><solutions>
<solution tag="main"><source path="main.c"/></solution>
<solution tag="time-limit-exceeded"><source path="small.c"/></solution></solutions></assets></problem>"#
    );
    let checker = "#include <stdio.h>\nint main(int argc, char **argv) { long got = -1, want = -2;\n\
        if (fscanf(fopen(argv[2], \"r\"), \"%ld\", &got) + fscanf(fopen(argv[3], \"r\"), \"%ld\", &want) != 2) return 1;\n\
        return got == want ? 0 : (fputs(\"points 20\", stderr), 7); }\n";
    let (main, small) = (sum_in_c(PRINTS_SUM), sum_in_c(SMALL_ONLY));
    let usual = [
        ("problem.xml", &*xml),
        ("tests/1", "2 2\n"),
        ("tests/2", "70 5\n"),
        ("check.c", checker),
        ("main.c", &main),
        ("small.c", &small),
    ];
    imported(&[&usual, files].concat())
}

#[test]
fn a_checkers_points_are_the_tests_own_unless_they_are_percents() {
    needs!("gcc");
    assert_eq!(points(&package("", "", &[])), [100, 60, 80]);
    let task = package("treat-points-from-checker-as-percent=\"true\"", "", &[]);
    assert_eq!(points(&task), [100, 52, 68]);
    task.run("check").exits(1).says("small.c may fail only with TLE");
}

#[test]
fn an_interactor_writes_the_answers_that_the_package_lacks() {
    needs!("gcc");
    let interactor = "#include <stdio.h>\nint main(int argc, char **argv) { long a, b;\n\
        if (fscanf(fopen(argv[1], \"r\"), \"%ld %ld\", &a, &b) != 2) return 3;\nprintf(\"%ld %ld\\n\", a, b), fflush(stdout);\n\
        return scanf(\"%ld\", &a) != 1 || fprintf(fopen(argv[2], \"w\"), \"%ld\\n\", a) < 0; }\n";
    let task = package("", "<interactor><source path=\"talk.c\"/></interactor>", &[("talk.c", interactor)]);
    assert_eq!(points(&task), [100, 60, 80]);
    assert_eq!(task.read("tests-data/out/add2a.out"), "75\n");
}
