//! What the one search promises: guidance, the same result for a seed, and reports that are true.

use serde_json::json;

use crate::support::harness::{Task, sum_in_c};
use crate::support::hunting::{caught, numbers, with_attempt};
use crate::support::strengthening::bare;

fn with_wide_values(body: &str) -> Task {
    let task = with_attempt(body);
    task.change("a <= 1000\"", "a <= 1e9\"").change("b <= 1000\"", "b <= 1e9\"");
    task
}

#[test]
fn comparisons_lead_to_one_input_in_a_billion() {
    needs!("gcc");
    let task = with_wide_values(r#"printf("%ld\n", a + b + (a > 10 && 3 * a - b == 914273651));"#);
    let report = task.run("hunt try.c --subtask 2 --runs 6000 --seed 1 --json").exits(1).result();
    let [a, b] = numbers(&report["found"][0])[..] else { panic!("{report}") };
    assert_eq!(3 * a - b, 914273651);
}

#[test]
fn runs_and_a_seed_repeat_a_guided_hunt_with_any_number_of_jobs() {
    needs!("gcc");
    let task = with_wide_values(r#"printf("%ld\n", a + b + (a > 10 && a + b == 1234567891));"#);
    let hunt = |jobs| {
        task.run(&format!("hunt try.c --runs 6000 --seed 3 -j {jobs} --json")).exits(1).result()["found"]
            .take()
    };
    assert_eq!(hunt(1), hunt(5));
}

#[test]
fn runs_and_a_seed_repeat_what_strengthen_saves() {
    needs!("gcc");
    let saved = |arguments: &str| {
        let task = bare();
        task.run(&format!("strengthen --runs 200 --save {arguments}")).succeeds();
        task.read("package.toml")
    };
    let first = saved("--seed 1 -j 1");
    assert_eq!(first, saved("--seed 1 -j 4"));
    assert_ne!(first, saved("--seed 2 -j 4"));
}

#[test]
fn only_an_ordinary_run_accuses_a_program() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + !!getenv("OLYMPACK_SERVE"));"#);
    assert_eq!(
        task.run("hunt try.c --runs 700 --seed 1 --json").succeeds().result()["nothing_in"],
        json!([1, 2])
    );
}

#[test]
fn every_tiny_input_is_tried() {
    needs!("gcc");
    let task = bare();
    let only_one = "int v[4]; if (n == 2 && m == 2 && scanf(\"%d%d%d%d\", v, v + 1, v + 2, v + 3) == 4) { \
                    int h = v[0] + 3 * v[1] + 9 * v[2] + 27 * v[3]; \
                    for (int i = 0; i < 4; i++) if (v[i] > best) best = v[i]; \
                    best += h * 2654435761u % 1000003 == 48 * 2654435761u % 1000003; }";
    task.change("-50 <= a <= 50", "0 <= a <= 2")
        .write("try.c", crate::support::strengthening::program(only_one));
    let report = task.run("hunt try.c --subtask 1 --runs 6000 --seed 1 --json").exits(1).result();
    assert_eq!(report["found"][0]["input"], "2 2\n0 1\n2 1\n");
}

