//! testlib, as on Codeforces and Polygon: the verdict is the exit code.

use super::rules::{Feedback, Reply, Rules, ValidatorInput, Wiring};
use super::ruling::{ProtocolViolation, Ruling};
use crate::score::Points;

const OUTPUT: &str = "said";
/// All that it prints when it has a report file.
const SEE_FILE: &str = "See file to check exit message";

pub const RULES: Rules = Rules {
    name: "testlib",
    validator_arguments: |call| match call.subtask_number {
        Some(number) if call.given.is_empty() => vec!["--group".to_owned(), number.to_string()],
        _ => call.given.clone(),
    },
    validator_input: ValidatorInput::Unnamed,
    valid_code: 0,
    checker_arguments: |files| vec![files.input.into(), files.output.into(), files.answer.into()],
    interactor_arguments: |files, _| {
        vec![files.input.into(), files.feedback.join(OUTPUT).into(), files.answer.into()]
    },
    report_file,
    wiring: Wiring::Standard,
    feedback: Feedback::InteractorOutput(OUTPUT),
    hands_to_checker: true,
    test_file: None,
    has_scale: true,
    gives_points: false,
    read,
};

/// The first argument after the three files, but for testlib's own options.
fn report_file(arguments: &[String]) -> Option<&String> {
    match arguments {
        [option, _, rest @ ..] if ["--testset", "--group"].contains(&option.as_str()) => report_file(rest),
        _ => arguments.first(),
    }
}

fn read(reply: &Reply) -> Result<Ruling, ProtocolViolation> {
    let has_report = reply.stderr.contains(SEE_FILE);
    // A report leaves out the k of `_pc(k)`, and the exit code alone may look like any verdict.
    if has_report && crate::text::read(reply.source).is_ok_and(|source| uses_partial_codes(&source)) {
        return Err(ProtocolViolation::ScoreLostInReport);
    }
    let (code, stderr) = (reply.code, if has_report { reply.report } else { reply.stderr });
    let full = |default| reply.full_score.cloned().unwrap_or(Points::whole(default));
    if let Some((score, remark)) = partly_correct(code, stderr) {
        return Ruling::scored(score, &full(100), remark);
    }
    // The first such line counts, since the comment after it may quote the solution's output.
    let after = |prefix: &str| stderr.lines().find_map(|line| line.strip_prefix(prefix)).unwrap_or(stderr);
    match code {
        0 => Ok(Ruling::accepted(after("ok "))),
        1 => Ok(Ruling::wrong(after("wrong answer "))),
        2 | 4 | 8 => Ok(Ruling::wrong(
            stderr.lines().find(|line| line.starts_with("wrong output format ")).unwrap_or(stderr),
        )),
        3 => Err(ProtocolViolation::BlamesJury),
        7 => {
            let said = after("points ").trim();
            let (score, remark) = said.split_once(char::is_whitespace).unwrap_or((said, ""));
            if reply.scores_in_points {
                Ruling::in_points(score, remark)
            } else {
                Ruling::scored(score, &full(1), remark)
            }
        }
        _ => Err(ProtocolViolation::UnknownExitCode(code)),
    }
}

/// A source may hold all of testlib, which defines the macro and does not use it.
fn uses_partial_codes(source: &str) -> bool {
    source.lines().any(|line| line.contains("_pc(") && !line.trim_start().starts_with(['#', '*', '/']))
}

/// `_pc(k)` exits with k itself, which may look like any other verdict, or with 50 more.
fn partly_correct(code: i32, stderr: &str) -> Option<(&str, &str)> {
    let explains_code = |score: &str| {
        score
            .parse()
            .is_ok_and(|score: i32| [0, 50].iter().any(|&more| score.wrapping_add(more) & 0xff == code))
    };
    stderr
        .lines()
        .take_while(|line| !(matches!(code, 1 | 2) && line.starts_with("wrong ")))
        .filter_map(|line| line.strip_prefix("partially correct (")?.split_once(')'))
        .find(|(score, _)| explains_code(score))
}
