//! Nothing reaches contestants unless the package names it for them.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::building::scripted;
use crate::harness::{PRINTS_SUM, Task, repository, sum_in_c};

const CANARY: &str = "CANARY";

fn files_under(task: &Task, folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = walkdir::WalkDir::new(task.path(folder)).into_iter().flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(|file| (file.path().display().to_string(), fs::read(file.path()).unwrap())).collect()
}

#[track_caller]
fn assert_lacks(task: &Task, folder: &str, word: &str) {
    let files = files_under(task, folder);
    assert!(!files.is_empty(), "{folder} is empty");
    let pictures = regex::Regex::new("base64,([^\"]*)").unwrap();
    for (name, bytes) in files {
        let text = String::from_utf8_lossy(&bytes);
        assert!(!text.contains(word), "{name} holds {word}");
        for picture in pictures.captures_iter(&text) {
            let decoded = base64::Engine::decode(&base64::prelude::BASE64_STANDARD, &picture[1]).unwrap();
            assert!(!String::from_utf8_lossy(&decoded).contains(word), "a picture in {name} holds {word}");
        }
    }
}

/// A copy of an example, with a word in each of its secrets.
fn with_canaries(example: &str) -> Task {
    let (task, folder) = (Task::empty(), repository("examples").join(example));
    let manifest = fs::read_to_string(folder.join("package.toml")).unwrap();
    let public = manifest.lines().filter(|line| line.starts_with("public") || line.starts_with("template"));
    let public: String = public.collect();
    for file in walkdir::WalkDir::new(&folder).into_iter().flatten().filter(|file| file.file_type().is_file())
    {
        let name = file.path().strip_prefix(&folder).unwrap().to_str().unwrap();
        let note = match name.rsplit('.').next().unwrap() {
            _ if public.contains(name) => String::new(),
            "cpp" | "h" | "rs" => format!("// {CANARY}\n"),
            "py" | "toml" => format!("# {CANARY}\n"),
            "md" => format!("\nSee. <!-- an idea\n\n{CANARY} --> ![a picture](../drawing.svg)\n"),
            _ => String::new(),
        };
        task.write(name, fs::read_to_string(file.path()).unwrap() + &note);
    }
    let picture = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'><!-- {CANARY} --><desc>{CANARY}</desc></svg>"
    );
    task.write("drawing.svg", picture)
        .write("editorial.md", CANARY)
        .add("[editorial]\nen = \"editorial.md\"");
    for stray in [".env", "deploy.key", "submissions/ann.cpp", "solutions/.ann.swp"] {
        task.write(stray, "STRAY");
    }
    task
}

#[test]
fn no_examples_secret_reaches_its_kit_and_no_stray_file_its_archive() {
    needs!("g++", "python3", "rustc");
    let examples = fs::read_dir(repository("examples")).unwrap().flatten();
    let examples: Vec<_> = examples.filter(|own| own.path().join("package.toml").exists()).collect();
    assert!(examples.len() > 10);
    for example in examples {
        let task = with_canaries(example.file_name().to_str().unwrap());
        task.run("export public --out ../kit").succeeds();
        assert_lacks(&task, "../kit", CANARY);
        assert_lacks(&task, "../kit", "STRAY");
        let is_output_only = example.file_name() == "output-only";
        let tests = files_under(&task, "../kit").into_iter().map(|(name, _)| name);
        let is_secret = |name: &String| {
            let is_sample =
                name.rsplit('/').next().unwrap().trim_start_matches(char::is_alphabetic).starts_with('0');
            !is_sample && (name.ends_with(".out") || (name.ends_with(".in") && !is_output_only))
        };
        assert_eq!(tests.filter(is_secret).collect::<Vec<_>>(), [""; 0]);

        task.run("export olympack --out ../own").succeeds().says(".env, deploy.key");
        assert_lacks(&task, "../own", "STRAY");
        assert!(task.has("../own/drawing.svg") && task.has("../own/editorial.md"));
    }
}

#[test]
fn a_secret_among_the_attachments_stops_every_kit() {
    let task = scripted();
    task.write("editorial.md", "how").add("[editorial]\nen = \"editorial.md\"").run("build").succeeds();
    task.write("copy.txt", task.read("sum.sh").replace('\n', "\r\n"))
        .write("goodies/maker", task.read("gen.sh"));
    let manifest = task.read("package.toml");
    for (file, secret) in [
        ("sum.sh", "the solution sum.sh"),
        ("copy.txt", "the solution sum.sh"),
        ("editorial.md", "the editorial"),
        ("package.toml", "every test can be made"),
        ("tests-data/in/sum2a.in", "the input of sum2a"),
        ("tests-data/out", "the answer of sum1a"),
        ("goodies", "the jury's gen.sh"),
    ] {
        task.write("package.toml", &manifest).change("[task]", &format!("[task]\nattachments = [{file:?}]"));
        task.run("export public --out ../kit").exits(2).says(secret);
        task.exchange("export cms --out ../kit").exits(2).says(secret);
        assert!(!task.has("../kit"));
    }
}

