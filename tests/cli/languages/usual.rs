//! A program that works in its author's shell, and does nothing forbidden, gets its points.

use std::process::Command;

use crate::support::harness::{PRINTS_SUM, Ran, Task, skip, sum_in_c};

const PYTHON: &str = "print(sum(map(int, input().split())))\n";
const JAVA_BODY: &str =
    "{ var in = new java.util.Scanner(System.in); System.out.println(in.nextLong() + in.nextLong()); }";

fn roomy() -> Task {
    let task = Task::sum();
    task.change("\"1s\"", "\"20s\"").change("64MiB", "256MiB").run("build").succeeds();
    task
}

/// Holds `grade`, `run`, `check` and `contest` to one result for the file.
pub fn earns_everywhere(name: &str, source: impl AsRef<[u8]>, points: u32) {
    let (task, path) = (roomy(), format!("../subs/ann/sum/{name}"));
    task.write(&path, &source).write(&format!("listed/{name}"), &source);
    assert_eq!(task.grade(&path)["points"], points, "{name} in grade");
    task.run(&format!("run {path} 2a")).exits(i32::from(points < 100));
    assert_eq!(
        task.run("contest ../subs --out ../out --json").json()["ranking"][0]["total"],
        points,
        "{name}"
    );
    task.add(&format!("[[solution]]\npath = \"listed/{name}\""));
    assert_eq!(task.run("check --json").json()["results"][1]["points"], points, "{name} in check");
}

#[test]
fn python_may_be_named_like_a_module_set_its_stack_and_print_long_integers() {
    needs!("gcc", "python3");
    let stack = "import resource\nresource.setrlimit(resource.RLIMIT_STACK, (-1, -1))\n";
    for (name, start) in [
        ("queue.py", "from queue import Queue\n"),
        ("heapq.py", "from queue import Queue\n"),
        ("stack.py", stack),
        ("long.py", "str(10 ** 5000)\n"),
    ] {
        earns_everywhere(name, format!("{start}{PYTHON}"), 100);
    }
    earns_everywhere("small.py", "a, b = map(int, input().split())\nassert a <= 10\nprint(a + b)\n", 40);
}

#[test]
fn a_module_of_the_user_is_found_and_a_missing_one_has_its_cure() {
    needs!("gcc", "python3");
    let task = roomy();
    let base = task.path("../base");
    let asked =
        Ran::of(Command::new("python3").args(["-m", "site", "--user-site"]).env("PYTHONUSERBASE", &base));
    if asked.code != Some(0) {
        return skip("this Python takes no modules of the user");
    }
    task.write("../a.py", format!("import mine\n{PYTHON}"));
    let grade = || Ran::of(task.command("grade ../a.py").env("PYTHONUSERBASE", &base));
    grade().exits(1).says("ModuleNotFoundError").says("install it");
    task.write(&format!("{}/mine.py", asked.stdout.trim()), "");
    grade().succeeds();
}

#[test]
fn java_is_named_as_its_compiler_asks() {
    needs!("gcc", "javac");
    // No reading of the source by hand sees this class.
    let source = format!("publi\\u0063 class Żółw {{ public static void main(String[] a) {JAVA_BODY} }}\n");
    earns_everywhere("any-name.java", source, 100);
}

#[test]
fn java_runs_in_a_folder_of_any_name() {
    needs!("gcc", "javac");
    let task = roomy();
    task.write("../A.java", format!("class A {{ public static void main(String[] a) {JAVA_BODY} }}\n"));
    let folder = task.path("../żółw 10:30");
    let mut command = task.command("grade ../A.java --test 1a");
    std::fs::rename(task.path(""), &folder).unwrap();
    Ran::of(command.current_dir(&folder).env("LC_ALL", "C")).succeeds();
}

#[test]
fn java_25_may_have_a_short_main() {
    needs!("gcc");
    let Some(home) = std::env::var_os("OLYMPACK_TEST_JDK_25") else {
        return skip("OLYMPACK_TEST_JDK_25 does not name the folder of a JDK of version 25 or later");
    };
    let task = roomy();
    task.add(&format!("[languages.java]\ncompiler = \"{}/bin/javac\"", home.display()));
    task.write("../short.java", format!("void main() {JAVA_BODY}\n"))
        .run("grade ../short.java --test 1a")
        .succeeds();
}

#[test]
fn a_named_input_may_be_opened_for_writing_and_the_test_stays_whole() {
    needs!("gcc");
    let task = Task::sum();
    let source = sum_in_c(&format!(r#"{PRINTS_SUM} fputs("spoiled", freopen("a.in", "w", stdin));"#));
    let source = source.replace("long a, b;", r#"long a, b; freopen("a.in", "r+", stdin);"#);
    task.change("id = ", "input_file = \"a.in\"\nid = ").write("sum.c", &source).write("../a.c", &source);
    task.run("grade ../a.c").succeeds();
    assert_eq!(task.read("tests-data/in/sum1a.in"), "2 2\n");
}

#[test]
fn huge_pages_change_no_verdict() {
    needs!("gcc");
    let sparse = "static _Alignas(4096) volatile char all[200][2 << 20];
        madvise((void *)all, sizeof all, MADV_HUGEPAGE);
        madvise((void *)all, sizeof all, 25 /* MADV_COLLAPSE */);
        for (int i = 0; i < 200; i++) all[i][0] = 1;";
    let task = Task::sum();
    task.write("../a.c", format!("#include <sys/mman.h>\n{}", sum_in_c(&format!("{sparse}{PRINTS_SUM}"))));
    task.run("grade ../a.c").succeeds();
}
