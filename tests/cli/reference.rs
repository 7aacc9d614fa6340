//! The completions, the manual page and the schema, each read by a program that users read it with.

use std::path::PathBuf;
use std::process::Command;

use crate::support::harness::{Ran, SUM, Task, repository};

fn generated(arguments: &str, name: &str) -> Task {
    let task = Task::empty();
    task.write(name, task.run(arguments).succeeds().stdout);
    task
}

#[test]
fn bash_completes_commands_flags_and_values() {
    needs!("bash");
    let task = generated("completions bash", "script");
    for (typed, expected) in
        [("gra", "grade"), ("grade --all", "--all-tests"), ("new --kind int", "interactive")]
    {
        let line = "source ./script; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); \
            _olympack olympack \"${@: -1}\" \"${@: -2:1}\"; echo \"${COMPREPLY[*]}\"";
        let mut bash = Command::new("bash");
        bash.args(["-c", line, "bash", "olympack"]).args(typed.split(' ')).current_dir(task.path(""));
        assert_eq!(Ran::of(&mut bash).succeeds().stdout.trim(), expected);
    }
}

#[test]
fn the_manual_page_renders_with_every_command_and_flag() {
    needs!("groff");
    let task = generated("man", "page");
    let page =
        Ran::of(Command::new("groff").args(["-man", "-Tascii", "-P-cbou", "-ww"]).arg(task.path("page")));
    assert_eq!(page.stderr, "");
    let mut page = page.succeeds().says("EXIT STATUS").says("olympack new [OPTIONS] <DIR>");
    let help = task.run("--help").succeeds().stdout;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.split(' ').nth(2))
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.len() > 15, "{commands:?}");
    for command in commands {
        page = page.says(&format!("olympack {command}"));
        for word in task.run(&format!("{command} -h")).succeeds().stdout.split_whitespace() {
            page = if word.starts_with("--") { page.says(word) } else { page };
        }
    }
}

fn held_to_schema(task: &Task, files: &[PathBuf]) -> Ran {
    Ran::of(Command::new("check-jsonschema").arg("--schemafile").arg(task.path("schema.json")).args(files))
}

#[test]
fn the_schema_accepts_what_olympack_does() {
    needs!("check-jsonschema");
    let task = generated("schema", "schema.json");
    let odd = SUM.replace("\"1s\"", "\" 0.5 MIN\"").replace("64MiB", "6.4e1 mb")
        + "[checker]\nbuiltin = \"float\"\ntolerance = \"1e-6\"";
    task.write("package.toml", odd).run("export constants --out ../limits.h").succeeds();
    let inside = |folder| repository(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files = vec![task.path("package.toml"), repository("package.toml")];
    let examples = inside("examples").filter(|folder| !folder.ends_with("round"));
    files.extend(examples.map(|folder| folder.join("package.toml")).chain(inside("tests/fixtures/tasks")));
    files.extend(inside("tests/fixtures/forms"));
    held_to_schema(&task, &files).succeeds();
}

#[test]
fn the_schema_refuses_the_usual_slips() {
    needs!("check-jsonschema");
    let task = generated("schema", "schema.json");
    let slips = [
        ("format = 1", "format = 2"),
        ("id = \"sum\"", "id = \"1 sum\""),
        ("\"1s\"", "\"1\""),
        ("\"64MiB\"", "\"64M\""),
        ("[input]", "[input]\nbase = 2"),
        ("points = 40", "points = 40\ninclude = \"all\""),
        ("points = 40", "pionts = 40"),
    ];
    let mut files = Vec::new();
    for (index, (old, new)) in slips.into_iter().enumerate() {
        task.write("package.toml", SUM.replace(old, new)).run("export constants --out ../limits.h").exits(2);
        files
            .push(task.write(&format!("{index}.toml"), SUM.replace(old, new)).path(&format!("{index}.toml")));
    }
    (0..slips.len())
        .fold(held_to_schema(&task, &files).exits(1), |ran, index| ran.says(&format!("{index}.toml::")));
}

#[test]
fn each_json_output_fits_its_published_schema() {
    needs!("check-jsonschema", "gcc");
    let task = crate::promises::package();
    task.write("invalid.in", "5 1001\n");
    let fits = |schema: &str, file: &str| {
        task.write("schema.json", task.run(&format!("schema {schema}")).succeeds().stdout);
        held_to_schema(&task, &[task.path(file)])
    };
    for arguments in [
        "new ../fresh",
        "generate",
        "validate",
        "validate invalid.in",
        "solve",
        "build",
        "tests",
        "grade sum.c near.sh ../submissions/cy.c",
        "run near.sh 2a",
        "check",
        "hunt near.sh --subtask 2 --seed 1 --for 5m",
        "mutate --for 1ms --subtask 2",
        "strengthen --for 1ms --subtask 2",
        "contest ../submissions --out ../whole",
        "contest ../submissions --out ../part --shard 1/1",
        "merge ../part/share-1-of-1.json --out ../merged",
        "export kattis --out ../sum.zip --accept group-limits,missing-referee",
        "import ../sum.zip ../back",
        "new ../day --round",
        "generate -C ../day",
        "doctor",
        "statement --out ../template.typ",
    ] {
        task.write("printed.json", task.run(&format!("{arguments} --json")).stdout);
        fits(arguments.split(' ').next().unwrap(), "printed.json").succeeds();
    }
    fits("grade", "printed.json").exits(1);
    task.write("printed.json", task.run("grade missing.c --json").exits(2).stdout);
    fits("errors", "printed.json").succeeds();
    fits("results", "../whole/results.json").succeeds();
    fits("share", "../part/share-1-of-1.json").succeeds();
}
