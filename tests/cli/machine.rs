//! Trouble on the machine is never a result, and is never kept.

mod files;
pub mod outside;

use std::process::{Command, Stdio};

use rustix::process::Signal;

use crate::binary::{BINARY, wait_until};
use crate::machine::outside::{as_user, descendant_named, descendants, send};
use crate::support::harness::{PRINTS_SUM, Ran, Task, sum_in_c, verdicts};

fn start(task: &Task, arguments: &str) -> std::process::Child {
    task.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// It ends once the file `../signs/go` is there.
fn waiting_solution(task: &Task) {
    let go = task.write("../signs/wait", "").path("../signs/go");
    task.add(&format!("[languages.c]\nreads = [{:?}]", task.path("../signs")));
    let body = format!("while (access(\"{}\", F_OK)) usleep(2000);\n{PRINTS_SUM}", go.display());
    task.write("../waits.c", sum_in_c(&body));
}

#[test]
fn a_run_that_is_killed_from_outside_is_tried_again() {
    needs!("gcc");
    for (name, signal) in
        [("program", Signal::KILL), ("program", Signal::SEGV), ("pack-launcher", Signal::TERM)]
    {
        let task = Task::sum();
        waiting_solution(task.change("\"1s\"", "\"60s\""));
        task.run("build").succeeds();
        let grading = start(&task, "grade -j 1 --json ../waits.c");
        descendant_named(grading.id(), "program");
        let victim = descendant_named(grading.id(), name);
        send(victim, signal);
        wait_until("it is gone", || !descendants(grading.id()).contains(&victim));
        task.write("../signs/go", "");
        assert_eq!(Ran::after(grading).succeeds().result()["points"], 100, "{name}");
    }
}

#[test]
fn a_program_that_kills_itself_has_its_verdict() {
    needs!("gcc");
    let task = Task::sum();
    let timer =
        "timer_t timer; struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL};
        struct itimerspec soon = {.it_value.tv_nsec = 1};
        timer_create(CLOCK_MONOTONIC, &event, &timer); timer_settime(timer, 0, &soon, 0); pause();";
    for body in ["raise(SIGKILL);", "kill(getpid(), SIGTERM);", "raise(SIGXCPU);", "return 137;", timer] {
        task.write("../own.c", format!("#include <signal.h>\n#include <time.h>\n{}", sum_in_c(body)));
        assert!(verdicts(&task.grade("../own.c")).starts_with("RE RE"), "{body}");
    }
}

#[test]
fn a_suspended_job_loses_no_time() {
    needs!("gcc");
    let task = Task::sum();
    waiting_solution(&task);
    task.run("build").succeeds();
    let grading = start(&task, "grade -j 1 --json ../waits.c");
    descendant_named(grading.id(), "program");
    let all = descendants(grading.id());
    all.iter().for_each(|&pid| send(pid, Signal::STOP));
    std::thread::sleep(std::time::Duration::from_secs(4));
    all.iter().for_each(|&pid| send(pid, Signal::CONT));
    std::thread::sleep(std::time::Duration::from_millis(100));
    task.write("../signs/go", "");
    assert_eq!(verdicts(&Ran::after(grading).succeeds().result()), "OK OK OK OK OK");
}

/// With many short runs, some launcher is starting a program at each pause.
#[test]
fn a_pause_while_programs_start_costs_no_verdict() {
    needs!("gcc");
    let task = Task::empty();
    let tests: Vec<_> = (0..1500).map(|number| format!("{{ text = \"{number}\", answer = \"\" }}")).collect();
    let head = "format = 1\ntask.id = \"a\"\nlimits = { time = \"300ms\", memory = \"64MiB\" }";
    task.write(
        "package.toml",
        format!("{head}\nsubtask = [{{ points = 100, tests = [{}] }}]", tests.join(",")),
    );
    task.write("naps.c", "#include <unistd.h>\nint main(void) { usleep(12000); }\n");
    task.run("build").succeeds();
    let grading = start(&task, "grade -j 8 --json naps.c");
    descendant_named(grading.id(), "program");
    for _ in 0..4 {
        let all = descendants(grading.id());
        all.iter().for_each(|&pid| send(pid, Signal::STOP));
        std::thread::sleep(std::time::Duration::from_secs(1));
        all.iter().for_each(|&pid| send(pid, Signal::CONT));
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    assert_eq!(Ran::after(grading).succeeds().result()["points"], 100);
}

#[test]
fn an_interactor_that_naps_for_ever_is_blamed() {
    let task = Task::empty();
    task.write(
        "package.toml",
        r#"format = 1
task.id = "a"
limits = { time = "10s", memory = "64MiB", tools = { time = "500ms" } }
interactor = { path = "judge.sh", protocol = "testlib" }
subtask = [{ points = 100, tests = [{ text = "1" }] }]
"#,
    );
    task.write("judge.sh", "#!/bin/sh\nread line\nwhile :; do sleep 0.01; done\n")
        .write("say.sh", "#!/bin/sh\necho\n");
    task.run("grade say.sh").exits(2).says("the interactor judge.sh");
}

/// Its `gcc` is a script that does `first`, and then compiles.
fn with_compiler(first: &str) -> Task {
    let task = Task::sum();
    task.run("build").succeeds();
    task.write("../cc/bin/gcc", format!("#!/bin/sh\n{first}\nexec /usr/bin/gcc \"$@\"\n"));
    task.add(&format!("[languages.c]\ncompiler = \"{}\"", task.path("../cc/bin/gcc").display()));
    task.write("../subs/ann.c", sum_in_c(PRINTS_SUM) + "/* ann */\n");
    task
}

#[test]
fn a_compiler_that_the_machine_stops_gives_no_result() {
    needs!("gcc");
    let killed_child =
        "sh -c 'kill -9 $$'; echo 'gcc: fatal error: Killed signal terminated program cc1' >&2; exit 1";
    for (fault, cause) in [(killed_child, "killed from outside"), ("exit 1", "a c program that does nothing")]
    {
        let task =
            with_compiler(&format!("if [ $1 = solution.c -a -e \"${{0%/*}}/broken\" ]; then {fault}; fi"));
        task.write("../cc/bin/broken", "").run("contest ../subs --out ../out").exits(2).says(cause);
        assert!(task.read("../out/ranking.csv").contains("ann,,0"));
        std::fs::remove_file(task.path("../cc/bin/broken")).unwrap();
        task.run("contest ../subs --out ../out").succeeds();
        assert!(task.read("../out/ranking.csv").contains("ann,100,100"));
    }
}

#[test]
fn a_compile_that_fails_once_is_tried_again() {
    needs!("gcc");
    let task = with_compiler("if [ $1 = ann.c -a ! -e once ]; then : >once; exit 1; fi");
    assert_eq!(task.grade("../subs/ann.c")["points"], 100);
}

#[test]
fn doctor_finds_a_compiler_that_works_only_outside_the_sandbox() {
    needs!("gcc");
    let task = with_compiler("read word <\"${0%/*}/../settings\" || exit 1");
    task.write("../cc/settings", "word\n");
    task.run("grade ../subs/ann.c").exits(2).says("in the sandbox").says("`reads`");
    let compilers = task.run("doctor --json").json()["compilers"].take();
    let c = compilers.as_array().unwrap().iter().find(|compiler| compiler["name"] == "c").unwrap();
    assert_eq!(c["works"], false);
    task.add(&format!("reads = [\"{}\"]", task.path("../cc/settings").display()));
    task.run("grade ../subs/ann.c").succeeds();
}

#[test]
fn doctor_finds_a_valgrind_that_cannot_count() {
    needs!("gcc", "valgrind");
    let task = Task::sum();
    let clock = |command: &mut Command| Ran::of(command).json()["clocks"][1].take();
    assert_eq!(clock(&mut task.command("doctor --json"))["works"], true);
    task.write("../broken/bin/valgrind", "#!/bin/sh\n");
    for processor in ["amd64", "arm64"] {
        let tool = format!("../broken/libexec/valgrind/cachegrind-{processor}-linux");
        task.write(&tool, "#!/bin/sh\necho out of order >&2\nexit 3\n");
    }
    let path = format!("{}:/usr/bin:/bin", task.path("../broken/bin").display());
    // That launcher has no hardware counters, whatever the machine.
    let broken = clock(task.command("doctor --json").env("PATH", path).env("OLYMPACK_LAUNCHER", "portable"));
    assert_eq!(broken["works"], false);
    assert!(broken["detail"].as_str().unwrap().contains("out of order; reinstall valgrind"), "{broken}");
}

#[test]
fn a_runtime_that_cannot_start_is_not_the_solutions_fault() {
    needs!("gcc");
    let task = Task::sum();
    let settings = task.write("../settings", "word\n").path("../settings");
    task.write(
        "../odd/bin/odd",
        format!("#!/bin/sh\nread word <{} || exit 3\n. \"$1\"\n", settings.display()),
    );
    let runtime = task.path("../odd/bin/odd");
    task.add(&format!(
        "[languages.odd]\nextensions = [\"odd\"]\ncompiler = \"{}\"\nrun = \"/bin/sh {{compiler}} {{source}}\"",
        runtime.display()
    ));
    task.write("../a.odd", "read a b\necho $((a + b))\n").write("../b.odd", "exit 3\n");
    task.run("grade ../a.odd").exits(2).says("does nothing ended with exit code 3");
    task.add(&format!("reads = [\"{}\"]", settings.display()));
    assert_eq!(
        (task.grade("../a.odd")["points"].take(), task.grade("../b.odd")["points"].take()),
        (100.into(), 0.into())
    );
}

#[test]
fn a_compiler_and_its_programs_find_the_library_path() {
    needs!("gcc");
    let task = Task::sum();
    task.write("../lib/add.c", "long add(long a, long b) { return a + b; }\n");
    let folder = task.path("../lib");
    Ran::of(Command::new("gcc").args(["-shared", "-fPIC", "add.c", "-o", "libadd.so"]).current_dir(&folder))
        .succeeds();
    task.add(&format!("[languages.c]\nflags = \"-L{} -ladd\"", folder.display()));
    task.write("../a.c", format!("long add(long, long);\n{}", sum_in_c(r#"printf("%ld\n", add(a, b));"#)));
    Ran::of(task.command("grade ../a.c").env("LD_LIBRARY_PATH", &folder)).succeeds();
}

#[test]
fn a_low_ulimit_is_named_and_blames_nobody() {
    needs!("gcc", "bash", "setpriv");
    let deep = "volatile char frame[20 << 20]; for (int i = sizeof frame; i--;) frame[i] = 1;";
    let wide = "volatile char *all = malloc(3000u << 20); all[0] = 1;";
    let writes = r#"static char all[3 << 20]; fwrite(all, 1, sizeof all, fopen("f", "w"));"#;
    for (limit, body) in [("-s 8192", deep), ("-v 2500000", wide), ("-f 2000", writes), ("-f 300", "")] {
        let task = Task::sum();
        task.write("../subs/ann.c", sum_in_c(&format!("{body}{PRINTS_SUM}"))).run("build").succeeds();
        let mut command = as_user(&task, "bash");
        command.args([
            "-c",
            &format!("ulimit {limit}; exec \"$0\" -j 1 contest ../subs --out ../out"),
            BINARY,
        ]);
        Ran::of(&mut command).exits(2).says(&format!("ulimit {}", &limit[..2]));
        task.run("contest ../subs --out ../out").succeeds();
        assert!(task.read("../out/ranking.csv").contains("ann,100,100"), "{limit}");
    }
}

#[test]
fn a_validator_that_could_not_do_its_job_has_refused_nothing() {
    needs!("gcc");
    for fault in ["exit 137", "no-such-command; exit", "kill -9 $$"] {
        let task = Task::sum();
        let broken = task.write("../broken", "").path("../broken");
        task.write("valid.sh", format!("#!/bin/sh\nif [ -e {} ]; then {fault}; fi\n", broken.display()));
        task.add("[validator]\npath = \"valid.sh\"").run("build").exits(2).says("valid.sh");
        std::fs::remove_file(broken).unwrap();
        task.run("build").succeeds();
    }
}

#[test]
fn a_zip_that_cannot_be_written_prints_only_our_error() {
    needs!("gcc", "bash");
    let task = Task::sum();
    task.exchange("export cms --out ../first.zip").succeeds();
    let line = "ulimit -f 0; exec \"$0\" export cms --out ../second.zip";
    let ran = Ran::of(Command::new("bash").args(["-c", line, BINARY]).current_dir(task.path("")));
    ran.exits(2).says("ulimit -f").never_says("ZipWriter");
}
