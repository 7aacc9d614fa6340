//! What running the real CMS has taught.

use std::fs::File;
use std::process::{Command, Stdio};

use crate::exporting::{changes_points, undeclared};
use crate::support::harness::{Ran, Task, sum_in_c};

/// As CMS does it: over named pipes, of which a solution's sandbox opens its input first.
fn outcome(task: &Task, test: usize, solution: &str) -> String {
    let [up, down] = ["../up", "../down"].map(|name| task.path(name));
    Ran::of(Command::new("sh").args(["-c", "rm -f $0 $1; mkfifo $0 $1"]).args([&up, &down])).succeeds();
    let script = format!("exec <$0 >$1; {solution}");
    let mut solution =
        Command::new("sh").args(["-c", &script]).args([&down, &up]).stdin(Stdio::null()).spawn().unwrap();
    let input = File::open(task.path(&format!("../out/input/input{test}.txt"))).unwrap();
    let ran = Ran::of(
        Command::new("timeout")
            .arg("60")
            .arg(task.path("../out/check/manager"))
            .args([&up, &down])
            .stdin(input),
    );
    _ = solution.kill();
    solution.wait().unwrap();
    assert!(!ran.stderr.trim().is_empty(), "TPS needs a comment");
    ran.succeeds().stdout.trim().to_owned()
}

#[test]
fn a_checker_is_ready_to_run_and_passes_on_no_stray_byte() {
    needs!("g++");
    let task = undeclared();
    let checker = "#include <stdio.h>\nint main(int argc, char **argv) { char got[99] = \"\", want[99] = \"\";\n\
        fscanf(fopen(argv[2], \"r\"), \"%s\", want), fscanf(fopen(argv[3], \"r\"), \"%s\", got);\n\
        fprintf(stderr, \"got %s\\n\", got), puts(*got == *want ? \"1\" : \"0\"); }\n";
    task.add("[checker]\npath = \"check.c\"\nprotocol = \"cms\"").write("check.c", checker);
    assert_eq!(changes_points(&task, "cms --out ../out"), "[]");
    assert!(task.read("../out/statement/statement.pdf").starts_with("%PDF"));
    task.write("../got", b"\x01\xc9\xc2\xb0\xc5\xbc\xe2\x82");
    let files =
        ["../out/input/input0.txt", "../out/output/output0.txt", "../got"].map(|name| task.path(name));
    let ran = Ran::of(Command::new(task.path("../out/check/checker")).args(files)).succeeds();
    assert_eq!([ran.stdout, ran.stderr], ["0\n", "got ????ż??\n"]);
}

#[test]
fn a_manager_may_open_its_pipes_in_any_order_and_late() {
    needs!("g++");
    let task = undeclared();
    let manager = "#include <stdio.h>\n#include <unistd.h>\nint main(int argc, char **argv) { int a, b, got = 0;\n\
        FILE *from = fopen(argv[1], \"r\"); usleep(20000); FILE *to = fopen(argv[2], \"w\");\n\
        if (fscanf(fopen(\"input.txt\", \"r\"), \"%d %d\", &a, &b) != 2) return 1;\nfprintf(to, \"%d %d\\n\", a, b), fflush(to);\n\
        puts(fscanf(from, \"%d\", &got) == 1 && got == a + b ? \"1\" : \"0\"); }\n";
    task.add("[interactor]\npath = \"manager.c\"\nprotocol = \"cms\"").write("manager.c", manager);
    task.exchange("export cms --out ../out").succeeds();
    assert_eq!(
        ["read a b; echo $((a + b))", "read a b; echo 0", "exit"].map(|solution| outcome(&task, 0, solution)),
        ["1", "0", "0"]
    );
}

#[test]
fn an_interactor_keeps_its_answer_and_each_subtasks_arguments() {
    needs!("g++");
    let task = undeclared();
    let interactor = "#include <stdio.h>\n#include <stdlib.h>\nint main(int argc, char **argv) { int want = 0, got = -1;\n\
        fscanf(fopen(argv[3], \"r\"), \"%d\", &want), puts(\"go\"), fflush(stdout), scanf(\"%d\", &got);\n\
        return got != want + (argc > 4 ? atoi(argv[4]) : 0); }\n";
    task.add("[interactor]\npath = \"talk.c\"\nprotocol = \"testlib\"").write("talk.c", interactor);
    task.change("points = 60", "points = 60\ninteractor_args = [\"7\"]")
        .exchange("export cms --out ../out")
        .succeeds();
    // The tests of subtask 1 come twice, since subtask 2 holds them with its own arguments.
    assert!(
        task.read("../out/task.yaml").contains("[60, \"^(002|004|005|006)$\"]"),
        "{}",
        task.read("../out/task.yaml")
    );
    let says = |(test, number): (usize, u32)| outcome(&task, test, &format!("read go; echo {number}"));
    assert_eq!([(0, 3), (0, 0), (1, 0), (2, 0), (2, 7)].map(says), ["1", "0", "1", "0", "1"]);
}

#[test]
fn a_header_that_cms_does_not_load_is_written_in_and_listed() {
    needs!("gcc");
    let task = undeclared();
    task.add("[grader.c]\nfiles = [\"sum.hpp\"]")
        .write("sum.hpp", "#define SUM(a, b) (a + b)\n")
        .write("sum.c", format!("#include \"sum.hpp\"\n{}", sum_in_c(r#"printf("%ld\n", SUM(a, b));"#)));
    assert!(changes_points(&task, "cms --out ../out").contains("includes sum.hpp"));
    Ran::of(Command::new("gcc").arg("-fsyntax-only").arg(task.path("../out/sol/solution.c"))).succeeds();
}
