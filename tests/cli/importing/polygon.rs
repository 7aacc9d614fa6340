//! Points from a checker, solutions' tags, and interactive tasks without answers.

use crate::support::importing::points;
use crate::support::importing::polygon::package;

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
