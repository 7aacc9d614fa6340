//! Interactive tasks, several runs and several copies.

mod blame;
mod copies;
mod runs;

use crate::support::harness::{Ran, Task, verdicts};

const PACKAGE: &str = r#"format = 1

[task]
id = "ask"

[limits]
time = "1s"
memory = "64MiB"

[input]
format = "n"

[[subtask]]
points = 100
include = []
tests = [{ text = "21\n" }]
"#;

const PROTOCOLS: [&str; 4] = ["testlib", "sinol", "kattis", "cms"];

/// The interactor's `body` has the test `$n` and its own arguments. It hears the solution on descriptor 3
/// and speaks on 4, and ends with `accept`, `reject` or `share PERCENT`.
fn interactive(protocol: &str, body: &str) -> Task {
    let [begin, accept, reject, share] = match protocol {
        "testlib" => [
            "read n <$1; said=$2; shift 3; exec 3<&0 4>&1",
            "exit 0",
            "echo wrong answer not so >&2; exit 1",
            "echo points 0.$1 >&2; exit 7",
        ],
        "kattis" => [
            "read n <$1; folder=$3; shift 3; exec 3<&0 4>&1",
            "exit 42",
            "echo not so >${folder}judgemessage.txt; exit 43",
            "echo 0.$1 >${folder}score_multiplier.txt; exit 42",
        ],
        "sinol" => {
            ["read n; shift $((1 + 2 * $1))", "echo OK", "echo WRONG; echo not so", "echo OK; echo; echo $1"]
        }
        _ => ["read n; exec 4>$2 3<$1; shift 2", "echo 1", "echo 0; echo not so >&2", "echo 0.$1"],
    };
    let verdicts = format!(
        "accept() {{ {accept}; exit; }}\nreject() {{ {reject}; exit; }}\nshare() {{ {share}; exit; }}"
    );
    let task = Task::empty();
    task.write("package.toml", PACKAGE)
        .write("talk.sh", format!("#!/bin/sh\n{verdicts}\n{begin}\n{body}\n"))
        .add(&format!("[interactor]\npath = \"talk.sh\"\nprotocol = \"{protocol}\""));
    task
}

const ASKS_FOR_DOUBLE: &str = "echo $n >&4; read got <&3; [ \"$got\" = $((2 * n)) ] && accept; reject";
const DOUBLES: &str = "read n; echo $((2 * n))";

fn grade(task: &Task, script: &str) -> Ran {
    task.write("../try.sh", format!("#!/bin/sh\n{script}\n")).run("grade --json ../try.sh")
}

#[track_caller]
fn verdict(task: &Task, script: &str) -> String {
    verdicts(&grade(task, script).result())
}

/// Writes `../try.c`, whose `body` has the first number that it was told as `n`.
fn write_c(task: &Task, body: &str) {
    let includes =
        ["fcntl", "stdio", "stdlib", "unistd"].map(|name| format!("#include <{name}.h>\n")).concat();
    let begin = "int n; setbuf(stdout, NULL); if (scanf(\"%d\", &n) != 1) return 9;";
    task.write("../try.c", format!("{includes}int main(int count, char **words) {{ {begin} {body} }}\n"));
}

#[test]
fn each_protocol_accepts_rejects_and_gives_each_subtask_its_share() {
    for protocol in PROTOCOLS {
        let task = interactive(
            protocol,
            &ASKS_FOR_DOUBLE.replace("; reject", "; [ \"$got\" = $n ] && share $1; reject"),
        );
        task.change("points = 100", "points = 40\ninteractor_args = \"25\"").add(
            "[[subtask]]\npoints = 60\ninclude = []\ninteractor_args = \"50\"\ntests = [{ text = \"4\\n\" }]",
        );
        assert_eq!(grade(&task, DOUBLES).succeeds().result()["points"], 100, "{protocol}");
        let near = grade(&task, "read n; echo $n").exits(1).result();
        assert_eq!((verdicts(&near), &near["points"]), ("PARTIAL PARTIAL".into(), &40.into()), "{protocol}");
        let wrong = grade(&task, "echo 0").exits(1).result();
        assert_eq!(
            (verdicts(&wrong), &wrong["tests"][0]["message"]),
            ("WA WA".into(), &"not so".into()),
            "{protocol}"
        );
    }
}

