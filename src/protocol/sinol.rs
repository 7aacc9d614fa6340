//! SIO2: the verdict, a comment and a percentage are three lines of standard output.

use super::rules::{Feedback, Reply, Role, Rules, ValidatorInput, Wiring};
use super::ruling::{ProtocolViolation, Ruling};
use crate::sandbox::Outcome;
use crate::score::Points;

/// 128 and SIGPIPE, with which an interactor says that the solution has left.
const BROKEN_PIPE: i32 = 141;

pub const RULES: Rules = Rules {
    name: "sinol",
    validator_arguments: |call| [vec![call.file_name.to_owned()], call.given.clone()].concat(),
    validator_input: ValidatorInput::NamedAfterGroup,
    valid_code: 0,
    checker_arguments: |files| vec![files.input.into(), files.output.into(), files.answer.into()],
    interactor_arguments: |_, descriptors| {
        let copies = descriptors.len() / 2;
        [copies].into_iter().chain(descriptors).map(|number| number.to_string().into()).collect()
    },
    report_file: |_| None,
    wiring: Wiring::Descriptors { numbers_only_copy: true, adds_times: false },
    feedback: Feedback::None,
    hands_to_checker: false,
    test_file: None,
    has_scale: false,
    gives_points: false,
    read,
};

fn read(reply: &Reply) -> Result<Ruling, ProtocolViolation> {
    let mut lines = reply.stdout.split('\n');
    let [first, remark, mut percent] = [(); 3].map(|()| lines.next().unwrap_or(""));
    // A long comment has lost its middle, and so comes as two lines with a note between.
    if Outcome::is_gap(percent) {
        percent = lines.nth(1).unwrap_or("");
    }
    match first {
        "" if reply.role == Role::Interactor && reply.code == BROKEN_PIPE => {
            Ok(Ruling::wrong("it ended before the interactor had finished"))
        }
        // SIO2 takes silence for a rejection only from a checker.
        "" if reply.role == Role::Interactor => Err(ProtocolViolation::NoVerdict(reply.code)),
        _ if reply.code > 1 => Err(ProtocolViolation::UnknownExitCode(reply.code)),
        "OK" if percent.trim().is_empty() => Ok(Ruling::accepted(remark)),
        "OK" => Ruling::scored(percent, &Points::whole(100), remark),
        "WRONG" | "" => Ok(Ruling::wrong(remark)),
        _ if first.trim() == "OK" => {
            Ok(Ruling::wrong("the checker's `OK` has blanks around it, which SIO2 takes for a rejection"))
        }
        _ => Ok(Ruling::wrong(&format!("{first} {remark}"))),
    }
}
