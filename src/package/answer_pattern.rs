//! A subtask's `answer_matches`: a condition on the reference's answer.

use regex::bytes::Regex;

use super::at::At;
use super::raw;
use super::source::Source;
use crate::diagnostic::Result;

pub struct AnswerPattern {
    /// As the author wrote it.
    pub text: At<String>,
    whole: Regex,
}

impl AnswerPattern {
    pub(super) fn new(source: &Source, file: &raw::File, text: &At<String>) -> Result<AnswerPattern> {
        if file.interactor.as_ref().is_some_and(|interactor| !interactor.writes_answers) {
            let help = "put the condition in `constraints`, or have the interactor write answers with `writes_answers`";
            return source.refuse(&text.span, "this task's tests have no answers to match", help);
        }
        // By itself first, so that a stray bracket cannot pair with one of ours.
        match Regex::new(text).and_then(|_| Regex::new(&format!(r"\A(?:{})\z", text.value))) {
            Ok(whole) => Ok(AnswerPattern { text: text.clone(), whole }),
            Err(error) => {
                let help = r"it is a regular expression for the whole answer, such as 'YES\n.*\n'";
                Err(source.error(&text.span, "this is no pattern", help).output(error.to_string()).into())
            }
        }
    }

    pub fn matches(&self, answer: &[u8]) -> bool {
        self.whole.is_match(answer)
    }

    /// On one line.
    pub fn shown(&self) -> String {
        self.text.replace('\n', "\\n")
    }
}