#[test]
fn check_needs_no_reference() {
    let task = interactive("kattis", ASKS_FOR_DOUBLE);
    task.write("right.sh", format!("#!/bin/sh\n{DOUBLES}\n")).write("wrong.sh", "#!/bin/sh\necho 1\n");
    task.add("[[solution]]\npath = \"right.sh\"\n[[solution]]\npath = \"wrong.sh\"\npasses = []");
    task.run("check").succeeds();
    assert!(task.has("tests-data/in/ask1a.in") && !task.has("tests-data/out/ask1a.out"));
}

#[test]
fn an_interactor_gets_the_answer_that_a_test_has() {
    for (protocol, script) in [
        ("testlib", "read wanted <$3; read got; [ $got = $wanted ]"),
        ("kattis", "read wanted <$2; read got; exit $((got == wanted ? 42 : 43))"),
    ] {
        let task = interactive(protocol, "");
        task.write("talk.sh", format!("#!/bin/sh\n{script}\n"))
            .change("\"21\\n\"", "\"21\\n\", answer = \"5\"");
        assert_eq!([verdict(&task, "echo 5"), verdict(&task, "echo 6")], ["OK", "WA"], "{protocol}");
    }
}

fn with_checker(body: &str) -> Task {
    let task = interactive("testlib", body);
    task.write("check.sh", "#!/bin/sh\nread n <$1; read got <$2; [ \"$got\" = $((2 * n)) ]\n")
        .add("[checker]\npath = \"check.sh\"\nprotocol = \"testlib\"");
    task
}

#[test]
fn a_checker_reads_what_a_testlib_interactor_wrote_and_cannot_raise_its_score() {
    let task =
        with_checker("echo $n >&4; read got slowly <&3; echo $got >$said; [ $slowly ] && share 30; accept");
    assert_eq!([verdict(&task, DOUBLES), verdict(&task, "echo 5")], ["OK", "WA"]);
    assert_eq!(grade(&task, "echo 42 slowly").result()["points"], 30);
    assert_eq!(verdict(&task, "echo 5 slowly"), "WA");
}

#[test]
fn a_checkers_test_needs_no_answer_in_an_interactive_task() {
    let task = with_checker("echo $n >&4; read got <&3; echo $got >$said; accept");
    task.write("right.sh", format!("#!/bin/sh\n{DOUBLES}\n")).add("[[solution]]\npath = \"right.sh\"");
    task.add("[[checker.test]]\ninput = \"2\"\noutput = \"4\"\nverdict = \"OK\"").run("check").succeeds();
}

#[test]
fn a_transcript_shows_the_exchange_in_order() {
    for protocol in PROTOCOLS {
        let task = interactive(protocol, "echo $n >&4; read got <&3; echo more >&4; read got <&3; accept");
        task.write("../try.sh", format!("#!/bin/sh\n{DOUBLES}; read more; printf done\n"));
        let ran = task.run("run ../try.sh ask1a --transcript").succeeds();
        assert!(ran.stdout.starts_with("< 21\n> 42\n< more\n> done\n"), "{protocol}: {ran:?}");
    }
}

#[test]
fn much_unread_text_blocks_neither_side() {
    needs!("gcc");
    let floods = "head -c 3000000 /dev/zero >&4; accept";
    assert_eq!(verdict(&interactive("testlib", floods), "true"), "OK");
    let task = interactive("sinol", ASKS_FOR_DOUBLE);
    write_c(&task, r#"printf("42\n"); for (int i = 0; i < 3000; i++) printf("%999d\n", i);"#);
    assert_eq!(verdicts(&task.grade("../try.c")), "OK");
}

#[test]
fn a_solution_sees_the_end_of_its_input_when_the_interactor_closes_it() {
    for protocol in ["testlib", "sinol", "kattis"] {
        let closes = if protocol == "sinol" { "exec 4>&-" } else { "exec 4>&- >&-" };
        let task =
            interactive(protocol, &ASKS_FOR_DOUBLE.replace("read got", &format!("{closes}; read got")));
        assert_eq!(verdict(&task, "while read n; do last=$n; done; echo $((2 * last))"), "OK", "{protocol}");
    }
}
