//! What a checker or an interactor has said.

use std::fmt;

use crate::diagnostic::one_line;
use crate::score::{Points, Score};

const LONGEST_COMMENT: usize = 300;
const MOST_POINTS: i64 = 1_000_000_000;

#[derive(Debug, Clone, PartialEq)]
pub struct Ruling {
    pub score: Score,
    pub comment: String,
}

/// What it did in place of giving a verdict.
#[derive(Debug, PartialEq)]
pub enum ProtocolViolation {
    UnknownExitCode(i32),
    NoVerdict(i32),
    NotANumber(String),
    NegativeScore(String),
    AboveFullScore { given: String, full: Points },
    TwoScores,
    BlamesJury,
    UncaughtException,
    ScoreLostInReport,
}

/// To follow the program's name in a sentence.
impl fmt::Display for ProtocolViolation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::UnknownExitCode(code) => {
                write!(out, "ended with exit code {code}, which is no verdict in its protocol")
            }
            Self::NoVerdict(code) => write!(out, "ended with exit code {code} and printed no verdict"),
            Self::NotANumber(given) => write!(out, "gave the score `{given}`, which is not a number"),
            Self::NegativeScore(given) => write!(out, "gave the negative score {given}"),
            Self::AboveFullScore { given, full } => {
                write!(out, "gave the score {given}, above the full score of {full}")
            }
            Self::TwoScores => out.write_str("wrote both score.txt and score_multiplier.txt"),
            Self::BlamesJury => out.write_str("says that the jury's own files are wrong"),
            Self::ScoreLostInReport => out.write_str(
                "uses `_pc`, whose score is lost since testlib takes its fourth argument for a report file; \
                 use `quitp`, or call `registerTestlibCmd(4, argv)`",
            ),
            Self::UncaughtException => out.write_str("crashed with an uncaught exception"),
        }
    }
}

fn comment(text: &str) -> String {
    one_line(text.trim().as_bytes(), LONGEST_COMMENT)
}

/// A number from 0 to `full`.
fn parse_score(text: &str, full: &Points) -> Result<Points, ProtocolViolation> {
    let given = comment(text);
    match Points::parse(text) {
        None => Err(ProtocolViolation::NotANumber(given)),
        Some(score) if score < Points::default() => Err(ProtocolViolation::NegativeScore(given)),
        Some(score) if score > *full => Err(ProtocolViolation::AboveFullScore { given, full: full.clone() }),
        Some(score) => Ok(score),
    }
}

impl Ruling {
    fn new(score: Score, remark: &str) -> Ruling {
        Ruling { score, comment: comment(remark) }
    }

    pub fn accepted(remark: &str) -> Ruling {
        Ruling::new(Score::full(), remark)
    }

    pub fn wrong(remark: &str) -> Ruling {
        Ruling::new(Score::zero(), remark)
    }

    /// `text` out of `full`.
    pub(super) fn scored(text: &str, full: &Points, remark: &str) -> Result<Ruling, ProtocolViolation> {
        Ok(Ruling::new(Score::Share(parse_score(text, full)?.share_of(full)), remark))
    }

    pub(super) fn in_points(text: &str, remark: &str) -> Result<Ruling, ProtocolViolation> {
        Ok(Ruling::new(Score::Points(parse_score(text, &Points::whole(MOST_POINTS))?), remark))
    }

    /// A later stage of judging cannot give back a share that an earlier one took.
    pub fn capped_by(self, earlier: Option<Ruling>) -> Ruling {
        earlier
            .filter(|earlier| earlier.score.is_below(&self.score) && !earlier.score.value().is_zero())
            .unwrap_or(self)
    }
}
