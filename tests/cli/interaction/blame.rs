//! Who is blamed when a side quits, crashes or hangs.

use crate::interaction::{ASKS_FOR_DOUBLE, DOUBLES, PROTOCOLS, grade, interactive, verdict, write_c};
use crate::support::harness::{Task, verdicts};

fn hurried(protocol: &str, body: &str) -> Task {
    let task = interactive(protocol, body);
    task.change("time = \"1s\"", "time = \"200ms\"");
    task
}

/// For cases that spend their time waiting.
fn in_each_protocol(case: impl Fn(&str) + Sync) {
    std::thread::scope(|scope| {
        for protocol in PROTOCOLS {
            scope.spawn(|| case(protocol));
        }
    });
}

#[test]
fn the_right_answer_does_not_excuse_what_follows() {
    needs!("gcc");
    for protocol in ["testlib", "sinol"] {
        let task = hurried(protocol, ASKS_FOR_DOUBLE);
        for (ending, expected) in [("abort();", "RE"), ("for (volatile int i;;) i = 0;", "TLE")] {
            write_c(&task, &format!("printf(\"42\\n\"); {ending}"));
            let result = task.grade("../try.c");
            assert_eq!((verdicts(&result), &result["points"]), (expected.into(), &0.into()), "{protocol}");
        }
    }
}

#[test]
fn a_rejection_stands_though_the_program_then_crashes_20_times_of_20() {
    needs!("gcc");
    for protocol in PROTOCOLS {
        let task = interactive(protocol, ASKS_FOR_DOUBLE);
        let tests: String = (1..=20).map(|n| format!("{{ text = \"{n}\\n\" }},")).collect();
        task.change("{ text = \"21\\n\" }", &tests);
        for waits in ["if (scanf(\"%d\", &n) != 1)", ""] {
            write_c(&task, &format!("printf(\"-1\\n\"); {waits} abort();"));
            assert_eq!(verdicts(&task.grade("--all-tests ../try.c")), ["WA"; 20].join(" "), "{protocol}");
        }
    }
}

#[test]
fn a_solution_that_stops_first_gets_its_own_verdict() {
    for protocol in PROTOCOLS {
        let task = hurried(protocol, ASKS_FOR_DOUBLE);
        let endings =
            ["exit 3", "read n; exit 3", "exit 0", "while :; do :; done", "echo 0; while :; do :; done"];
        assert_eq!(
            endings.map(|script| verdict(&task, script)),
            ["RE", "RE", "WA", "TLE", "WA"],
            "{protocol}"
        );
    }
}

#[test]
fn an_interactor_that_dies_of_a_solutions_crash_is_not_blamed() {
    let task = interactive("kattis", "echo $n >&4; read got <&3 || kill -ABRT $$; accept");
    assert_eq!(verdict(&task, "read n; exit 3"), "RE");
}

#[test]
fn a_deadlock_is_the_solutions_time() {
    in_each_protocol(|protocol| {
        assert_eq!(verdict(&hurried(protocol, ASKS_FOR_DOUBLE), "read n; read more"), "TLE", "{protocol}");
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_missing_flush_is_named_without_waiting_for_a_limit_that_would_outlast_this_test() {
    needs!("gcc");
    let forgets = "#include <stdio.h>\nint main(void) { int n; scanf(\"%d\", &n); printf(\"%d\\n\", 2 * n); scanf(\"%d\", &n); }";
    in_each_protocol(|protocol| {
        let task = interactive(protocol, ASKS_FOR_DOUBLE);
        task.change("time = \"1s\"", "time = \"600s\"").write("forgets.c", forgets);
        task.add("[[solution]]\npath = \"forgets.c\"");
        task.run("check").exits(1).says("gets TLE on ask1a").says("does it flush its output");
        task.run("run forgets.c 1a --transcript").exits(1).says("< 21").says("does it flush its output");
    });
}

#[test]
fn a_pause_is_no_deadlock_though_the_program_is_reading_too() {
    needs!("gcc");
    let task = interactive("testlib", ASKS_FOR_DOUBLE);
    task.change("time = \"1s\"", "time = \"60s\"");
    let begin = "#include <pthread.h>\n#include <unistd.h>\n\
                 void answer(void) { write(1, \"42\\n\", 3); _exit(0); }\n\
                 void *later(void *unused) { usleep(300000); answer(); }\n";
    for pause in ["later(0);", "pthread_t other; pthread_create(&other, 0, later, 0);"] {
        let reads = "char byte; while (read(0, &byte, 1) > 0);";
        task.write("../try.c", format!("{begin}int main(void) {{ {pause} {reads} }}"));
        assert_eq!(verdicts(&task.grade("../try.c")), "OK", "{pause}");
    }
    // The interactor hears from a child of its own.
    let task =
        interactive("testlib", "(sleep 0.3; echo $n >&4) & read got <&3; [ $got = 42 ] && accept; reject");
    assert_eq!(verdict(task.change("time = \"1s\"", "time = \"60s\""), DOUBLES), "OK");
}

#[test]
fn an_interactor_that_gives_no_verdict_is_the_packages_fault() {
    let crashes = PROTOCOLS.map(|protocol| (protocol, "kill -SEGV $$", "SIGSEGV"));
    for (protocol, body, complaint) in crashes.into_iter().chain([
        ("testlib", "exit 3", "the jury's own files are wrong"),
        ("kattis", "exit 0", "exit code 0"),
        ("sinol", "exit 0", "printed no verdict"),
        ("sinol", "share 200", "above the full score"),
        ("cms", "echo fine", "not a number"),
    ]) {
        // The solution fails too, but only because it was left alone.
        let ran = grade(&interactive(protocol, body), "read n || exit 1").exits(2);
        ran.says("the interactor talk.sh").says(complaint).says("package's fault");
    }
}

#[test]
fn an_interactor_that_spins_is_the_packages_fault() {
    for body in ["while :; do :; done", "echo $n >&4; read got <&3; while :; do :; done"] {
        let task = hurried("testlib", body);
        task.add("[limits.tools]\ntime = \"300ms\"");
        grade(&task, DOUBLES).exits(2).says("the interactor talk.sh").says("package's fault");
    }
}

#[test]
fn an_interactor_that_sleeps_for_ever_is_the_packages_fault() {
    in_each_protocol(|protocol| {
        let first = if matches!(protocol, "testlib" | "cms") { "" } else { "echo $n >&4; read got <&3;" };
        let task = hurried(protocol, &format!("{first} exec sleep 100"));
        grade(&task, DOUBLES).exits(2).says("the interactor talk.sh hangs");
    });
}

#[test]
fn a_slow_interactor_costs_the_solution_nothing() {
    needs!("gcc");
    let task = hurried("testlib", "");
    let works = "while (clock() < 2 * CLOCKS_PER_SEC) for (volatile int i = 0; i < 99999; i++);";
    let talks = "int got; puts(\"21\"); fflush(stdout); return scanf(\"%d\", &got) != 1 || got != 42;";
    task.write(
        "talk.c",
        format!("#include <stdio.h>\n#include <time.h>\nint main(void) {{ {works} {talks} }}\n"),
    );
    assert_eq!(verdict(task.change("talk.sh", "talk.c"), DOUBLES), "OK");
}
