//! Generators come along, and their commands stand for the tests that they reproduce.

use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};
use crate::support::importing::kattis::LIMITS;
use crate::support::importing::{imported, original, points};

const PAIR: &str = "#!/bin/sh\necho $1 $2\n";
const CMS: &str = "name: add\ntime_limit: 1\nmemory_limit: 64\ninfile: \"\"\noutfile: \"\"\n";

/// A full package. Each test is its command and its input.
fn polygon(generator: &str, tests: &[(&str, &str)]) -> Task {
    let listed: String = tests.iter().map(|(command, _)| format!("<test cmd=\"{command}\"/>")).collect();
    let xml = format!(
        r#"<problem short-name="add"><judging><testset name="tests">
<time-limit>1000</time-limit><memory-limit>67108864</memory-limit><tests>{listed}</tests>
<input-path-pattern>tests/%d</input-path-pattern><answer-path-pattern>tests/%d.a</answer-path-pattern>
</testset></judging><files><executables><executable><source path="pair.sh"/></executable></executables></files></problem>"#
    );
    let task = original(&[("problem.xml", &xml), ("pair.sh", generator)]);
    for ((_, input), number) in tests.iter().zip(1..) {
        task.write(&format!("../original/tests/{number}"), input);
        task.write(&format!("../original/tests/{number}.a"), format!("answer {number}\n"));
    }
    task
}

#[test]
fn a_command_that_reproduces_its_test_replaces_the_file_and_keeps_the_answer() {
    let task = polygon(PAIR, &[("pair 2 2", "2 2\r\n"), ("pair 70 5", "70 5\n")]);
    task.run("import ../original .").succeeds().never_says("files stand");
    assert!(task.read("package.toml").contains("run = \"pair 70 5\""));
    assert!(!task.has("tests-data/manual/02.in") && !task.has(".olympack"));
    task.run("build").succeeds();
    assert_eq!(task.read("tests-data/in/add1b.in"), "70 5\n");
    assert_eq!(task.read("tests-data/out/add1b.out"), "answer 2\n");
}

#[test]
fn the_files_stay_if_a_command_misses_or_fails_or_is_not_run() {
    let cases = [
        (PAIR, "", "does not reproduce tests-data/manual/02.in"),
        ("#!/bin/sh\nexit 3\n", "", "exit code 3"),
        ("#!/bin/sh\nod -An -N8 -tx8 /dev/urandom\n", "", "different bytes on a second run"),
        (PAIR, "--skip generators", "imported"),
    ];
    for (generator, option, reason) in cases {
        let task = polygon(generator, &[("pair 2 2", "2 2\n"), ("pair 70 5", "70 6\n")]);
        task.run(&format!("import ../original . {option}")).succeeds().says(reason);
        let manifest = task.read("package.toml");
        assert!(manifest.contains("# made by: pair 70 5\n") && !manifest.contains("run ="), "{manifest}");
        assert_eq!(task.read("programs/pair.sh"), generator);
        task.run("build").succeeds();
        assert_eq!(task.read("tests-data/in/add1b.in"), "70 6\n");
    }
}

#[test]
fn a_generator_and_the_script_that_calls_it_are_confined() {
    needs!("bash", "md5sum");
    let task =
        original(&[("problem.yaml", LIMITS), ("data/secret/a.in", "2 2\n"), ("data/secret/a.ans", "4\n")]);
    let touch = format!("touch '{}'\n", task.path("../escaped").display());
    task.write("../original/data/pair.sh", format!("#!/bin/sh\n{touch}echo $1 $2\n"));
    task.write(
        "../original/data/generator.sh",
        format!("{touch}. ../../gen.sh\ncompile pair.sh\ntc a pair 2 2\n"),
    );
    task.run("import ../original .").succeeds();
    assert!(task.read("package.toml").contains("run = \"pair 2 2 ") && !task.has("../escaped"));
}

fn olympiad(script: &str) -> Task {
    original(&[
        ("problem.yaml", &format!("type: scoring\n{LIMITS}")),
        (
            "data/generator.sh",
            &format!(". ../../testdata_tools/gen.sh\nuse_solution a.c\ncompile pair.sh\n{script}"),
        ),
        ("data/pair.sh", PAIR),
        ("manual/nine.in", "9 1\n"),
        ("input_validators/most.ctd", "INT(0, 99) SPACE INT(0, 99) NEWLINE"),
        ("submissions/accepted/a.c", &sum_in_c(PRINTS_SUM)),
    ])
}

