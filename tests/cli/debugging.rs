//! What `run` shows of a failure, and the compiler's warnings.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::binary::BINARY;
use crate::support::harness::{PRINTS_SUM, Ran, Task, sum_in_c};

fn counting(wrong_line: u32) -> String {
    sum_in_c(&format!(r#"for (int i = 1; i <= 5000; i++) printf("%d\n", i + (a > 5 && i == {wrong_line}));"#))
}

fn with_long_answers() -> Task {
    let task = Task::sum();
    task.change("answer = \"3\"\n", "").write("sum.c", counting(0)).write("wrong/off.c", counting(3000));
    task.add("[[solution]]\npath = \"wrong/off.c\"\npasses = []");
    task
}

#[test]
fn a_wrong_answer_is_shown_at_its_line_with_both_files() {
    needs!("gcc");
    let task = with_long_answers();
    let ran = task
        .run("run off 2a")
        .exits(1)
        .says("> 3000 | 3000\n")
        .says("> 3000 | 3001\n")
        .says("[1995 lines more]");
    let ran = ran
        .says("the answer, in tests-data/out/sum2a.out")
        .says("its output, in .olympack/shown/off.sum2a.out");
    assert!(ran.stdout.lines().count() == 5000 && task.read(".olympack/shown/off.sum2a.out") == ran.stdout);
    task.run("hunt off --seed 1 --for 5m").exits(1).says("> 3000 | 3001\n").says("[1995 lines more]");
    task.run("run of 2a").exits(2).says("did you mean the solution `off`?");
    task.write("off.py", "").add("[[solution]]\npath = \"off.py\"");
    task.run("run off 2a").exits(2).says("choose one of wrong/off.c, off.py");
}

#[test]
fn a_terminal_gets_only_the_start_of_a_long_output() {
    needs!("gcc", "script");
    let task = with_long_answers();
    let line = format!("{} run sum 2a", shell_words::quote(BINARY));
    let ran = Ran::of(
        Command::new("script")
            .args(["-qec", &line, "/dev/null"])
            .current_dir(task.path(""))
            .stdin(Stdio::null()),
    );
    let ran =
        ran.succeeds().says("[4988 lines more]").says(".olympack/shown/sum.sum2a.out").never_says("4999");
    assert!(ran.stdout.len() < 5000);
}

#[test]
fn sanitize_names_the_line_of_a_crash_in_each_language() {
    needs!("gcc", "g++", "rustc", "python3");
    let task = Task::sum();
    task.write("null.c", sum_in_c("volatile int *volatile none = 0;\n*none = 1;"));
    task.write("past.cpp", "#include <vector>\nint main() {\n  std::vector<int> v(3);\n  return v[7];\n}\n");
    task.write(
        "wraps.rs",
        "fn main() {\n    let big = std::hint::black_box(i32::MAX);\n    println!(\"{}\", big + 1);\n}\n",
    );
    task.write("zero.py", "def divide():\n    return 1 // 0\n\ndivide()\n");
    task.run("run null.c 1a").exits(1).says("--sanitize names the line");
    task.run("run null.c 1a --sanitize").exits(1).says("null.c crashed at line 9").says("9 | *none = 1;");
    for (name, line) in [("past.cpp", 4), ("wraps.rs", 3), ("zero.py", 2)] {
        let result = task.run(&format!("run {name} 1a --sanitize --json")).exits(1).json();
        assert!(result["verdict"] == "RE" && result["crash_line"] == line, "{result}");
    }
    task.run("run sum 1a --sanitize").succeeds();
}

#[test]
fn sanitizers_in_the_flags_work_in_the_sandbox() {
    needs!("gcc");
    let task = Task::sum();
    task.add("[languages.c]\nflags = \"-O1 -fsanitize=address,undefined\"");
    task.write(
        "past.c",
        sum_in_c(&format!("volatile char *volatile few = malloc(4); few[a] = 1; {PRINTS_SUM}")),
    );
    task.run("grade sum.c").succeeds();
    task.run("grade past.c").exits(1).says("RE").says("a sanitizer stopped it");
}

fn debugged(task: &Task, arguments: &str, typed: &str) -> Ran {
    let mut command = task.command(&format!("run --debug {arguments}"));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
    Ran::after(child)
}

#[test]
fn the_debugger_waits_in_main_with_the_test_as_input() {
    needs!("gcc", "gdb", "python3");
    let task = Task::sum();
    task.write("../my $input", "17 4\n");
    debugged(&task, "sum 2a", "next\nprint a + 1\n").succeeds().says("main () at").says("$1 = 501");
    debugged(&task, "sum '../my $input'", "continue\n").succeeds().says("21\n");
    task.write("zero.py", "a, b = map(int, input().split())\nprint(a // b)\n");
    debugged(&task, "zero.py 2b", "").exits(2).says("add --no-sandbox");
    debugged(&task, "zero.py 2b --no-sandbox", "continue\np a + 1\n").says("ZeroDivisionError").says("1001");
    task.run("run sum --debug").exits(2).says("name a test or a file");
    Ran::of(task.command("run sum 1a --debug").env("OLYMPACK_DEBUGGER", "no-such-gdb -x"))
        .exits(2)
        .says("there is no `no-such-gdb` here");
}

#[test]
fn the_authors_sources_get_warnings_once_and_a_visitors_none() {
    needs!("gcc");
    let (task, careless) = (Task::sum(), sum_in_c(r#"int spare; printf("%d\n", a + b);"#));
    task.write("sum.c", &careless).write("../guest.c", careless + "\n");
    let ran = task
        .run("check")
        .succeeds()
        .says("the compiler warns about sum.c")
        .says("unused variable")
        .says("-Wformat");
    assert_eq!(ran.stderr.matches("warns about").count(), 1);
    task.run("check").succeeds().never_says("warns about");
    task.run("grade ../guest.c").succeeds().never_says("warns about");
}
