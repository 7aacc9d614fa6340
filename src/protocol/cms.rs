//! CMS: a share on standard output, and a comment on standard error.

use super::rules::{Feedback, Reply, Rules, ValidatorInput, Wiring};
use super::ruling::{ProtocolViolation, Ruling};
use crate::score::Points;

pub const RULES: Rules = Rules {
    name: "cms",
    validator_arguments: |call| {
        let own = vec![call.file_name.to_owned(), call.subtask_number.unwrap_or(0).to_string()];
        [own, call.given.clone()].concat()
    },
    validator_input: ValidatorInput::AnyFile,
    valid_code: 0,
    checker_arguments: |files| vec![files.input.into(), files.answer.into(), files.output.into()],
    interactor_arguments: |_, descriptors| {
        descriptors.map(|number| format!("/dev/fd/{number}").into()).collect()
    },
    report_file: |_| None,
    wiring: Wiring::Descriptors { numbers_only_copy: false, adds_times: true },
    feedback: Feedback::None,
    hands_to_checker: true,
    test_file: Some("input.txt"),
    has_scale: false,
    gives_points: false,
    read,
};

fn read(reply: &Reply) -> Result<Ruling, ProtocolViolation> {
    if reply.code != 0 {
        return Err(ProtocolViolation::UnknownExitCode(reply.code));
    }
    let remark = match reply.stderr.lines().next().unwrap_or("").trim() {
        "translate:success" => "",
        "translate:wrong" => "the output is not correct",
        "translate:partial" => "the output is partly correct",
        other => other,
    };
    Ruling::scored(reply.stdout.lines().next().unwrap_or(""), &Points::whole(1), remark)
}