#[test]
fn a_listed_solution_is_hunted_where_it_passes() {
    needs!("gcc");
    let task = with_attempt(r#"printf("%ld\n", a + b + (a > 10 || b == 999));"#);
    task.add("[[solution]]\npath = \"try.c\"\npasses = [1]");
    let catch = caught(&task, "try.c --seed 1");
    assert_eq!((&catch["subtask"], numbers(&catch)), (&json!(1), vec![0, 999]));
}

/// Accepts any output that is as small as the answer. It blames the jury for a smaller one, and crashes on a negative one.
const MINIMISING_CHECKER: &str = "#!/bin/sh\nread got < \"$2\"\nread wanted < \"$3\"\n\
    [ \"$got\" -lt 0 ] && kill -ABRT $$\n[ \"$got\" -lt \"$wanted\" ] && exit 3\n[ \"$got\" -eq \"$wanted\" ]\n";

fn with_minimising_checker(body: &str) -> Task {
    let task = with_attempt(body);
    task.write("check.sh", MINIMISING_CHECKER).add("[checker]\npath = \"check.sh\"\nprotocol = \"testlib\"");
    task
}

#[test]
fn an_output_that_beats_the_answer_makes_the_reference_the_suspect() {
    needs!("gcc");
    let task = with_minimising_checker(r#"printf("%ld\n", a + b - (b >= 10));"#);
    let catch = caught(&task, "try.c --seed 1");
    assert_eq!((numbers(&catch), &catch["blames_reference"]), (vec![0, 10], &json!(true)));
    task.run("hunt try.c --seed 1").exits(1).says("the reference is the suspect");
}

#[test]
fn a_checker_that_crashes_is_shown_with_the_input_and_the_output() {
    needs!("gcc");
    let task = with_minimising_checker(r#"printf("%ld\n", b >= 10 ? -7 : a + b);"#);
    task.run("hunt try.c --seed 1").exits(2).says("the input is valid").says("the program printed `-7");
}

#[test]
fn a_checker_that_crashes_on_a_planted_bug_ends_no_search() {
    needs!("gcc");
    let task = with_minimising_checker("");
    task.write("sum.c", sum_in_c(r#"printf("%ld\n", a + b + 0 * (a - b));"#));
    task.run("strengthen --runs 60  --seed 1 --save")
        .succeeds()
        .says("planted in the reference printed `")
        .says("added ");
    task.run("mutate --runs 30 --seed 1").says("planted in the reference printed `").says("killed");
}

#[test]
fn a_mutant_that_is_slow_but_in_time_is_not_killed() {
    needs!("gcc");
    let task = Task::sum();
    let dawdles = "long wait = 300000;\n    wait = 0;\n    \
                   for (unsigned long start = clock(); clock() - start < wait;) {}\n    printf(\"%ld\\n\", a + b);";
    task.write("sum.c", format!("#include <time.h>\n{}", sum_in_c(dawdles)));
    let report = task.run("mutate --subtask 1 --runs 1 --seed 1 --json").json();
    let is_it = |mutant: &&serde_json::Value| {
        mutant["kind"] == "a dropped statement" && mutant["diff"].as_str().unwrap().contains("-    wait = 0;")
    };
    assert_eq!(report["mutants"].as_array().unwrap().iter().find(is_it).unwrap()["survives"], json!([1]));
}

#[test]
fn a_narrow_intermediate_value_gets_its_test() {
    needs!("gcc");
    // Only the product of a large `a` and a `b` in a narrow band passes 2^31, and no bound or shape is there.
    let program = |kind: &str| {
        sum_in_c(&format!(
            "long c = b > 400 && b < 420 ? b : 1;\n    {kind} p = a * c;\n    printf(\"%ld\\n\", a + b + (p < 0));"
        ))
    };
    let task = Task::sum();
    task.change("0 <= a <= 1000", "0 <= a <= 6e6")
        .write("sum.c", program("long"))
        .write("../narrow.c", program("int"));
    task.run("grade ../narrow.c").succeeds();
    task.run("strengthen --subtask 2 --runs 3000 --seed 1 --save").succeeds();
    task.run("grade ../narrow.c").exits(1);
}

#[test]
fn time_in_the_c_library_is_noticed() {
    needs!("gcc");
    let spins = "static char text[1 << 20]; memset(text, 'x', sizeof text - 1);\n    \
                 int is_it = a > 10 && a + b == 1234567891;\n    \
                 for (long i = 0; i < is_it * 2000000L; i++) b += !!strrchr(text + (i & 1), 'y');\n    \
                 printf(\"%ld\\n\", a + b);";
    assert_eq!(caught(&with_wide_values(spins), "try.c --subtask 2 --seed 1")["verdict"], "TLE");
}

#[test]
fn the_checker_is_asked_about_an_output_that_equals_the_answer() {
    needs!("gcc");
    let task = Task::sum();
    let checker = "#!/bin/sh\nread a b < \"$1\"\n[ $((b % 211)) != 97 ]\n";
    task.write("check.sh", checker).add("[checker]\npath = \"check.sh\"\nprotocol = \"testlib\"");
    assert_eq!(numbers(&caught(&task, "sum.c --seed 1"))[1] % 211, 97);
    task.run("strengthen --for 300s --seed 1").exits(1).says("the reference sum.c fails on a valid input");
}

#[test]
fn a_mutant_in_a_constructor_is_switched_on() {
    needs!("gcc");
    let task = Task::sum();
    let early = "long one;\n__attribute__((constructor)) void fill(void) {\n    one = 1;\n}\n";
    task.write("sum.c", early.to_owned() + &sum_in_c(r#"printf("%ld\n", one * (a + b));"#));
    let report = task.run("mutate --runs 1 --seed 1 --json").json();
    let early = report["mutants"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|own| own["diff"].as_str().unwrap().contains("-    one = 1;"));
    let statuses: Vec<_> = early.map(|own| &own["status"]).collect();
    assert!(!statuses.is_empty() && statuses.iter().all(|status| *status == "killed"), "{report}");
}

/// Were anything left of the run before, each served run would be a false alarm, and the comparison would go unseen.
#[test]
fn each_served_run_begins_afresh() {
    needs!("gcc");
    let body = "static long runs, seen[1 << 22], first = 1;\n    static _Thread_local long own;\n    \
                long *heap = calloc(40000, sizeof *heap);\n    \
                long left = runs++ + seen[1 << 21]++ + --first + own++ + heap[39000]++;\n    \
                __asm__ volatile(\"\" : : \"r\"(heap), \"r\"(seen) : \"memory\");\n    \
                printf(\"%ld\\n\", a + b + left + (a > 10 && a + b == 1234567891));";
    let task = with_wide_values(body);
    let report = task.run("hunt try.c --subtask 2 --runs 6000 --seed 1 --json").exits(1).result();
    assert_eq!(numbers(&report["found"][0]).iter().sum::<i64>(), 1234567891);
}

#[test]
fn no_test_is_saved_that_a_seldom_asked_validator_refuses() {
    needs!("gcc");
    let task = bare();
    task.write("valid.sh", "#!/bin/sh\n[ $(($(cksum | cut -d ' ' -f 1) % 8)) != 0 ]\n")
        .add("[validator]\npath = \"valid.sh\"\nprotocol = \"testlib\"");
    task.run("strengthen --subtask 1 --runs 1500 --seed 1 --save")
        .succeeds()
        .says("did not go to the validators");
    task.run("validate --subtask 1").succeeds();
}

#[test]
fn a_slow_generator_gets_few_of_the_runs() {
    needs!("gcc", "python3");
    let task = with_wide_values(r#"printf("%ld\n", a + b);"#);
    // Each of its runs is a failure, which a warning counts.
    task.write("slow.py", "raise SystemExit(1)\n")
        .add("[generators.slow]\npath = \"slow.py\"\nargs = \"{seed}\"");
    let said = task.run("hunt try.c --subtask 2 --runs 1000 --seed 1").succeeds().stderr;
    let count = said.split("failed all ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok());
    assert!(count.is_some_and(|count: u32| count < 80), "{said}");
}
