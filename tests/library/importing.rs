//! `import`, on small packages of each format.

mod accounting;
mod kattis;
mod polygon;

use std::io::Write;

use crate::support::harness::{PRINTS_SUM, Task, sum_in_c};
use crate::support::importing::{ECHOES_ARGUMENTS, SMALL_ONLY, imported, original, points};

#[test]
fn sinol_builds_its_tests_with_ingen() {
    needs!("gcc");
    let ingen = r#"#include <stdio.h>
int main(void) {
    const char *tests[][2] = {{"add1a.in", "2 2"}, {"add1b.in", "9 1"}, {"add1ocen.in", "50 1"}, {"add2a.in", "70 5"}, {"add10a.in", "80 5"}};
    for (int i = 0; i < 5; i++) fprintf(fopen(tests[i][0], "w"), "%s\n", tests[i][1]);
}
"#;
    let config = "title: Add\ntime_limit: 1500\nmemory_limit: 65536\nscores: {1: 20, 2: 30, 10: 50}\n\
        subtask_dependencies: {2: [1]}\nsinol_expected_scores:\n  addb1.c:\n    \
        expected: {1: {points: 20}, 2: {points: 0}, 10: {points: 0}}\n";
    let task = imported(&[
        ("config.yml", config),
        ("in/add0.in", "1 2\n"),
        ("prog/addingen.c", ingen),
        ("prog/add.c", &sum_in_c(PRINTS_SUM)),
        ("prog/addb1.c", &sum_in_c(SMALL_ONLY)),
    ]);
    task.run("check").succeeds();
    assert!(task.read("package.toml").contains("passes = [1]\n"));
    assert_eq!(task.run("tests --json").json()["tests"].as_array().unwrap().len(), 6);
    assert_eq!(points(&task), [100, 20, 50]);
}

#[test]
fn kattis_grades_with_answers_and_no_reference() {
    needs!("gcc");
    let task = imported(&[
        (
            "problem.yaml",
            "problem_format_version: 2025-09\nname: Add\ntype: scoring\nlimits: {time_limit: 1}\n",
        ),
        ("data/sample/1.in", "1 2\n"),
        ("data/sample/1.ans", "3\n"),
        ("data/secret/a/test_group.yaml", "max_score: 20\n"),
        ("data/secret/a/1.in", "2 2\n"),
        ("data/secret/a/1.ans", "4\n"),
        ("data/secret/b/test_group.yaml", "max_score: 30\nrequire_pass: secret/a\n"),
        ("data/secret/b/1.in", "70 5\n"),
        ("data/secret/b/1.ans", "75\n"),
        ("data/secret/c/test_group.yaml", "max_score: 50\nscore_aggregation: sum\n"),
        ("data/secret/c/1.in", "3 3\n"),
        ("data/secret/c/1.ans", "6\n"),
        ("data/secret/c/2.in", "80 5\n"),
        ("data/secret/c/2.ans", "85\n"),
    ]);
    task.run("check").succeeds();
    assert_eq!(points(&task), [100, 45, 25]);
}

#[test]
fn cms_builds_its_tests_from_gen() {
    needs!("gcc");
    let task = imported(&[
        ("task.yaml", "name: add\ntime_limit: 1\nmemory_limit: 64\ninfile: \"\"\noutfile: \"\"\n"),
        ("gen/GEN", "#ST: 0\n#COPY: gen/first.txt\n# ST: 30\n2 2\n9 1 # a remark\n#ST: 70\n70 5\n"),
        ("gen/first.txt", "1 2\n"),
        ("gen/generator.c", ECHOES_ARGUMENTS),
        ("sol/solution.c", &sum_in_c(PRINTS_SUM)),
    ]);
    task.run("check").succeeds();
    assert_eq!(points(&task), [100, 30, 70]);
}

#[test]
fn polygon_builds_its_tests_from_commands() {
    needs!("gcc");
    let xml = r#"<problem short-name="add"><judging input-file="" output-file=""><testset name="tests">
<time-limit>1000</time-limit><memory-limit>67108864</memory-limit>
<input-path-pattern>tests/%02d</input-path-pattern><answer-path-pattern>tests/%02d.a</answer-path-pattern>
<tests><test method="manual" sample="true" group="small" points="0"/>
<test method="generated" cmd="pair 2 2" group="small" points="20"/>
<test method="generated" cmd="pair 70 5" group="large" points="30"/>
<test method="generated" cmd="pair 3 3" group="each" points="15"/>
<test method="generated" cmd="pair 80 5" group="each" points="35"/></tests>
<groups><group name="small" points-policy="complete-group"/><group name="each" points-policy="each-test"/>
<group name="large" points-policy="complete-group"><dependencies><dependency group="small"/></dependencies></group>
</groups></testset></judging>
<files><executables><executable><source path="files/pair.c"/></executable></executables></files>
<assets><solutions><solution tag="wrong-answer"><source path="solutions/small.c"/></solution>
<solution tag="main"><source path="solutions/main.c"/></solution></solutions></assets></problem>"#;
    let task = imported(&[
        ("problem.xml", xml),
        ("tests/01", "1 2\r\n"),
        ("files/pair.c", ECHOES_ARGUMENTS),
        ("solutions/main.c", &sum_in_c(PRINTS_SUM)),
        ("solutions/small.c", &sum_in_c(SMALL_ONLY)),
    ]);
    task.run("check").succeeds();
    assert_eq!(points(&task), [100, 35, 35]);
}