#[test]
fn a_script_of_testdata_tools_makes_the_tests_that_are_not_shipped() {
    needs!("bash", "md5sum", "gcc", "python3");
    let task = olympiad(
        "group g1 30\nfor n in 2 3; do tc abc$n pair $n $n; done\ntg_manual ../manual\n\
         group g2 70\ninclude_group g1\ntc abc pair 70 5\n",
    );
    task.run("import ../original .").succeeds().says("made as data/generator.sh says");
    // The MD5 hash of `abc` starts with 900150.
    assert!(task.read("package.toml").contains(&format!("pair 70 5 {}\"", 0x900150)));
    assert_eq!(points(&task), [100, 30, 0]);
    assert_eq!(task.read("tests-data/in/original1c.in"), "9 1\n");
}

#[test]
fn a_script_that_does_more_than_is_understood_stops_such_an_import() {
    needs!("bash", "md5sum");
    let task = olympiad("group g1 100\ntc a pair 2 2\nadd_program other ./other\ntc b other\n");
    task.run("import ../original .").exits(2).says("`add_program other ./other` fails here");
}

#[test]
fn generators_yaml_gives_commands_seeds_and_the_searchs_arguments() {
    needs!("gcc", "python3");
    let plan = "data:\n  secret:\n    data:\n      - typed: {in: 2 2}\n      - copied: {copy: nine}\n      \
        - counted: {generate: 'pair.sh {count} 5', count: [70, 80]}\n      - seeded: pair.sh 1 1 {seed}\n";
    let files = [
        ("problem.yaml", LIMITS),
        ("generators/generators.yaml", plan),
        ("generators/pair.sh", PAIR),
        ("generators/nine.in", "9 1\n"),
        ("input_validators/any.ctd", "INT(0, 99) SPACE INT(0, 99) NEWLINE"),
        ("submissions/accepted/a.c", &sum_in_c(PRINTS_SUM)),
    ];
    let task = imported(&files);
    task.run("build").succeeds();
    let inputs =
        ["a", "b", "c", "d", "e"].map(|test| task.read(&format!("tests-data/in/original1{test}.in")));
    assert_eq!(inputs, ["2 2\n", "9 1\n", "70 5\n", "80 5\n", "1 1\n"]);

    let shipped = [("data/secret/5-seeded.in", "1 1\n"), ("data/secret/5-seeded.ans", "2\n")];
    let manifest = imported(&[&files[..], &shipped].concat()).read("package.toml");
    assert!(manifest.contains("run = \"pair 1 1 608032143\""), "{manifest}");
    assert!(manifest.contains("args = \"1 1 {seed}\"") && !manifest.contains("pair 70"), "{manifest}");

    let task = original(&[&files[..], &shipped, &[("generators/generators.yaml", "data: [")]].concat());
    task.run("import ../original .").succeeds().says("generators/generators.yaml is left out");
}

#[test]
fn a_cms_generator_may_be_a_link_to_echo() {
    let task = original(&[
        ("task.yaml", CMS),
        ("gen/GEN", "#ST: 100\n2 2\n"),
        ("input/input0.txt", "2 2\n"),
        ("output/output0.txt", "4\n"),
    ]);
    std::os::unix::fs::symlink("/bin/echo", task.path("../original/gen/generator.sh")).unwrap();
    task.run("import ../original .").succeeds();
    assert!(task.read("package.toml").contains("run = \"gen 2 2\""));
    task.run("build").succeeds();
}

#[test]
fn a_generator_in_python_2_is_run_with_it() {
    needs!("python2.7", "gcc");
    let task = imported(&[
        ("task.yaml", CMS),
        ("gen/GEN", "#ST: 100\n7\n"),
        ("gen/generator.py", "import sys\nprint int(sys.argv[1]) / 2, 1\n"),
        ("sol/solution.c", &sum_in_c(PRINTS_SUM)),
    ]);
    task.run("build").succeeds();
    assert_eq!(task.read("tests-data/in/add1a.in"), "3 1\n");
}
