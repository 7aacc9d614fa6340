//! What running the real SIO2 and sinol-make has taught.

use std::process::Command;

use crate::exporting::{changes_points, compiled, undeclared};
use crate::support::exporting::files;
use crate::support::harness::{Ran, Task, sum_in_c};

/// Gives as many points as the output says, out of 150.
const OUT_OF_150: &str = "#include <stdio.h>\nint main(int argc, char **argv) { int got = 0, want = 0;\n\
    fscanf(fopen(argv[2], \"r\"), \"%d\", &got), fscanf(fopen(argv[3], \"r\"), \"%d\", &want);\n\
    return got == want ? 0 : (fprintf(stderr, \"points %d\", got), 7); }\n";

#[test]
fn a_percentage_fits_the_database_and_rounds_as_it_does_here() {
    needs!("g++");
    let task = undeclared();
    task.add("[checker]\npath = \"check.c\"\nprotocol = \"testlib\"\nfull_score = 150")
        .write("check.c", OUT_OF_150);
    task.change("points = 40", "points = 50").change("points = 60", "points = 30");
    assert!(changes_points(&task, "sinol --out ../out").contains("rounds partial points up"));
    let checker = compiled(&task, "../out/prog/sumchk.cpp");
    for score in 1..150u64 {
        task.write("../got", score.to_string()).write("../want", "0");
        let ran = Ran::of(
            Command::new(&checker).args(["../want", "../got", "../want"].map(|name| task.path(name))),
        );
        let percent = ran.stdout.lines().nth(2).unwrap();
        let (top, bottom) = percent.split_once('/').unwrap_or((percent, "1"));
        let [top, bottom] = [top, bottom].map(|number| f64::from(number.parse::<i32>().unwrap()));
        for points in [50, 30] {
            assert_eq!(
                (top / bottom / 100.0 * points as f64).ceil() as u64,
                (score * points).div_ceil(150),
                "{percent} of {points}"
            );
        }
    }
}

#[test]
fn expected_scores_are_observed_and_names_are_short() {
    needs!("gcc");
    let task = undeclared();
    let name = "a-solution-with-a-very-long-name.c";
    task.add(&format!("[[solution]]\npath = \"{name}\"\npasses = [1]"))
        .write(name, sum_in_c(r#"if (a > 500) abort(); printf("%ld\n", a > 10 ? 0 : a + b);"#));
    task.exchange("export sinol --out ../out").succeeds();
    let config = task.read("../out/config.yml").replace(['\n', ' '], "");
    let expected = "sumb1_a_solution_with_a_very.c:expected:0:points:0status:OK1:points:40status:OK2:points:0status:REpoints:40";
    assert!(config.contains(expected), "{config}");
    assert!(files(&task, "../out/prog").keys().all(|name| name.len() <= 30));
}

#[test]
fn the_tools_link_with_the_grader_and_nothing_warns() {
    needs!("g++");
    let task = Task::sum();
    let grader = "#include <cstdio>\nint add(long, long);\nint main() { long a, b; std::scanf(\"%ld %ld\", &a, &b); std::printf(\"%d\\n\", add(a, b)); }\n";
    task.change("path = \"sum.c\"", "path = \"sum.cpp\"")
        .add("[grader.cpp]\nfiles = [\"grader.cpp\"]\n[languages.cpp]\nflags = \"-O3 -static -std=c++20 -DZERO=0\"")
        .write("grader.cpp", grader)
        .write("sum.cpp", "int add(long a, long b) { int unused; return a + b + ZERO; }\n");
    assert_eq!(changes_points(&task, "sinol --out ../out"), "[]");
    let config = task.read("../out/config.yml");
    let listed = config.lines().find_map(|line| line.strip_prefix("  cpp: [")).unwrap().trim_end_matches(']');
    let extra: Vec<&str> = listed.split(", ").map(|word| word.trim_matches('"')).collect();
    for source in ["suminwer.cpp", "sum.cpp"] {
        let flags = [
            "-std=c++20",
            "-Wall",
            "-Wextra",
            "-Wconversion",
            "-Werror",
            source,
            "-o",
            source.trim_end_matches(".cpp"),
        ];
        Ran::of(Command::new("g++").args(flags).args(&extra).current_dir(task.path("../out/prog")))
            .succeeds();
    }
    for (program, output) in [("suminwer", "OK\n"), ("sum", "3\n")] {
        let input = std::fs::File::open(task.path("../out/in/sum0.in")).unwrap();
        assert_eq!(Ran::of(Command::new(task.path("../out/prog").join(program)).stdin(input)).stdout, output);
    }
}

#[test]
fn what_sio2_cannot_do_is_said() {
    needs!("gcc", "python3");
    let task = undeclared();
    task.change("path = \"sum.c\"", "path = \"sum.py\"")
        .write("sum.py", "print(sum(map(int, input().split())))\n");
    task.change("\"gen 2 2\"", "{ run = \"gen 2 2\", limits.time = \"3s\" }");
    task.exchange("export sinol --out ../out").succeeds().says("refuses sum.py").says("April 2026");
    assert!(task.read("../out/config.yml").contains("time_limits:\n  1a: 3000\n"));
    task.add("[interactor]\npath = \"talk.c\"\nprotocol = \"testlib\"")
        .write("talk.c", "int main(void) {}\n");
    assert!(changes_points(&task, "sinol --out ../out").contains("even if the solution then crashes"));
}
