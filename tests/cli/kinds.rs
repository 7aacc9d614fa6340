//! Graders, named files and output-only tasks.

use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};
use crate::support::kinds::{ALL_OK, sum_with, verdicts_of, with_c_grader};

#[test]
fn a_second_main_or_a_language_with_no_grader_is_a_compile_error() {
    needs!("gcc", "python3");
    let task = with_c_grader();
    task.write("../whole.c", sum_in_c(PRINTS_SUM))
        .write("../whole.py", "print(sum(map(int, input().split())))\n");
    for (program, complaint) in [("../whole.c", "main"), ("../whole.py", "grader")] {
        let result = task.run(&format!("grade --json {program}")).exits(1).result();
        assert!(result["compile_error"].as_str().unwrap().contains(complaint), "{result}");
        assert_eq!(result["points"], 0);
    }
}

#[test]
fn a_cpp_program_may_call_the_tasks_library() {
    needs!("g++");
    let task = sum_with("[grader.cpp]\nfiles = [\"lib/sumlib.cpp\", \"lib/sumlib.h\"]");
    task.write("lib/sumlib.h", "int next();\nvoid answer(int);\n").write(
        "lib/sumlib.cpp",
        "#include <cstdio>\nint next() { int x = 0; return scanf(\"%d\", &x) ? x : 0; }\nvoid answer(int x) { printf(\"%d\\n\", x); }\n",
    );
    assert_eq!(
        verdicts_of(&task, "ola.cpp", "#include \"sumlib.h\"\nint main() { answer(next() + next()); }\n"),
        ALL_OK
    );
}

#[test]
fn python_has_graders_and_libraries() {
    needs!("python3");
    let task = sum_with("[grader.python]\nmain = \"lib/grader.py\"\nmodule = \"adder\"");
    task.write("lib/grader.py", "import adder\nprint(adder.add(*map(int, input().split())))\n");
    assert_eq!(verdicts_of(&task, "grader.py", "def add(a, b):\n    return a + b\n"), ALL_OK);
    let task = sum_with("[grader.python]\nfiles = [\"lib/sumlib.py\"]");
    task.write("lib/sumlib.py", "def numbers():\n    return map(int, input().split())\n");
    task.write("../class/sumlib.py", "def numbers():\n    return [0]\n");
    assert_eq!(verdicts_of(&task, "ola.py", "import sumlib\nprint(sum(sumlib.numbers()))\n"), ALL_OK);
}

#[test]
fn rust_has_graders_and_libraries() {
    needs!("rustc");
    let reads = "std::io::read_to_string(std::io::stdin()).unwrap().split_whitespace().map(|x| x.parse().unwrap()).collect()";
    let task = sum_with("[grader.rust]\nmain = \"lib/grader.rs\"");
    task.write(
        "lib/grader.rs",
        format!("mod solution;\nfn main() {{ println!(\"{{}}\", solution::add({reads})); }}\n"),
    );
    assert_eq!(verdicts_of(&task, "ola.rs", "pub fn add(x: Vec<u32>) -> u32 { x[0] + x[1] }\n"), ALL_OK);
    let task = sum_with("[grader.rust]\nfiles = [\"lib/sumlib.rs\"]");
    task.write("lib/sumlib.rs", format!("pub fn numbers() -> Vec<u32> {{ {reads} }}\n"));
    let source = "mod sumlib;\nfn main() { println!(\"{}\", sumlib::numbers().iter().sum::<u32>()); }\n";
    assert_eq!(verdicts_of(&task, "ola.rs", source), ALL_OK);
}

#[test]
fn a_java_grader_calls_a_class_in_a_file_of_any_name() {
    needs!("javac", "java");
    let task = sum_with("[grader.java]\nmain = \"lib/Grader.java\"\n[limits.language.java]\ntime = \"5s\"");
    let body = "var in = new java.util.Scanner(System.in); System.out.println(Adder.add(in.nextInt(), in.nextInt()));";
    task.write(
        "lib/Grader.java",
        format!("public class Grader {{ public static void main(String[] words) {{ {body} }} }}\n"),
    );
    assert_eq!(
        verdicts_of(
            &task,
            "ola.java",
            "public class Adder { static int add(int a, int b) { return a + b; } }\n"
        ),
        ALL_OK
    );
}

fn with_named_files() -> Task {
    let task = sum_with("");
    task.change("[task]", "[task]\ninput_file = \"sum.in\"\noutput_file = \"sum.out\"");
    task
}

#[test]
fn named_files_replace_the_standard_streams() {
    let task = with_named_files();
    let first = |script: &str| {
        task.write("../try.sh", format!("#!/bin/sh\n{script}\n")).grade("--test sum1a ../try.sh")["tests"][0]
            .take()
    };
    assert_eq!(first("read a b <sum.in; echo noise; echo $((a + b)) >sum.out")["verdict"], "OK");
    assert_eq!(first("read a b; echo $((a + b)) >sum.out")["verdict"], "WA");
    let printed = first("read a b <sum.in; echo $((a + b))");
    assert_eq!([&printed["verdict"], &printed["message"]], ["WA", "it did not write the file sum.out"]);
    first("echo 9 9 >sum.in");
    assert_eq!(task.read("tests-data/in/sum1a.in"), "2 2\n");
    assert_eq!(first("read a b <sum.in; echo $((a + b)) >sum.out")["verdict"], "OK");
}

#[test]
fn a_named_output_has_the_output_limit() {
    let task = with_named_files();
    task.change("[limits]", "[limits]\noutput = \"1KiB\"");
    assert_eq!(
        verdicts_of(&task, "long.sh", "#!/bin/sh\nprintf %05000d 1 >sum.out\n"),
        "OLE OLE OLE OLE OLE"
    );
}

#[test]
fn the_reference_and_the_checker_use_named_files_too() {
    let task = Task::sum();
    task.change("[task]", "[task]\ninput_file = \"sum.in\"\noutput_file = \"sum.out\"")
        .change("sum.c", "sum.sh");
    task.write("sum.sh", "#!/bin/sh\nread a b <sum.in; echo $((a + b)) >sum.out\n");
    task.write("check.sh", "#!/bin/sh\nread got <$2; read wanted <$3; [ \"$got\" = $wanted ]\n");
    task.add("[checker]\npath = \"check.sh\"\nprotocol = \"testlib\"").run("check").succeeds();
    assert_eq!(task.read("tests-data/out/sum1b.out"), "710\n");
}
