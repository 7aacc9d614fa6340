//! Several copies of a solution at once.

use crate::interaction::{interactive, verdict, write_c};
use crate::support::harness::{Task, verdicts};

/// Tells copy 0 the number, passes its reply on to copy 1, and wants the number back.
fn relay(protocol: &str) -> Task {
    let begin = if protocol == "cms" { "exec 6>$4 5<$3" } else { "" };
    let task = interactive(protocol, "");
    let script = task.read("talk.sh").replace("; shift 2", "");
    let body =
        "echo $n >&4; read code <&3; echo $code >&6; read got <&5; [ \"$got\" = $n ] && accept; reject";
    task.write("talk.sh", format!("{script}{begin}\n{body}\n")).add("copies = 2");
    task
}

const ADDS_AND_SUBTRACTS: &str = "read n; echo $(($1 == 0 ? n + 5 : n - 5))";

#[test]
fn each_copy_knows_its_index_and_any_may_fail() {
    for protocol in ["sinol", "cms"] {
        let task = relay(protocol);
        let scripts = [
            ADDS_AND_SUBTRACTS,
            "read n; echo $((n + 5))",
            "read n; [ $1 = 0 ] && exit 3; echo $n",
            "read n; [ $1 = 1 ] && exit 3; echo $n",
            "read n; echo $n; exit $1",
            "[ $1 = 1 ] && exit 3; read n; echo $n",
        ];
        assert_eq!(
            scripts.map(|script| verdict(&task, script)),
            ["OK", "WA", "RE", "RE", "RE", "RE"],
            "{protocol}"
        );
    }
}

#[test]
fn a_transcript_names_the_copy() {
    let task = relay("sinol");
    task.write("../try.sh", format!("#!/bin/sh\n{ADDS_AND_SUBTRACTS}\n"));
    task.run("run ../try.sh ask1a --transcript").succeeds().says("0< 21\n0> 26\n1< 26\n1> 21\n");
}

#[test]
fn copies_share_no_file_and_no_descriptor() {
    needs!("gcc");
    for protocol in ["sinol", "cms"] {
        let task = relay(protocol);
        task.write("../note", "");
        for path in ["note", task.path("../note").to_str().unwrap()] {
            let body = format!(
                r#"int is_first = words[1][0] == '0';
                for (int other = 3; other < 64; other++) if (fcntl(other, F_GETFD) >= 0) return 5;
                FILE *note = fopen("{path}", is_first ? "w" : "r");
                if (note && is_first) fprintf(note, "%d\n", n), fclose(note);
                if (is_first || !note || fscanf(note, "%d", &n) != 1) n = 0;
                printf("%d\n", n);"#
            );
            write_c(&task, &body);
            let verdict = verdicts(&task.grade("../try.c"));
            assert!(verdict == "WA" || verdict == "RV", "{protocol}, {path}: {verdict}");
        }
        assert_eq!(task.read("../note"), "");
    }
}

#[test]
fn the_times_of_copies_add_up_only_with_cms() {
    needs!("gcc");
    for (protocol, expected) in [("sinol", "OK"), ("cms", "TLE")] {
        let task = relay(protocol);
        write_c(
            &task,
            r#"long clock(void); while (clock() < 600000) for (volatile int i = 0; i < 99999; i++); printf("%d\n", n);"#,
        );
        assert_eq!(verdicts(&task.grade("../try.c")), expected, "{protocol}");
    }
}

#[test]
fn a_cms_stub_may_open_its_pipes_by_name() {
    let task = relay("cms");
    task.add("pipe_args = true");
    assert_eq!(verdict(&task, "read n <$1; echo $(($3 == 0 ? n + 5 : n - 5)) >$2"), "OK");
}