#[test]
fn an_answer_that_the_model_disputes_is_kept_and_reported() {
    needs!("gcc");
    let task = imported(&[
        ("in/add1a.in", "2 2\n"),
        ("out/add1a.out", "5\n"),
        ("prog/add.c", &sum_in_c(PRINTS_SUM)),
    ]);
    task.run("check").exits(1).says("add1a");
    assert_eq!(task.read("tests-data/manual/add1a.out"), "5\n");
    assert_eq!(task.write("../five.c", sum_in_c("puts(\"5\");")).grade("../five.c")["points"], 100);
}

#[test]
fn import_runs_nothing_and_overwrites_nothing() {
    let task = original(&[("config.yml", "sinol_task_id: add\nscores: {1: 100}\n"), ("prog/add.c", "not C")]);
    task.write(
        "../original/prog/addingen.sh",
        format!("#!/bin/sh\ntouch {}\n", task.path("../ran").display()),
    );
    task.exchange("import ../original .").succeeds();
    assert!(!task.has("../ran") && !task.has(".olympack"));
    task.write("package.toml", "mine").exchange("import ../original .").exits(2).says("exists already");
    assert_eq!(task.read("package.toml"), "mine");
}

/// Writes the name as it is, which the `tar` crate's own setters refuse to do.
fn tar_header(name: &str, size: u64, link: Option<&str>) -> Vec<u8> {
    let mut header = tar::Header::new_gnu();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.set_size(size);
    if let Some(target) = link {
        header.set_entry_type(tar::EntryType::Symlink);
        header.set_link_name(target).unwrap();
    }
    header.set_cksum();
    header.as_bytes().to_vec()
}

fn tar_file(name: &str, text: &str) -> Vec<u8> {
    let mut bytes = [tar_header(name, text.len() as u64, None), text.into()].concat();
    bytes.resize(bytes.len().next_multiple_of(512), 0);
    bytes
}

#[test]
fn an_archive_reaches_nothing_outside() {
    let task = Task::empty();
    for name in ["../escaped", "add/../../escaped", task.path("../escaped").to_str().unwrap()] {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(b"text").unwrap();
        for archive in [tar_file(name, "text"), zip.finish().unwrap().into_inner()] {
            task.write("../archive", archive).exchange("import ../archive .").exits(2).says("leads outside");
        }
    }
    let entries = [
        tar_file("add/in/add1a.in", "2 2\n"),
        tar_file("add/out/add1a.out", "4\n"),
        tar_header("add/in/add1b.in", 0, task.path("../private").to_str()),
        tar_header("add/doc", 0, task.path("../").to_str()),
        tar_file("add/doc/escaped", "text"),
    ];
    task.write("../private", "7 7\n").write("../archive", entries.concat());
    task.exchange("import ../archive .").succeeds().says("in/add1b.in");
    assert!(!task.has("../escaped") && !task.has("tests-data/manual/add1b.in"));
}

#[test]
fn an_archive_cannot_expand_without_bound() {
    let task = Task::empty();
    task.write("../archive", tar_header("add/in/add1a.in", 1 << 32, None));
    task.exchange("import ../archive ../new").exits(2).says("expands to more than");
    assert!(!task.has("../new"));
}

#[test]
fn cms_groups_name_their_tests_by_count_pattern_or_codename() {
    needs!("gcc");
    for groups in ["[[30, 1], [70, 1]]", "[[30, '000'], [70, '.*1']]", "[[30, ['000']], [70, ['001']]]"] {
        let config = format!(
            "name: add\ninfile: ''\noutfile: ''\nn_input: 2\nscore_type: GroupMin\nscore_type_parameters: {groups}\n"
        );
        let task = imported(&[
            ("task.yaml", &config),
            ("input/input0.txt", "2 2\n"),
            ("output/output0.txt", "4\n"),
            ("input/input1.txt", "70 5\n"),
            ("output/output1.txt", "75\n"),
        ]);
        assert_eq!(
            task.write("../small.c", sum_in_c(SMALL_ONLY)).grade("../small.c")["points"],
            30,
            "{groups}"
        );
    }
}

#[test]
fn cms_says_what_it_cannot_take() {
    let task = original(&[("task.yaml", "name: add\n")]);
    task.exchange("import ../original .").exits(2).says("the package has no tests");
    task.write("../original/input/input0.txt", "2 2\n")
        .write("../original/sol/stub.c", "int main(int argc, char **argv) { connect_to(argv); }\n")
        .write("../original/check/manager.c", "int main(int argc, char **argv) { connect_to(argv); }\n");
    task.exchange("import ../original .")
        .succeeds()
        .says("check/manager.c is taken to read from its first pipe");
}

#[test]
fn kattis_gives_shared_validator_flags_to_the_samples_too() {
    needs!("gcc");
    let checker = "int main(int argc, char **argv) { return argc == 6 && *argv[4] == 'x' && *argv[5] == 'y' ? 42 : 1; }";
    let task = imported(&[
        ("problem.yaml", "validation: custom\nvalidator_flags: x\n"),
        ("output_validators/any/any.c", checker),
        ("data/testdata.yaml", "output_validator_flags: y\n"),
        ("data/sample/1.in", "1 2\n"),
        ("data/sample/1.ans", "3\n"),
        ("data/secret/deep/1.in", "2 2\n"),
        ("data/secret/deep/1.ans", "4\n"),
    ]);
    assert_eq!(task.write("../sum.c", sum_in_c(PRINTS_SUM)).grade("../sum.c")["points"], 100);
}
