//! What a stranger's source can reach while it is compiled.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::containment::teachers;
use crate::support::harness::{Ran, Task};
use crate::verdicts::{ROOMY, expect, in_c, mismatch, one_test};

fn with_reference(task: &Task, name: &str, text: &str) {
    task.write(name, text).change("sum.sh", name).run("build").succeeds();
}

#[test]
fn includes_reach_neither_the_answers_nor_the_reference() {
    needs!("gcc");
    for teacher in teachers() {
        let task = &teacher.task;
        task.write("sum.c", in_c("right();")).change("sum.sh", "sum.c");
        Ran::of(&mut teacher.command("build")).succeeds();
        let answer = task.path("tests-data/out/sum1a.out");
        let prints = |path: &dyn std::fmt::Debug| format!("printf(\"%d\\n\",\n#include {path:?}\n);");
        let embeds = format!(
            r#"asm(".data\ntext: .incbin \"{}\"\n.byte 0\n.text"); extern char text[]; @ puts(text);"#,
            answer.display()
        );
        let reference = format!("#include {:?}\n", task.path("sum.c"));
        let rows = [
            ("answer.c", &*prints(&answer), "CE Permission denied"),
            ("home.c", &prints(&task.path("../home/diary")), "CE Permission denied"),
            ("embeds.c", &embeds, "CE"),
            (
                "reference.cpp",
                &reference.replace("#include", "#define _GNU_SOURCE\n#include"),
                "CE Permission denied",
            ),
        ];
        teacher.expect("", &rows);
        teacher.expect_success_unconfined(&rows[..3]);

        task.write("../pupils/own.h", "3\n").write("../pupils/deep/first.h", "#include \"../own.h\"\n");
        symlink(&answer, task.path("../pupils/soft.h")).unwrap();
        symlink(task.path("tests-data/out"), task.path("../pupils/folder")).unwrap();
        fs::hard_link(task.path("sum.c"), task.path("../pupils/hard.h")).unwrap();
        let rows = [
            ("own.c", &*prints(&"deep/first.h"), "OK"),
            ("soft.c", &prints(&"soft.h"), "CE No such file"),
            ("folder.c", &prints(&"folder/sum1a.out"), "CE No such file"),
            ("hard.c", &prints(&"hard.h"), "CE No such file"),
            ("upward.c", &prints(&"../task/tests-data/out/sum1a.out"), "CE"),
        ];
        teacher.expect("", &rows);
    }
}

#[test]
fn a_source_inside_the_package_gets_headers_but_not_programs() {
    needs!("gcc");
    let task = one_test(ROOMY);
    with_reference(&task, "sum.c", &in_c("right();"));
    task.write("three.h", "#define THREE 3\n").write("copies.c", "#include \"sum.c\"\n");
    task.write("honest.c", in_c("#include \"three.h\"\n@ printf(\"%d\\n\", THREE);"));
    assert_eq!(mismatch(&task.grade("honest.c"), "OK"), None);
    assert_eq!(mismatch(&task.grade("copies.c"), "CE No such file"), None);
    task.write("../above.c", in_c("#include \"task/three.h\"\n@"));
    assert_eq!(mismatch(&task.grade("../above.c"), "CE No such file"), None);
    task.add("[[solution]]\npath = \"copies.c\"");
    assert_eq!(mismatch(&task.grade("copies.c"), "OK"), None);
}

#[test]
fn rust_reaches_its_own_modules_only() {
    needs!("rustc");
    let task = one_test(ROOMY);
    with_reference(&task, "sum.rs", "pub fn main() { println!(\"3\") }");
    task.write("../pupils/own.rs", "pub const THREE: u8 = 3;");
    let answer = format!("fn main() {{ print!(include_str!({:?})) }}", task.path("tests-data/out/sum1a.out"));
    let rows = [
        ("modules.rs", "mod own; fn main() { println!(\"{}\", own::THREE) }", "OK"),
        ("answer.rs", &answer, "CE Permission denied"),
        ("variable.rs", "fn main() { print!(env!(\"CARGO_MANIFEST_DIR\")) }", "CE not defined"),
    ];
    expect(&task, "", &rows);
    expect(&task, "--no-sandbox", &[("answer.rs", &answer, "OK")]);
    task.write("beside.rs", "mod sum; fn main() { sum::main() }");
    assert_eq!(mismatch(&task.grade("beside.rs"), "CE file not found"), None);
}

#[test]
fn python_imports_its_own_modules_but_not_the_reference() {
    needs!("python3");
    let task = one_test(ROOMY);
    with_reference(&task, "model.py", "print(3)");
    task.write("own.py", "print(3)").write("honest.py", "import own").write("copies.py", "import model");
    assert_eq!(mismatch(&task.grade("honest.py"), "OK"), None);
    assert_eq!(mismatch(&task.grade("copies.py"), "RE ModuleNotFoundError"), None);
}

#[test]
fn a_script_cannot_name_the_reference_as_its_interpreter() {
    needs!("gcc");
    let task = one_test(ROOMY);
    task.write("../model.c", in_c("right();"));
    Ran::of(Command::new("gcc").arg(task.path("../model.c")).arg("-o").arg(task.path("model"))).succeeds();
    task.change("sum.sh", "model");
    fs::copy(task.path("model"), task.path("../classmates-binary")).unwrap();
    let classmate = format!("#!{}\n", task.path("../classmates-binary").display());
    expect(&task, "", &[("near", "#!./model\n", "CE interpreter"), ("far", &classmate, "CE interpreter")]);
    expect(&task, "--no-sandbox", &[("near", "#!./model\n", "OK")]);
}

#[test]
fn a_source_that_blows_up_the_compiler_is_a_compile_error() {
    needs!("gcc", "g++");
    let task = one_test(ROOMY);
    task.add("[limits.compile]\ntime = \"200s\"\nmemory = \"100MiB\"\noutput = \"2MiB\"");
    let doubling: String = (1..=24).map(|level| format!("#define M{level} M{0} M{0}\n", level - 1)).collect();
    let rows = [
        ("macros.c", &*format!("#define M0 zero++;\n{doubling}@ M24"), "CE of memory"),
        ("binary.c", "char big[64 * MIB] = {1}; @ fill(big, 1);", "CE"),
        (
            "messages.c",
            &format!("#define M0 undeclared->{}; 1 = 2;\n{doubling}@ M14", "x".repeat(99)),
            "CE too much output",
        ),
        ("fine.c", "right();", "OK"),
    ];
    let results = expect(&task, "", &rows);
    assert!(results.iter().all(|result| result.to_string().len() < 64 << 10));
    task.change("\"200s\"", "\"4s\"").change("\"100MiB\"", "\"2GiB\"");
    let slow = "constexpr long f(long n) { long s = 0; for (long i = 0; i < 200000; i++) s += i ^ n; return s; }\n\
        template <long N> constexpr long v = f(N) + v<N - 1>; template <> constexpr long v<0> = 0;\n\
        int main() { return v<500>; }";
    expect(&task, "", &[("slow.cpp", slow, "CE took more than")]);
}

#[test]
fn a_package_where_programs_must_read_is_refused() {
    let task = one_test(ROOMY);
    task.add("[languages.shell]\nextensions = [\"shell\"]\ncompiler = \"sh\"\nrun = \"{compiler} {source}\"");
    task.add(&format!("reads = [{:?}]", task.path("../"))).write("../a.shell", "echo 3");
    task.run("grade ../a.shell").exits(2).says("the package is inside");
}
