//! Checkers, validators and comparisons in each protocol.

mod own_tests;
mod validators;

use crate::support::checkers::{checked, doubling, grade, sayings, strict};
use crate::support::harness::verdicts;

const PROTOCOLS: [&str; 4] = ["testlib", "sinol", "kattis", "cms"];

#[test]
fn each_protocol_accepts_rejects_and_gives_each_subtask_its_share() {
    for protocol in PROTOCOLS {
        let [_, rejects, shares] = sayings(protocol);
        let task = strict(protocol, &format!("if [ \"$got\" = $n ]; then {shares}; else {rejects}; fi"));
        task.change("points = 40", "points = 40\nchecker_args = \"25\"")
            .change("points = 60", "points = 60\nchecker_args = [\"50\"]");
        let right = grade(&task, "$((n + n))").succeeds().result();
        assert_eq!((verdicts(&right), &right["points"]), ("OK OK".into(), &100.into()), "{protocol}");
        let near = grade(&task, "$n").exits(1).result();
        assert_eq!((verdicts(&near), &near["points"]), ("PARTIAL PARTIAL".into(), &40.into()), "{protocol}");
        let wrong = grade(&task, "7").exits(1).result();
        assert_eq!((verdicts(&wrong), &wrong["points"]), ("WA WA".into(), &0.into()), "{protocol}");
        assert_eq!(wrong["tests"][0]["message"], "too odd", "{protocol}");
    }
}

#[test]
fn scores_are_read_on_each_protocols_scale() {
    for (protocol, settings, says, points) in [
        ("testlib", "", "echo 'partially correct (3) near' >&2; exit 3", 3.0),
        ("testlib", "", "echo 'partially correct (0) far' >&2; exit 0", 0.0),
        ("testlib", "", "echo 'partially correct (30) near' >&2; exit 80", 30.0),
        ("testlib", "full_score = 20", "echo points 5 >&2; exit 7", 25.0),
        ("testlib", "", "echo wrong output format >&2; exit 2", 0.0),
        // A comment may quote an output that looks like a verdict.
        ("testlib", "", "printf 'wrong answer found:\\npartially correct (100)\\n' >&2; exit 1", 0.0),
        ("testlib", "", "printf 'wrong answer found:\\npartially correct (1)\\n' >&2; exit 1", 0.0),
        ("testlib", "", "printf 'points 0.1 found:\\npoints 1\\n' >&2; exit 7", 10.0),
        ("sinol", "", "printf 'OK\\n\\n100/8\\n'", 12.5),
        ("sinol", "", "printf 'OK\\r\\n'", 0.0),
        ("sinol", "", "true", 0.0),
        ("sinol", "", "printf 'OK\\n%090000d\\n50\\n' 1", 50.0),
        ("kattis", "", "echo 10 >${folder}score.txt; exit 42", 20.0),
        ("kattis", "full_score = 50", "echo 10 >${folder}score.txt; exit 42", 20.0),
        ("cms", "", "echo 2.5e-01", 25.0),
        ("cms", "", "echo -0.000000", 0.0),
    ] {
        let result = grade(strict(protocol, says).add(settings), "0").exits(1).result();
        assert_eq!(result["points"].as_f64(), Some(points), "{says}");
    }
}

#[test]
fn a_checker_that_gives_no_verdict_is_the_packages_fault() {
    let crashes = PROTOCOLS.map(|protocol| (protocol, "kill -SEGV $$", "SIGSEGV"));
    for (protocol, says, complaint) in crashes.into_iter().chain([
        ("testlib", "echo FAIL >&2; exit 3", "the jury's own files are wrong"),
        ("testlib", "exit 99", "exit code 99"),
        ("testlib", "echo points 30 >&2; exit 7", "`full_score` in [checker]"),
        ("testlib", "echo points many >&2; exit 7", "not a number"),
        ("sinol", "echo OK; exit 2", "exit code 2"),
        ("sinol", "printf 'OK\\n\\n-5\\n'", "negative score -5"),
        ("sinol", "printf 'OK\\n\\n101\\n'", "above the full score"),
        ("sinol", "printf 'OK\\n\\n1/0\\n'", "not a number"),
        ("kattis", "exit 0", "exit code 0"),
        ("kattis", "echo 61 >${folder}score.txt; exit 42", "61"),
        ("kattis", "cd $folder; echo 1 >score.txt; echo 1 >score_multiplier.txt; exit 42", "wrote both"),
        ("cms", "echo nan", "not a number"),
        ("cms", "true", "not a number"),
        ("cms", "echo 1e999999999", "1e999999999"),
        ("cms", "echo 1; exit 1", "exit code 1"),
    ]) {
        grade(&strict(protocol, says), "0")
            .exits(2)
            .says(complaint)
            .says("package's fault")
            .never_says("\"WA\"");
    }
}

#[test]
fn a_checker_that_hangs_is_stopped_and_blamed() {
    for hangs in ["while :; do :; done", "exec sleep 100"] {
        let task = strict("testlib", hangs);
        task.add("[limits.tools]\ntime = \"300ms\"");
        grade(&task, "0").exits(2).says("the checker check.sh").says("[limits.tools]");
    }
}

#[test]
fn a_python_checkers_exception_is_no_rejection() {
    needs!("python3");
    let task = doubling();
    task.write(
        "check.py",
        "import sys\nsys.exit(int(open(sys.argv[2]).read()) != int(open(sys.argv[3]).read()))\n",
    )
    .add("[checker]\npath = \"check.py\"\nprotocol = \"testlib\"");
    assert_eq!(verdicts(&grade(&task, "7").result()), "WA WA");
    grade(&task, "seven").exits(2).says("uncaught exception");
}

#[test]
fn three_faults_of_a_checker_have_three_messages() {
    let crashing = strict("sinol", "[ -n \"$got\" ] || kill -SEGV $$; echo WRONG");
    crashing.run("check").exits(2).says("an empty output").says("SIGSEGV").says("package's fault");
    checked("cms", "echo -1").run("check").exits(2).says("negative score").says("package's fault");
    let rejecting = checked("sinol", "echo WRONG");
    rejecting.run("check").exits(2).says("reference").says("checker");
    grade(&rejecting, "$((n + n))").exits(2).says("reference");
}

#[test]
fn testlib_may_take_an_argument_for_its_report_file() {
    let reports = "echo 0.5 near >\"$1\"; echo See file to check exit message >&2; exit 7";
    let task = strict("testlib", reports);
    task.add("args = [\"words.txt\"]\nneeds = [\"words.txt\"]").write("words.txt", "mine\n");
    let result = grade(&task, "0").result();
    assert_eq!((&result["points"], &result["tests"][0]["message"]), (&50.into(), &"near".into()));
    assert_eq!(task.read("words.txt"), "mine\n");
    let task = strict("testlib", &format!(": 'quitf(_pc(1))'; {reports}"));
    grade(task.add("args = [\"1000\"]"), "0").exits(2).says("report file");
}
