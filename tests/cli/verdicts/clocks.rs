//! The close-call repeat, waiting on a busy machine, and the instruction clock.

use std::process::Command;

use serde_json::Value;

use crate::support::harness::Ran;
use crate::verdicts::{expect, one_test};

fn time_ms(result: &Value) -> u64 {
    result["tests"][0]["time_ms"].as_u64().unwrap()
}

#[test]
fn a_close_call_is_repeated_and_the_repeat_counts() {
    needs!("gcc");
    let task = one_test("time = \"1s\"\nmemory = \"64MiB\"");
    // Only an unconfined program can count its runs.
    for (first_ms, verdict, runs) in [(1010, "OK", 2), (500, "OK", 1), (5000, "TLE", 1)] {
        let tally = format!("../tally{first_ms}");
        let body = format!(
            "FILE *f = fopen({:?}, \"a\"); fputc('x', f); fflush(f); if (ftell(f) == 1) spin_until({first_ms}); right();",
            task.path(&tally)
        );
        let result = &expect(&task, "--no-sandbox", &[("close.c", &body, verdict)])[0];
        assert_eq!(task.read(&tally).len(), runs, "{result}");
        assert_eq!(time_ms(result) < 400, runs == 2, "{result}");
    }
}

/// Holds `command` to one core, which it must share with its own jobs.
fn on_one_core(command: &Command) -> Command {
    let allowed = rustix::thread::sched_getaffinity(None).unwrap();
    let core = (0..rustix::thread::CpuSet::MAX_CPU).find(|&core| allowed.is_set(core)).unwrap();
    let mut held = Command::new("taskset");
    held.args(["-c", &core.to_string()]).arg(command.get_program()).args(command.get_args());
    held.current_dir(command.get_current_dir().unwrap());
    held
}

#[test]
fn waiting_for_a_core_is_not_sleeping() {
    needs!("gcc", "taskset");
    let task = one_test("time = \"200ms\"\nmemory = \"64MiB\"");
    let tests: Vec<_> = (0..10).map(|a| format!("{{ text = \"{a} 2\\n\" }}")).collect();
    task.change("{ text = \"1 2\\n\" }", &tests.join(", "));
    let programs = [
        "spin_until(130); right();",
        "void *work(void *_) { spin_until(clock() / 1000 + 10); return 0; } @ \
         while (clock() < 120000) pthread_join(start(work), 0); right();",
        // Each of these calls waits for the launcher, which waits for the core too.
        "while (clock() < 120000) { fcntl(0, F_GETFD); spin_until(clock() / 1000 + 1); } right();",
    ];
    for body in programs {
        task.write("../patient.c", super::in_c(body));
        let mut command = on_one_core(&task.command("grade --json --all-tests -j 10 ../patient.c"));
        let result = Ran::of(&mut command).result();
        assert_eq!(result["points"], 100, "{body}\n{result}");
    }
}

#[test]
fn a_compiler_that_waits_for_a_core_is_not_out_of_time() {
    needs!("gcc", "taskset");
    let task = one_test(super::ROOMY);
    // Like gcc, it leaves the work to a child.
    let compiler = "#!/bin/sh\n[ $1 = --version ] && exit 1\n\"$(dirname \"$0\")/work\" </dev/null\nexit 0\n";
    task.write("../tools/bin/slowc", compiler).write("../work.c", super::in_c("spin_until(300);"));
    let mut gcc = Command::new("gcc");
    Ran::of(gcc.arg(task.path("../work.c")).arg("-o").arg(task.path("../tools/bin/work"))).succeeds();
    task.add(&format!(
        "[limits.compile]\ntime = \"1500ms\"\n[languages.slow]\nextensions = [\"slow\"]\ncompiler = {:?}\n\
         compile = \"{{compiler}} {{source}}\"\nrun = \"/bin/sh {{source}}\"",
        task.path("../tools/bin/slowc")
    ));
    let mut command = on_one_core(&task.command("grade --json -j 8"));
    for index in 0..8 {
        task.write(&format!("../{index}.slow"), format!("echo 3 # {index}\n"));
        command.arg(format!("../{index}.slow"));
    }
    for result in Ran::of(&mut command).json()["results"].as_array().unwrap() {
        assert_eq!(super::mismatch(result, "OK"), None);
    }
}

/// Two instructions a turn, so a million turns are a millisecond.
#[cfg(target_arch = "x86_64")]
fn counting(ms: u64) -> String {
    format!("long n = {ms}000000; asm volatile(\"1: dec %0; jnz 1b\" : \"+r\"(n)); right();")
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_instruction_clock_gives_the_same_time_twice_and_the_falling_score() {
    needs!("gcc", "valgrind");
    let task = one_test("time = \"100ms\"\nmemory = \"64MiB\"\nclock = \"instructions\"");
    task.change("points = 100", "points = 10").add("[scoring]\ntime = \"oi\"");
    let programs = [50, 59, 75, 100, 101].map(counting);
    let rows = [
        ("50.c", programs[0].as_str(), "OK"),
        ("59.c", &programs[1], "OK"),
        ("75.c", &programs[2], "OK"),
        ("100.c", &programs[3], "OK"),
        ("101.c", &programs[4], "TLE"),
    ];
    for _ in 0..2 {
        let results = expect(&task, "", &rows);
        let found: Vec<_> =
            results.iter().map(|result| (time_ms(result), result["points"].as_u64().unwrap())).collect();
        assert_eq!(found, [(50, 10), (59, 8), (75, 5), (100, 1), (101, 0)]);
        std::fs::remove_dir_all(task.path(".olympack")).unwrap();
    }
}

#[test]
fn the_instruction_clock_keeps_the_other_verdicts() {
    needs!("gcc", "valgrind");
    let task = one_test("time = \"100ms\"\nmemory = \"16MiB\"");
    let rows = [
        ("busy.c", "for (;;) zero = 0;", "TLE"),
        ("sleeps.c", "sleep(1000);", "TLE"),
        ("fat.c", "fill(malloc(32 * MIB), 32 * MIB); right();", "MLE"),
        ("null.c", "*(volatile int *)zero = 1;", "RE SIGSEGV"),
        ("forks.c", "fork();", "RV"),
        ("thread.c", "void *work(void *_) { right(); return 0; } @ pthread_join(start(work), 0);", "OK"),
        (
            "deep.c",
            "long down(long n) { volatile long x = 0; return n ? down(n - 1) + x : 0; } @ a += down(300000); right();",
            "OK",
        ),
        ("script.sh", "#!/bin/sh\necho 3\n", "OK"),
    ];
    let results = expect(&task, "--clock instructions", &rows);
    assert_eq!(time_ms(&results[0]), 110);
}
