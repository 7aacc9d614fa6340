//! Kattis and DOMjudge: the verdict is exit code 42 or 43, and the rest is in files.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;

use super::rules::{Feedback, Files, Reply, Rules, ValidatorInput, Wiring};
use super::ruling::{ProtocolViolation, Ruling, parse_score};
use crate::score::{Points, Score};
use crate::text;

const ACCEPTED: i32 = 42;
const WRONG: i32 = 43;
const LONGEST_FILE: u64 = 4096;
const MOST_POINTS: i64 = 1_000_000_000;

pub const RULES: Rules = Rules {
    name: "kattis",
    validator_arguments: |call| call.given.clone(),
    validator_input: ValidatorInput::Unnamed,
    valid_code: ACCEPTED,
    checker_arguments: arguments,
    interactor_arguments: |files, _| arguments(files),
    report_file: |_| None,
    wiring: Wiring::Standard,
    feedback: Feedback::Folder { next_input: "nextpass.in" },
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
        (Some(share), None, _) => Ruling::scored(&share, &Points::whole(1), remark),
        (None, Some(score), Some(full)) => Ruling::scored(&score, full, remark),
        (None, Some(score), None) => {
            Ok(Ruling::new(Score::Points(parse_score(&score, &Points::whole(MOST_POINTS))?), remark))
        }
    }
}
