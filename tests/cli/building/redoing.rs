//! A change redoes exactly what depends on it.

use std::fs;
use std::process::Stdio;

use crate::binary::wait_until;
use crate::building::in_shell;
use crate::support::building::redoing::follows;
use crate::support::building::{script, scripted};
use crate::support::harness::{PRINTS_SUM, Ran, Task, sum_in_c};

/// Its generator and reference note each of their runs.
fn logging() -> Task {
    let task = scripted();
    let log = task.open_to_tools().path("../log");
    task.write("gen.sh", format!("#!/bin/sh\necho gen $1 >> {log:?}\necho $1 $2\n"));
    task.write("sum.sh", script(&format!("echo sum $a >> {log:?}\necho $((a + b))")));
    task.run("build").succeeds();
    task
}

fn runs_of_a_build(task: &Task) -> String {
    task.write("../log", "").run("build").succeeds();
    let mut runs: Vec<String> = task.read("../log").lines().map(str::to_owned).collect();
    runs.sort();
    runs.join(", ")
}

fn append(task: &Task, name: &str, more: &str) {
    task.write(name, task.read(name) + more);
}

const ALL_GENERATED: &str = "gen 10, gen 1000, gen 2, gen 500";
const ALL_SOLVED: &str = "sum 1, sum 10, sum 1000, sum 2, sum 500";

#[test]
fn only_the_steps_that_read_a_change_run_again() {
    let task = logging();
    assert_eq!(runs_of_a_build(&task), "");
    assert_eq!(runs_of_a_build(task.change("gen 2 2", "gen 3 2")), "gen 3, sum 3");
    assert_eq!(runs_of_a_build(task.change("gen 3 2", "gen 2 2")), "");
    assert_eq!(runs_of_a_build(task.change("points = 40", "points = 30").change("\"1s\"", "\"2s\"")), "");
    assert_eq!(runs_of_a_build(task.change("a <= 10\"", "a <= 20\"")), "");
    assert_eq!(runs_of_a_build(task.change("id = \"sum\"", "id = \"add\"")), "");
    append(&task, "gen.sh", "");
    assert_eq!(runs_of_a_build(&task), "");
    append(&task, "gen.sh", "# the same tests\n");
    assert_eq!(runs_of_a_build(&task), ALL_GENERATED);
    append(&task, "sum.sh", "# the same answers\n");
    assert_eq!(runs_of_a_build(&task), ALL_SOLVED);
    task.change("a <= 20\"", "a <= 9\"").run("build").exits(1).says("add1b is invalid");
}

#[test]
fn a_lower_limit_for_the_authors_programs_holds_for_tests_already_built() {
    let task = scripted();
    task.add("[limits.tools]\noutput = \"1MiB\"");
    task.write("sum.sh", script("seq 1000")).run("build").succeeds();
    task.change("\"1MiB\"", "\"1KiB\"").run("build").exits(2).says("the reference sum.sh");
    task.change("\"1KiB\"", "\"1MiB\"").write("gen.sh", "#!/bin/sh\nseq 1000\n").run("generate").succeeds();
    task.change("\"1MiB\"", "\"1KiB\"").run("generate").exits(2).says("`gen ");
}

#[test]
fn a_file_that_a_generator_reads_is_one_of_its_inputs() {
    let task = scripted();
    task.change("gen = \"gen.sh\"", "gen = \"gen.sh\"\ncat = { path = \"cat.sh\", needs = [\"data/b\"] }");
    task.change("gen 2 2", "cat data/a").write("cat.sh", "#!/bin/sh\necho $(cat $1 data/[b])\n");
    for (a, b) in [("1", "2"), ("3", "2"), ("3", "4")] {
        task.write("data/a", format!("{a}\n")).write("data/b", b).run("generate").succeeds();
        assert_eq!(task.read("tests-data/in/sum1a.in"), format!("{a} {b}\n"));
    }
}

const RUST_SUM: &str = "fn main() {
    let line = std::io::stdin().lines().next().unwrap().unwrap();
    println!(\"{}\", line.split(' ').map(|word| word.parse::<i64>().unwrap()).sum::<i64>() + extra::EXTRA);
}\n";

fn rust_constant(extra: u8) -> String {
    format!("pub const EXTRA: i64 = {extra};\n")
}

#[test]
fn an_edited_rust_module_is_noticed() {
    needs!("rustc");
    let task = scripted();
    task.add("[[solution]]\npath = \"src/a.rs\"").write("src/a.rs", format!("mod extra;\n{RUST_SUM}"));
    follows(&task, "src/a.rs", "src/extra/mod.rs", rust_constant);
}

#[test]
fn an_edited_dependency_of_a_cargo_package_is_noticed() {
    needs!("cargo", "rustc");
    let task = scripted();
    let manifest = |name| format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2021\"\n");
    task.add("[[solution]]\npath = \"adder\"").write("adder/src/main.rs", RUST_SUM);
    task.write(
        "adder/Cargo.toml",
        manifest("adder") + "[dependencies]\nextra.path = \"../extra\"\n[workspace]\n",
    );
    task.write("extra/Cargo.toml", manifest("extra"));
    follows(&task, "adder", "extra/src/lib.rs", rust_constant);
    task.change("reference = true", "").add("reference = true").run("build").succeeds();
    assert_eq!(work_of_children(&task), 0);
}

#[test]
fn an_edited_python_module_is_noticed() {
    needs!("python3");
    let task = scripted();
    task.write("a.py", "from lib import near\nprint(sum(map(int, input().split())) + near.EXTRA)\n");
    task.write("lib/near.py", "from .far import EXTRA\n").change("\"1s\"", "\"5s\"");
    follows(&task, "a.py", "lib/far.py", |extra| format!("EXTRA = {extra}\n"));
    task.change("sum.sh", "a.py").run("build").succeeds();
    assert_eq!(work_of_children(&task), 0);
}

