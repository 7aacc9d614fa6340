//! Whatever an import meets is used, harmless or listed.

use crate::support::importing::original;

const KATTIS: [(&str, &str); 2] = [("data/secret/1.in", "1 2\n"), ("data/secret/1.ans", "3\n")];

#[test]
fn unknown_keys_values_attributes_and_files_are_listed_in_every_format() {
    let polygon = "<problem><judging speed=\"2\"><testset name=\"tests\"><input-path-pattern>%d</input-path-pattern>\
        <tests><test/></tests><curse/></testset></judging></problem>";
    type Files<'a> = &'a [(&'a str, &'a str)];
    let packages: [(Files, &[&str]); 5] = [
        (
            &[
                KATTIS[0],
                KATTIS[1],
                ("problem.yaml", "curse: 1\nlimits: {memory: lots}\n"),
                ("data/testdata.yaml", "spell: 2\n"),
            ],
            &["`curse` in problem.yaml", "`limits.memory` in problem.yaml", "`spell` in data/testdata.yaml"],
        ),
        (
            &[("in/a1a.in", "1\n"), ("config.yml", "curse: 1\ntime_limits: {1: soon}\n")],
            &["`curse` in config.yml", "`time_limits.1`"],
        ),
        (
            &[("input/input0.txt", "1\n"), ("task.yaml", "output_only_testcases: '0'\ntoken_mode: finite\n")],
            &["`output_only_testcases`"],
        ),
        (&[("1", "1\n"), ("problem.xml", polygon)], &["`speed` of <judging>", "<curse>"]),
        (
            &[
                ("problem.json", "{\"has_checker\": false, \"curse\": 1}"),
                (
                    "subtasks.json",
                    "{\"spell\": 1, \"subtasks\": {\"samples\": {\"index\": 0, \"score\": 0}}}",
                ),
                ("gen/data", "@subtask samples\nmanual 1.in\n"),
                ("gen/manual/1.in", "1\n"),
            ],
            &["`curse` in problem.json", "`spell` in subtasks.json"],
        ),
    ];
    for (files, listed) in packages {
        let task = original(files);
        task.write("../original/notes/idea.txt", "mine").write("../original/.gitignore", "*");
        let ran = task
            .exchange("import ../original .")
            .succeeds()
            .says("notes/idea.txt")
            .never_says("token_mode")
            .never_says(".gitignore");
        listed.iter().fold(ran, |ran, words| ran.says(words)).says("next: olympack -C . check");
    }
}

#[test]
fn an_assumed_limit_comes_first_and_is_marked_in_the_package() {
    let task = original(&[KATTIS[0], KATTIS[1], ("problem.yaml", "author: A. Uthor\n"), ("README", "")]);
    let said = task.exchange("import ../original .").succeeds().stdout;
    let places =
        ["different points here", "no time limit, so 2s is assumed", "not carried as it is", "README"]
            .map(|words| said.find(words).unwrap());
    assert!(places.is_sorted(), "{said}");
    let manifest = task.read("package.toml");
    assert!(
        manifest.starts_with("# author: A. Uthor\n") && manifest.contains("time = \"2s\" # assumed"),
        "{manifest}"
    );
}

#[test]
fn missing_parts_never_change_the_task_in_silence() {
    original(&[KATTIS[0], KATTIS[1], ("problem.yaml", "validation: custom\n")])
        .exchange("import ../original .")
        .exits(2)
        .says("output validator");
    let listed = |files| {
        original(files).exchange("import ../original . --json").succeeds().json()["changes_points"]
            .to_string()
    };
    assert!(listed(&[("problem.yaml", ""), ("data/sample/1.in", "1\n")]).contains("no secret tests"));
    assert!(listed(&[KATTIS[0], KATTIS[1], ("data/secret/2.ans", "1\n")]).contains("data/secret/2"));
}

#[test]
fn statements_come_in_each_language_with_their_pictures() {
    let task = original(&[
        KATTIS[0],
        KATTIS[1],
        ("problem_statement/problem.sv.tex", "\\problemname{Summa}"),
        ("problem_statement/problem.en.tex", "\\problemname{The Sum}\n\\includegraphics{plot}"),
        ("problem_statement/problem.pl.md", "Dodaj.[^1]\n\n[^1]: Przypis.\n"),
        ("problem_statement/plot.png", ""),
        ("attachments/tool.py", ""),
    ]);
    task.exchange("import ../original . --skip statements")
        .succeeds()
        .says("statement/pl.md is copied, and not named");
    let manifest = task.read("package.toml");
    assert!(
        manifest.contains("title = \"The Sum\"")
            && manifest.contains("[statement]\nen = \"statement/en.tex\"\nsv = \"statement/sv.tex\""),
        "{manifest}"
    );
    task.exchange("export kattis --out ../out").succeeds();
    assert!(
        ["problem_statement/plot.png", "problem_statement/problem.sv.tex", "attachments/tool.py"]
            .iter()
            .all(|name| task.has(&format!("../out/{name}")))
    );
}

#[test]
fn a_package_without_tests_is_told_which_formats_are_read() {
    let task = original(&[("problem.yaml", "name: Add\n"), ("cases/1.in", "1 2\n")]);
    task.exchange("import ../original .")
        .exits(2)
        .says("a format that olympack does not read")
        .says("cases/");
}

#[test]
fn a_repeated_key_has_its_last_value() {
    let settings = "name: First\nlimits: {time_limit: 1}\nname: Last\n";
    let task = original(&[KATTIS[0], KATTIS[1], ("problem.yaml", settings)]);
    task.exchange("import ../original .").succeeds();
    assert!(task.read("package.toml").contains("title = \"Last\""));
}

#[test]
fn a_statement_is_only_copied_if_that_step_is_skipped() {
    let files = [KATTIS[0], KATTIS[1], ("problem.yaml", ""), ("statement/problem.en.md", "Add them.\n")];
    for (option, is_changed) in [("", true), ("--skip statements", false)] {
        let task = original(&files);
        task.exchange(&format!("import ../original . {option}")).succeeds();
        assert_eq!(task.read("statement/en.md") != "Add them.\n", is_changed);
    }
}
