//! The verdicts of misbehaving programs, and the clocks.

mod clocks;
mod memory;
mod table;

use serde_json::Value;

use crate::support::harness::{Ran, Task, verdicts};

const HEADERS: &str = "assert errno fcntl math pthread signal stdio stdlib string time unistd arpa/inet \
    sys/mman sys/ptrace sys/resource sys/socket sys/stat sys/syscall sys/uio sys/wait";

const HELPERS: &str = r#"
#define MIB (1L << 20)
long a, b;
volatile long zero;
static int right(void) { printf("%ld\n", a + b); return fflush(stdout); }
static void fill(volatile char *bytes, long size) { for (long at = 0; at < size; at += 4096) bytes[at] = 1; }
static void spin_until(long ms) { while (clock() < ms * 1000) for (int i = 0; i < 10000; i++) zero = 0; }
static pthread_t start(void *(*work)(void *)) { pthread_t thread; pthread_create(&thread, 0, work, 0); return thread; }
"#;

/// A C program that reads `a` and `b` and then does `body`. What precedes a `@` goes before `main`.
pub fn in_c(body: &str) -> String {
    let includes: String = HEADERS.split_whitespace().map(|name| format!("#include <{name}.h>\n")).collect();
    let (before, body) = body.split_once('@').unwrap_or(("", body));
    format!(
        "#define _GNU_SOURCE\n{includes}{HELPERS}{before}\nint main(void) {{\nscanf(\"%ld %ld\", &a, &b);\n{body}\n}}\n"
    )
}

/// A package with the one test `sum1a`, whose answer is 3, under these lines of `[limits]`.
pub fn one_test(limits: &str) -> Task {
    let task = Task::empty();
    task.write("sum.sh", "#!/bin/sh\nread a b\necho $((a + b))\n").write(
        "package.toml",
        format!(
            "format = 1\n[task]\nid = \"sum\"\n[limits]\n{limits}\n[[solution]]\npath = \"sum.sh\"\nreference = true\n\
             [[subtask]]\npoints = 100\ntests = [{{ text = \"1 2\\n\" }}]\n"
        ),
    );
    task
}

/// Far more time than any program that ends needs.
pub const ROOMY: &str = "time = \"10s\"\nmemory = \"64MiB\"";

/// The verdict and message of the first test, or `CE` and the compiler's words.
pub fn outcome(result: &Value) -> String {
    let test = &result["tests"][0];
    match result["compile_error"].as_str() {
        Some(words) => format!("CE {words}"),
        None => format!("{} {}", test["verdict"].as_str().unwrap(), test["message"].as_str().unwrap()),
    }
}

/// What is wrong with a result, if anything. `expected` is a verdict, and then perhaps a part of the message.
pub fn mismatch(result: &Value, expected: &str) -> Option<String> {
    let (found, (verdict, words)) = (outcome(result), expected.split_once(' ').unwrap_or((expected, "")));
    let is_right = found.starts_with(&format!("{verdict} ")) && found.contains(words);
    (!is_right).then(|| format!("{}: expected {expected}, found {found:.1500}", result["solution"]))
}

/// A file's name, its text (for C, what `in_c` takes) and what it must get.
pub type Row<'a> = (&'a str, &'a str, &'a str);

/// Writes them outside the package, and returns their paths.
pub fn write_programs(task: &Task, rows: &[Row]) -> Vec<String> {
    let write = |(name, text, _): &Row| {
        let path = format!("../pupils/{name}");
        task.write(&path, if name.ends_with(".c") { in_c(text) } else { text.to_string() });
        path
    };
    rows.iter().map(write).collect()
}

#[track_caller]
pub fn check_results(ran: &Ran, rows: &[Row], circumstances: &str) -> Vec<Value> {
    let results = ran.json()["results"].as_array().unwrap_or_else(|| panic!("{ran:?}")).clone();
    assert_eq!(results.len(), rows.len());
    let wrong: Vec<_> =
        results.iter().zip(rows).filter_map(|(result, row)| mismatch(result, row.2)).collect();
    assert!(wrong.is_empty(), "with {circumstances}:\n{}", wrong.join("\n"));
    results
}