#[test]
fn a_kit_keeps_folders_and_modes_and_leaves_hidden_files() {
    let task = scripted();
    task.write("goodies/deep/try", "#!/bin/sh\n").write("goodies/.env", "no");
    task.change("[task]", "[task]\nattachments = [\"goodies\"]").run("export public --out ../kit").succeeds();
    assert_eq!(task.path("../kit/goodies/deep/try").metadata().unwrap().permissions().mode() & 0o100, 0o100);
    assert!(!task.has("../kit/goodies/.env"));
}

#[test]
fn the_tester_has_no_arguments_and_no_conditional_header_unless_they_are_named() {
    needs!("gcc");
    let task = Task::sum();
    let source = "#include \"open.h\"\n#ifdef JURY\n#include \"jury.h\"\n#endif\n/*\n#include \"jury.h\"\n*/\nint main() {}\n";
    task.write("talk.c", source).write("jury.h", "// HIDDEN");
    task.write("open.h", "#ifndef OPEN\n#define OPEN\n#include \"deep.h\"\n#endif\n")
        .write("deep.h", "// SHOWN");
    task.add(
        "[interactor]\npath = \"talk.c\"\nprotocol = \"testlib\"\npublic = \"talk.c\"\nargs = [\"HIDDEN\"]",
    );
    task.run("export public --out ../kit").succeeds().says("public_args");
    assert_lacks(&task, "../kit", "HIDDEN");
    assert!(task.read("../kit/interactor.c").contains("SHOWN"));
    task.add("public_args = true").run("export public --out ../kit").succeeds();
    assert!(task.read("../kit/tester.py").contains("HIDDEN") && task.has("../kit/sum0.out"));

    task.write("deep.h", "#define main model\n#include \"sum.c\"\n#undef main")
        .run("export public --out ../kit")
        .exits(2)
        .says("would get sum.c");
    task.write("deep.h", "").change("public = \"talk.c\"", "").run("export public --out ../kit").succeeds();
    assert!(task.has("../kit/sum0.in") && !task.has("../kit/sum0.out"));
}

#[test]
fn an_export_takes_no_header_from_outside_the_package() {
    needs!("gcc");
    let task = Task::sum();
    task.write("../diary", "// mine")
        .write("other.c", "#if 0\n#include \"../diary\"\n#endif\nint main() {}\n");
    task.add("[[solution]]\npath = \"other.c\"\npasses = []");
    task.exchange("export kattis --out ../out").exits(2).says("outside the package");
}

#[test]
fn check_runs_the_public_grader() {
    needs!("gcc");
    let task = Task::sum();
    let grader = format!("long add(long, long);\n{}", sum_in_c(r#"printf("%ld\n", add(a, b));"#));
    task.write("sum.c", "long add(long a, long b) { return a + b; }").write("grader.c", &grader);
    task.add("[grader.c]\nfiles = [\"grader.c\"]\npublic = [\"public/grader.c\"]");
    task.write("public/grader.c", &grader).run("check").succeeds().never_says("contestants'");
    task.write("public/grader.c", grader.replace("(a, b)", "(a, a)")).run("check").says("gets WA on sum0");
    task.write("public/grader.c", grader.replace("add", "old"))
        .run("check")
        .exits(1)
        .says("does not compile");
}

#[test]
fn pages_have_no_secret_answer_and_no_roster_column_unless_the_jury_asks() {
    needs!("gcc");
    let task = Task::sum();
    task.change("gen 2 2", "gen 7 867").run("build").succeeds();
    task.write("../in/ann.c", sum_in_c(r#"printf("echo%ld\n", b);"#))
        .write("../in/bob.c", sum_in_c(PRINTS_SUM));
    task.write("../roster.csv", "name,school,e-mail\nann,North,ann@example.org\n");
    let grade = "contest ../in --out ../out --roster ../roster.csv";
    task.run(grade).succeeds();
    assert_lacks(&task, "../out/contestants", "echo867");
    assert_lacks(&task, "../out/contestants", "&quot;874");
    assert_lacks(&task, "../out/index.html", "North");
    let pages = || files_under(&task, "../out/contestants").into_iter().flat_map(|(_, page)| page).collect();
    assert!(String::from_utf8(pages()).unwrap().contains("echo2"), "a sample's message is shown");

    task.run(&format!("{grade} --show-messages --show-column School")).succeeds();
    assert!(String::from_utf8(pages()).unwrap().contains("echo867"));
    assert!(task.read("../out/index.html").contains("North"));
    assert_lacks(&task, "../out/index.html", "example.org");
    task.run(&format!("{grade} --show-column class")).exits(2).says("no column `class`");
}
