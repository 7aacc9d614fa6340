//! Node, Pascal, Go and Kotlin, and compilers other than Debian's.

use crate::support::harness::{Task, skip};
use crate::verdicts::{ROOMY, Row, expect, one_test};

fn with_time_to_compile() -> Task {
    let task = one_test(ROOMY);
    task.add("[limits.compile]\ntime = \"600s\"");
    task
}

/// Each also tries to read the reference.
#[track_caller]
fn grades(rows: &[Row]) {
    let task = with_time_to_compile();
    let texts: Vec<String> =
        rows.iter().map(|row| row.1.replace("SECRET", &task.path("sum.sh").to_string_lossy())).collect();
    expect(
        &task,
        "",
        &Vec::from_iter(rows.iter().zip(&texts).map(|(row, text)| (row.0, text.as_str(), row.2))),
    );
}

#[test]
fn node() {
    needs!("node");
    let right =
        "const [a, b] = require('fs').readFileSync(0, 'utf8').split(' ').map(Number); console.log(a + b);";
    let by_lines =
        "require('readline').createInterface({ input: process.stdin }).on('line', () => console.log(3));";
    grades(&[
        ("right.js", right, "OK"),
        ("lines.js", by_lines, "OK"),
        ("deep.js", "const down = (n) => n ? 1 + down(n - 1) : 0; console.log(down(200000) - 199997);", "OK"),
        (
            "reuses.js",
            "const kept = []; for (let i = 0; i < 60; i++) kept[i % 2] = new Array(1e6).fill(0.5); console.log(3);",
            "OK",
        ),
        (
            "hoards.js",
            "const kept = []; for (let i = 0; i < 100; i++) kept[i] = new Array(1e6).fill(0.5);",
            "MLE",
        ),
        ("broken.js", "let = ;", "CE SyntaxError"),
        ("reads.js", "require('fs').readFileSync('SECRET'); console.log(3);", "RE"),
        (
            "grows.js",
            "const all = []; for (let i = 0; i < 400; i++) all.push(Buffer.alloc(1 << 20, 1));",
            "MLE",
        ),
    ]);
}

#[test]
fn a_table_of_the_packages_own_goes_before_a_built_in_one() {
    needs!("node");
    let task = with_time_to_compile();
    task.add("[languages.node]\nextensions = [\"js\"]\ncompiler = \"node\"\nrun = \"{compiler} {source} 3\"");
    expect(&task, "", &[("own.js", "console.log(process.argv[2]);", "OK")]);
}

#[test]
fn pascal() {
    needs!("fpc");
    grades(&[
        ("right.pas", "uses math; var a, b: int64; begin read(a, b); writeln(max(a + b, 0)) end.", "OK"),
        ("broken.pas", "begin writeln(nothing) end.", "CE nothing"),
        ("reads.pas", "var f: text; begin assign(f, 'SECRET'); reset(f); writeln(3) end.", "RE"),
    ]);
}

#[test]
fn go() {
    needs!("go");
    let program = |body: &str| {
        format!(
            "package main\nimport (\"fmt\"; \"os\")\nfunc main() {{ var a, b int; fmt.Fscan(os.Stdin, &a, &b); {body} }}\n"
        )
    };
    grades(&[
        ("right.go", &program("fmt.Println(a + b)"), "OK"),
        ("broken.go", &program("nothing()"), "CE undefined"),
        ("reads.go", &program("if _, err := os.Open(\"SECRET\"); err == nil { fmt.Println(3) }"), "WA"),
        ("panics.go", &program("fmt.Println(b / (a - 1))"), "RE"),
    ]);
}

#[test]
fn kotlin() {
    needs!("kotlinc", "java");
    let right = "fun main() { val sum = readln().trim().split(\" \").sumOf { it.toInt() }; println(if (java.io.File(\"SECRET\").let { runCatching { it.readText() }.isSuccess }) 0 else sum) }";
    grades(&[("right.kt", right, "OK")]);
}

const THREADS: &str =
    "#include <bits/stdc++.h>\nint main() { std::thread([] { std::cout << 3; }).join(); }\n";

#[test]
fn threads_work_with_a_newer_gcc_and_the_default_flags() {
    let Ok(compiler) = std::env::var("OLYMPACK_TEST_NEW_GXX") else {
        return skip("OLYMPACK_TEST_NEW_GXX names no g++ from conda-forge");
    };
    let task = one_test(ROOMY);
    task.add(&format!("[limits.compile]\ntime = \"600s\"\n[languages.cpp]\ncompiler = {compiler:?}"));
    expect(&task, "", &[("threads.cpp", THREADS, "OK")]);
}

#[test]
fn clang_with_its_own_library_gets_our_header() {
    needs!("clang++");
    let task = one_test(ROOMY);
    task.add("[limits.compile]\ntime = \"600s\"\n[languages.cpp]\ncompiler = \"clang++\"\nflags = \"-std=c++20 -stdlib=libc++\"");
    expect(&task, "", &[("threads.cpp", THREADS, "OK")]);
}

#[test]
fn a_binary_for_macos_is_named_as_one() {
    let task = one_test(ROOMY);
    task.write("../mac", b"\xcf\xfa\xed\xfe\x0c\0\0\x01")
        .run("grade ../mac")
        .exits(1)
        .says("built for macOS");
}
