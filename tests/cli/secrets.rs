//! Nothing reaches contestants unless the package names it for them.

use std::fs;

use crate::support::harness::{Task, repository, sum_in_c};
use crate::support::secrets::{assert_lacks, files_under};

const CANARY: &str = "CANARY";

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