#[test]
fn a_copy_of_a_package_follows_its_own_files() {
    needs!("gcc");
    let task = Task::sum();
    task.write(
        "sum.c",
        "#include \"extra.h\"\n".to_owned() + &sum_in_c(&format!("a += EXTRA; {PRINTS_SUM}")),
    );
    task.write("extra.h", "#define EXTRA 0\n").run("build").succeeds();
    in_shell(&task, "cp -a . ../copy").succeeds();
    task.write("../copy/extra.h", "#define EXTRA 1\n").run("-C ../copy build").succeeds();
    assert_eq!(task.read("../copy/tests-data/out/sum1a.out"), "5\n");
}

#[test]
fn a_changed_flag_or_compiler_compiles_again() {
    needs!("gcc");
    let task = Task::sum();
    let compiler = |extra| format!("#!/bin/sh\nexec gcc -DB={extra} \"$@\"\n");
    let answer = || {
        let path = format!("{}:{}", task.path("../bin").display(), std::env::var("PATH").unwrap());
        Ran::of(task.command("build --test 1a").env("PATH", path)).succeeds();
        task.read("tests-data/out/sum1a.out")
    };
    task.write("sum.c", sum_in_c(&format!("a += A + B; {PRINTS_SUM}"))).write("../bin/my-cc", compiler(0));
    task.add("[languages.c]\ncompiler = \"my-cc\"\nflags = [\"-DA=0\"]");
    assert_eq!(answer(), "4\n");
    task.change("-DA=0", "-DA=10");
    assert_eq!(answer(), "14\n");
    task.write("../bin/my-cc", compiler(1));
    assert_eq!(answer(), "15\n");
}

#[test]
fn a_lower_time_limit_is_applied_by_the_next_check() {
    needs!("gcc");
    let task = scripted();
    let slow = sum_in_c(&format!("while (a == 500 && clock() < CLOCKS_PER_SEC / 2); {PRINTS_SUM}"));
    task.write("slow.c", format!("#include <time.h>\n{slow}")).add("[[solution]]\npath = \"slow.c\"");
    task.change("\"1s\"", "\"2s\"").run("check --solution slow").succeeds();
    task.change("\"2s\"", "\"0.1s\"").run("check --solution slow").exits(1).says("TLE on sum2a");
}

/// The page faults of a build's children, which the system keeps until we collect its status.
fn work_of_children(task: &Task) -> u64 {
    let mut child = task.command("build").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut fields = Vec::new();
    wait_until("the build ends", || {
        let stat = fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        fields = stat.rsplit(") ").next().unwrap().split(' ').map(str::to_owned).collect();
        fields[0] == "Z"
    });
    assert!(child.wait().unwrap().success());
    fields[8].parse().unwrap()
}

#[test]
fn a_build_with_nothing_to_do_starts_no_process() {
    needs!("gcc");
    let task = Task::sum();
    task.add("[validator]\npath = \"valid.sh\"").write("valid.sh", script("true"));
    assert!(work_of_children(&task) > 0);
    assert_eq!(work_of_children(&task), 0);
    fs::remove_dir_all(task.path("tests-data/in")).unwrap();
    assert_eq!(work_of_children(&task), 0);
}

#[test]
fn a_crowd_of_visitors_does_not_push_a_listed_program_out() {
    let task = scripted();
    task.write("other.sh", script("echo $((b + a))")).add("[[solution]]\npath = \"other.sh\"");
    task.run("check").succeeds().says("compiled other.sh");
    for round in 0..3 {
        let names: Vec<String> = (0..150).map(|index| format!("visitor{round}-{index}.sh")).collect();
        names.iter().for_each(|name| _ = task.write(name, script(&format!("echo 3 # {name}"))));
        task.run(&format!("grade --test 0 {}", names.join(" "))).succeeds();
    }
    task.run("check").succeeds().never_says("compiled");
}

#[test]
fn a_damaged_or_deleted_cache_loses_only_time() {
    let task = logging();
    for entry in walkdir::WalkDir::new(task.path(".olympack")).min_depth(2) {
        let _ = fs::write(entry.unwrap().path(), "7 7\n");
    }
    assert_eq!(task.grade("sum.sh --no-sandbox")["points"], 100);
    task.write(".olympack/steps", b"\xff\0 broken").run("build --locked").succeeds();
    fs::remove_dir_all(task.path(".olympack")).unwrap();
    task.run("build --locked").succeeds().never_says("edited");
}

#[test]
fn a_space_or_a_comma_in_the_packages_path_changes_nothing() {
    needs!("gcc", "rustc");
    let task = Task::sum();
    let folder = "../my tasks, old";
    for name in ["package.toml", "gen.sh", "sum.c"] {
        task.write(&format!("{folder}/{name}"), task.read(name));
    }
    let manifest = task.read("package.toml") + "[[solution]]\npath = \"own.c\"\n";
    task.write(&format!("{folder}/package.toml"), manifest).write("../my", "mine");
    task.write(&format!("{folder}/own.c"), "#include \"all.h\"\n")
        .write(&format!("{folder}/all.h"), task.read("sum.c"));
    task.write("../other.c", task.read("sum.c")).write("../empty.rs", "fn main() {}");
    let points = |program: &str| task.grade(&format!("-C '{folder}' {program}"))["points"].clone();
    assert_eq!([points("own.c"), points("../other.c")], [100, 100]);
    assert!(task.grade(&format!("-C '{folder}' ../empty.rs"))["compile_error"].is_null());
    task.write(&format!("{folder}/all.h"), "int main(void) {}\n");
    assert_eq!((points("own.c"), task.read("../my")), (0.into(), "mine".to_owned()));
}
