//! Kattis and DOMjudge: the verdict is exit code 42 or 43, and the rest is in files.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;

use super::rules::{Feedback, Files, Reply, Rules, ValidatorInput, Wiring};
use super::ruling::{ProtocolViolation, Ruling};
use crate::score::{Points, Score};
use crate::text;

const ACCEPTED: i32 = 42;
const WRONG: i32 = 43;
const LONGEST_FILE: u64 = 4096;

const OF_ONE_RUN: [&str; 4] = ["score.txt", "score_multiplier.txt", "judgemessage.txt", "teammessage.txt"];

pub const RULES: Rules = Rules {
    name: "kattis",
    validator_arguments: |call| call.given.clone(),
    validator_input: ValidatorInput::Unnamed,
    valid_code: ACCEPTED,
    checker_arguments: arguments,
    interactor_arguments: |files, _| arguments(files),
    report_file: |_| None,
    wiring: Wiring::Standard,
    feedback: Feedback::Folder { next_input: "nextpass.in", of_one_run: &OF_ONE_RUN },
    hands_to_checker: false,
    test_file: None,
    has_scale: true,
    gives_points: true,
    read,
};

fn arguments(files: &Files) -> Vec<OsString> {
    vec![files.input.into(), files.answer.into(), files.feedback.into()]
}

fn read(reply: &Reply) -> Result<Ruling, ProtocolViolation> {
    let file = |name: &str| {
        let mut bytes = Vec::new();
        File::open(reply.feedback.join(name))
            .and_then(|file| file.take(LONGEST_FILE).read_to_end(&mut bytes))
            .ok()?;
        Some(text::decode(&bytes).trim().to_owned()).filter(|text| !text.is_empty())
    };
    let remark = file("judgemessage.txt").or_else(|| file("teammessage.txt"));
    let remark = remark.as_deref().unwrap_or(reply.stderr);
    match reply.code {
        ACCEPTED => {}
        WRONG => return Ok(Ruling::wrong(remark)),
        code => return Err(ProtocolViolation::UnknownExitCode(code)),
    }
    match (file("score_multiplier.txt"), file("score.txt"), reply.full_score) {
        (None, None, _) => Ok(Ruling::accepted(remark)),
        (Some(_), Some(_), _) => Err(ProtocolViolation::TwoScores),
        (Some(score), None, _) | (None, Some(score), _)
            if Points::parse(&score).is_some_and(|score| score.is_zero()) =>
        {
            Ruling::in_points(&score, remark)
        }
        (Some(share), None, _) => Ruling::scored(&share, &Points::whole(1), remark),
        (None, Some(score), Some(full)) => Ruling::scored(&score, full, remark),
        (None, Some(score), None) => Ruling::in_points(&score, remark),
    }
}

/// What a scorer reads for a test that was accepted with this score.
pub fn scorer_input(score: &Score) -> String {
    format!("AC {}\n", score.value().as_float())
}

/// `earlier` is what the scorer was given.
pub fn scorer_ruling(code: i32, stdout: &str, earlier: &Ruling) -> Result<Ruling, ProtocolViolation> {
    match stdout.split_whitespace().collect::<Vec<_>>()[..] {
        _ if code != 0 => Err(ProtocolViolation::UnknownExitCode(code)),
        ["AC", points] => Ruling::in_points(points, &earlier.comment),
        ["WA" | "RTE" | "TLE", _] => Ok(Ruling::wrong(&earlier.comment)),
        _ => Err(ProtocolViolation::NoVerdict(code)),
    }
}
