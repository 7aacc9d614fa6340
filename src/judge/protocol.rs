//! Reads what a checker or an interactor has said, in each judge's protocol.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::diagnostic::one_line;
use crate::package::{Points, Protocol, Referee};
use crate::sandbox::{End, Outcome};

const LONGEST_COMMENT: usize = 300;
pub const KATTIS_ACCEPTED: i32 = 42;
const KATTIS_WRONG: i32 = 43;
pub const KATTIS_NEXT_INPUT: &str = "nextpass.in";

#[derive(Debug, Clone, PartialEq)]
pub struct Ruling {
    /// A share from 0 to 1, or points if `is_absolute`.
    pub score: Points,
    pub is_absolute: bool,
    pub comment: String,
}

impl Ruling {
    pub fn accepted(comment: String) -> Ruling {
        Ruling { score: Points::whole(1), is_absolute: false, comment }
    }

    pub fn wrong(comment: String) -> Ruling {
        Ruling { score: Points::default(), is_absolute: false, comment }
    }

    /// A later stage of judging cannot give back a share that an earlier one took.
    pub(super) fn capped_by(self, earlier: Option<Ruling>) -> Ruling {
        earlier
            .filter(|earlier| earlier.is_absolute == self.is_absolute && earlier.score < self.score)
            .unwrap_or(self)
    }
}

/// What it did in place of giving a verdict, to follow its name in a sentence.
pub type ProtocolViolation = String;

fn comment(text: &str) -> String {
    one_line(text.trim().as_bytes(), LONGEST_COMMENT)
}

fn scored(text: &str, full: &Points, remark: &str) -> Result<Ruling, ProtocolViolation> {
    match Points::parse(text) {
        None => Err(format!("gave the score `{}`, which is not a number", comment(text))),
        Some(score) if score < Points::default() => Err(format!("gave the negative score {}", comment(text))),
        Some(score) if score > *full => {
            Err(format!("gave the score {}, above the full score of {full}", comment(text)))
        }
        Some(score) => {
            Ok(Ruling { score: score.share_of(full), is_absolute: false, comment: comment(remark) })
        }
    }
}

/// `feedback` is the folder of a Kattis program.
pub fn read(referee: &Referee, outcome: &Outcome, feedback: &Path) -> Result<Ruling, ProtocolViolation> {
    let End::Exited(code) = outcome.end else { return Err(outcome.end.describe()) };
    let [stdout, stderr] = [&outcome.stdout, &outcome.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let unknown = || Err(format!("ended with exit code {code}, which is no verdict in its protocol"));
    match referee.protocol {
        Protocol::Testlib => testlib(code, &stderr, referee).unwrap_or_else(unknown),
        Protocol::Sinol if code > 1 => unknown(),
        Protocol::Sinol => sinol(&stdout),
        Protocol::Kattis if code == KATTIS_ACCEPTED || code == KATTIS_WRONG => {
            kattis(code, feedback, &stderr, referee)
        }
        Protocol::Cms if code == 0 => {
            let remark = match stderr.lines().next().unwrap_or("").trim() {
                "translate:success" => "",
                "translate:wrong" => "the output is not correct",
                "translate:partial" => "the output is partly correct",
                other => other,
            };
            scored(stdout.lines().next().unwrap_or(""), &Points::whole(1), remark)
        }
        Protocol::Kattis | Protocol::Cms => unknown(),
    }
}

fn testlib(code: i32, stderr: &str, referee: &Referee) -> Option<Result<Ruling, ProtocolViolation>> {
    let full = |default| referee.full_score.clone().unwrap_or(Points::whole(default));
    // The first such line counts, since the comment after it may quote the solution's output.
    let after = |prefix: &str| stderr.lines().find_map(|line| line.strip_prefix(prefix));
    // `_pc(k)` exits with k itself, which may look like any other verdict, or with 50 more.
    let explains_code = |score: &str| {
        score
            .parse()
            .is_ok_and(|score: i32| [0, 50].iter().any(|&more| score.wrapping_add(more) & 0xff == code))
    };
    let mut before_rejection =
        stderr.lines().take_while(|line| !(matches!(code, 1 | 2) && line.starts_with("wrong ")));
    let partly = before_rejection.find_map(|line| {
        line.strip_prefix("partially correct (")?.split_once(')').filter(|(score, _)| explains_code(score))
    });
    if let Some((score, remark)) = partly {
        return Some(scored(score, &full(100), remark));
    }
    let remark = match code {
        0 => after("ok "),
        1 => after("wrong answer "),
        _ => stderr.lines().find(|line| line.starts_with("wrong output format ")),
    };
    let remark = remark.unwrap_or(stderr);
    match code {
        0 => Some(Ok(Ruling::accepted(comment(remark)))),
        1 | 2 | 4 | 8 => Some(Ok(Ruling::wrong(comment(remark)))),
        3 => Some(Err("says that the jury's own files are wrong".to_owned())),
        7 => {
            let said = after("points ").unwrap_or(stderr).trim();
            let (score, remark) = said.split_once(char::is_whitespace).unwrap_or((said, ""));
            Some(scored(score, &full(1), remark))
        }
        _ => None,
    }
}

fn sinol(stdout: &str) -> Result<Ruling, ProtocolViolation> {
    let mut lines = stdout.split('\n');
    let [first, remark, mut percent] = [(); 3].map(|()| lines.next().unwrap_or(""));
    // We get only the two ends of a long output, so a long comment comes as two lines with a note between.
    if percent.ends_with(" bytes left out]") {
        percent = lines.nth(1).unwrap_or("");
    }
    match first {
        "OK" if percent.trim().is_empty() => Ok(Ruling::accepted(comment(remark))),
        "OK" => scored(percent, &Points::whole(100), remark),
        "WRONG" | "" => Ok(Ruling::wrong(comment(remark))),
        _ if first.trim() == "OK" => Ok(Ruling::wrong(
            "the checker's `OK` has blanks around it, which SIO2 takes for a rejection".to_owned(),
        )),
        _ => Ok(Ruling::wrong(comment(&format!("{first} {remark}")))),
    }
}

fn kattis(code: i32, feedback: &Path, stderr: &str, referee: &Referee) -> Result<Ruling, ProtocolViolation> {
    let read = |name: &str| {
        let mut bytes = Vec::new();
        File::open(feedback.join(name)).and_then(|file| file.take(4096).read_to_end(&mut bytes)).ok()?;
        Some(String::from_utf8_lossy(&bytes).trim().to_owned()).filter(|text| !text.is_empty())
    };
    let remark =
        read("judgemessage.txt").or_else(|| read("teammessage.txt")).unwrap_or_else(|| stderr.to_owned());
    match (read("score_multiplier.txt"), read("score.txt"), &referee.full_score) {
        _ if code == KATTIS_WRONG => Ok(Ruling::wrong(comment(&remark))),
        (None, None, _) => Ok(Ruling::accepted(comment(&remark))),
        (Some(_), Some(_), _) => Err("wrote both score.txt and score_multiplier.txt".to_owned()),
        (Some(share), None, _) => scored(&share, &Points::whole(1), &remark),
        (None, Some(score), Some(full)) => scored(&score, full, &remark),
        (None, Some(score), None) => {
            let most = Points::whole(1_000_000_000);
            scored(&score, &most, &remark).map(|ruling| Ruling {
                score: &ruling.score * &most,
                is_absolute: true,
                ..ruling
            })
        }
    }
}