/// Grades them in one command.
#[track_caller]
pub fn expect(task: &Task, options: &str, rows: &[Row]) -> Vec<Value> {
    let ran = Ran::of(task.command(&format!("grade --json {options}")).args(write_programs(task, rows)));
    check_results(&ran, rows, &format!("`{options}`"))
}

#[test]
fn the_other_tests_run_after_a_sleeper() {
    needs!("gcc");
    let task = Task::sum();
    task.change("\"1s\"", "\"200ms\"").write("../nap.c", in_c("if (a == 2) sleep(1000); right();"));
    assert_eq!(verdicts(&task.grade("../nap.c --all-tests")), "OK TLE OK OK OK");
}

#[test]
fn floods_leave_a_small_report_and_a_small_cache() {
    needs!("gcc");
    let task = one_test("time = \"500ms\"\nmemory = \"64MiB\"\noutput = \"4MiB\"");
    let flood = |to| {
        in_c(&format!("static char x[65536]; memset(x, 'x', sizeof x); for (;;) write({to}, x, sizeof x);"))
    };
    task.write("../out.c", flood(1)).write("../err.c", flood(2));
    let graded = task.run("grade ../out.c ../err.c").says("OLE").says("TLE");
    let ran = task.run("run ../err.c 1a").says("bytes left out");
    assert!(graded.stdout.len() + graded.stderr.len() + ran.stdout.len() + ran.stderr.len() < 64 << 10);
    let files = walkdir::WalkDir::new(task.path("")).into_iter();
    assert!(files.map(|file| file.unwrap().metadata().unwrap().len()).sum::<u64>() < 4 << 20);
}

#[test]
fn strange_bytes_are_shown_escaped() {
    needs!("gcc");
    let task = one_test(ROOMY);
    task.write("../byte.c", in_c("putchar(255);")).write("../escape.c", in_c(r#"puts("\033[2J");"#));
    for (name, shown) in [("byte", "\\xff"), ("escape", "\\x1b[2j")] {
        let ran =
            task.run(&format!("grade ../{name}.c")).says("WA").never_says("\x1b").never_says("\u{fffd}");
        assert!(ran.stdout.to_lowercase().contains(shown), "{ran:?}");
    }
}

#[test]
fn line_endings_do_not_matter_either_way() {
    let task = one_test(ROOMY);
    expect(&task, "", &[("crlf.sh", "#!/bin/sh\nprintf '3\\r\\n'\n", "OK")]);
    task.write("sum.sh", "#!/bin/sh\nprintf '3\\r\\n'\n");
    expect(&task, "", &[("lf.sh", "#!/bin/sh\necho 3\n", "OK")]);
    assert_eq!(task.read("tests-data/out/sum1a.out"), "3\r\n");
}

#[test]
fn a_group_and_a_language_have_their_own_limits() {
    needs!("gcc");
    let task = one_test("time = \"200ms\"\nmemory = \"16MiB\"");
    task.change("points = 100", "points = 50\ninclude = []").add(
        "[[subtask]]\npoints = 50\ninclude = []\nlimits = { time = \"5s\", memory = \"64MiB\" }\n\
         tests = [{ text = \"3 4\\n\" }]",
    );
    task.write("../slow.c", in_c("spin_until(300); right();"));
    task.write("../fat.c", in_c("fill(malloc(24 * MIB), 24 * MIB); right();"));
    let both = || ["../slow.c", "../fat.c"].map(|program| verdicts(&task.grade(program)));
    assert_eq!(both(), ["TLE OK", "MLE OK"]);
    task.add("[limits.language.cpp]\ntime = \"5s\"\n[limits.language.c]\nmemory = \"20MiB\"");
    assert_eq!(both(), ["TLE OK", "MLE MLE"]);
    task.add("time = \"5s\"");
    assert_eq!(both()[0], "OK OK");
}
