//! What the scripted sandbox answers for the programs that these tests write.
//!
//! The usual programs of the sum task start no process: their binary is a copy of the source, whose one expression is
//! computed here. Other C programs and shell scripts are run plainly, with no limits and in no time. A request that
//! needs more of a launcher gets no answer, which fails the test.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use crate::notation::{Constants, Number, evaluate};
use crate::sandbox::{End, Outcome, Request};
use crate::store::file_name;
use crate::support::harness::sum_in_c;

const GENERATOR: &str = "#!/bin/sh\necho $1 $2\n";

fn prints(stdout: &str) -> Outcome {
    Outcome::scripted(End::Exited(0), 1, stdout)
}

pub fn outcome_of(request: &Request, input: &str) -> Option<Outcome> {
    let words: Vec<&str> = request.words.iter().map(|word| word.to_str()).collect::<Option<_>>()?;
    let scripted = match (file_name(words[0]), &words[1..]) {
        ("gcc", arguments) => compile_sum(request, arguments),
        ("sh", [script, a, b]) if fs::read_to_string(script).ok()? == GENERATOR => {
            Some(prints(&format!("{a} {b}\n")))
        }
        // Too old, so an import does without it.
        ("typst", ["--version"]) => Some(prints("typst 0.1.0\n")),
        ("sh", _) => None,
        ("program", _) => fs::read_to_string(words[0]).ok().and_then(|source| run_sum(&source, input)),
        _ => return None,
    };
    scripted.or_else(|| run_plainly(request, input))
}

fn compile_sum(request: &Request, arguments: &[&str]) -> Option<Outcome> {
    let binary = arguments.iter().skip_while(|word| **word != "-o").nth(1)?;
    let (_, listing) = request.environment.iter().find(|(name, _)| name == "SUNPRO_DEPENDENCIES")?;
    let folder = Path::new(request.folder.as_ref()?);
    let source =
        fs::read_to_string(folder.join(arguments[0])).ok().filter(|_| !arguments[1].ends_with(".c"))?;
    run_sum(&source, "1 1")?;
    fs::write(binary, source).unwrap();
    fs::write(folder.join(listing), format!("program: {}\n", arguments[0])).unwrap();
    Some(prints(""))
}

/// None unless the source is a `sum_in_c` that prints one expression.
fn run_sum(source: &str, input: &str) -> Option<Outcome> {
    let frame = sum_in_c(r#"printf("%ld\n", VALUE);"#);
    let (start, end) = frame.split_once("VALUE")?;
    let expression = source.strip_prefix(start)?.strip_suffix(end)?;
    let numbers: Vec<Number> = input.split_whitespace().map_while(Number::parse).take(2).collect();
    let [a, b] = numbers[..] else { return Some(Outcome::scripted(End::Exited(9), 1, "")) };
    let variables = Constants::from([("a".to_owned(), a), ("b".to_owned(), b)]);
    let value = |text: &str| evaluate(text, &variables).ok().map(|number| number.digits);
    let printed = match expression.split(['?', ':']).collect::<Vec<_>>()[..] {
        [condition, then, otherwise] => {
            [value(otherwise)?, value(then)?][usize::from(value(condition)? != 0)]
        }
        _ => value(expression)?,
    };
    Some(prints(&format!("{printed}\n")))
}

fn run_plainly(request: &Request, input: &str) -> Option<Outcome> {
    if !request.copies.is_empty() || request.output_file.is_some() || request.report_file.is_some() {
        return None;
    }
    let (own_folder, mut stdin) = (tempfile::tempdir().unwrap(), tempfile::tempfile().unwrap());
    stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
    for (name, target) in &request.links {
        std::os::unix::fs::symlink(target, own_folder.path().join(name)).ok()?;
    }
    let mut command = Command::new(&request.words[0]);
    command.args(&request.words[1..]).envs(request.environment.iter().cloned()).stdin(stdin);
    let output =
        command.current_dir(request.folder.as_ref().map_or(own_folder.path(), Path::new)).output().ok()?;
    let outcome = Outcome::scripted(End::Exited(output.status.code()?), 1, "");
    Some(Outcome {
        output_size: output.stdout.len() as u64,
        stdout: output.stdout,
        stderr: output.stderr,
        ..outcome
    })
}
