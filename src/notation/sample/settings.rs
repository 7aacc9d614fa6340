//! The words of a `random` command.

use super::edges::{SHAPES, Shape};
use super::interval::Interval;
use crate::diagnostic::{Diagnostic, suggest};
use crate::notation::model::{Kind, Notation, VarId};
use crate::notation::rng::SeededRng;
use crate::notation::{Constants, Number, evaluate};

const USAGE: &str = "write it like `random n=1000 m=max a=0..5 s=[ab] tree=path --seed {seed}`";

#[derive(Debug, Clone, PartialEq)]
pub enum Setting {
    Within(Interval),
    Least,
    Most,
    /// A regular expression for a word, or a class for a character.
    Like(String),
}

#[derive(Debug, Clone, Default)]
pub struct RandomSettings {
    pub seed: u64,
    pub(super) each: Vec<(VarId, Setting)>,
    pub(super) shape: Option<Shape>,
    /// Keeps lengths, and then other values, this near to their least where the constraints allow.
    pub(super) smallness: [Option<i128>; 2],
}

impl RandomSettings {
    /// For a search: short inputs, in which values often repeat.
    pub fn small(length: u64, rng: &mut SeededRng) -> RandomSettings {
        let spread =
            [Some(1), Some(3), Some(length as i128 + 2), Some(20 * length as i128), None][rng.below(5)];
        let shape = rng.pick(&SHAPES).map(|(_, shape)| *shape);
        RandomSettings {
            seed: rng.between(0, u64::MAX.into()) as u64,
            each: Vec::new(),
            shape,
            smallness: [Some(length.into()), spread],
        }
    }

    pub fn parse(notation: &Notation, words: &[String]) -> Result<RandomSettings, Diagnostic> {
        let (mut settings, mut words) = (RandomSettings::default(), words.iter().map(String::as_str));
        while let Some(word) = words.next() {
            let (name, value) = if word == "--seed" {
                Some((word, words.next().unwrap_or("")))
            } else {
                word.split_once('=')
            }
            .ok_or_else(|| Diagnostic::error(format!("unexpected `{word}`")).help(USAGE))?;
            match (name, notation.vars.iter().position(|var| var.name == name && !name.is_empty())) {
                (_, Some(var)) => settings.each.push((
                    var,
                    setting(notation, var, value).ok_or_else(|| {
                        Diagnostic::error(format!("`{value}` does not suit {name}")).help(USAGE)
                    })?,
                )),
                ("--seed", _) => {
                    settings.seed = value
                        .parse()
                        .map_err(|_| Diagnostic::error(format!("`{value}` is not a seed")).help(USAGE))?
                }
                ("tree", _) => {
                    let unknown = || {
                        Diagnostic::error(format!("unknown shape `{value}`"))
                            .help(suggest(value, SHAPES.map(|(name, _)| name)))
                    };
                    settings.shape =
                        Some(SHAPES.iter().find(|(name, _)| *name == value).ok_or_else(unknown)?.1);
                }
                _ => {
                    let known =
                        notation.vars.iter().map(|var| var.name.as_str()).filter(|name| !name.is_empty());
                    return Err(Diagnostic::error(format!("the input has no variable `{name}`"))
                        .help(suggest(name, known.chain(["tree"]))));
                }
            }
        }
        Ok(settings)
    }

    pub(super) fn of(&self, var: VarId) -> impl Iterator<Item = &Setting> {
        self.each.iter().filter(move |(own, _)| *own == var).map(|(_, setting)| setting)
    }
}

fn setting(notation: &Notation, var: VarId, value: &str) -> Option<Setting> {
    let kind = notation.vars[var].kind;
    let scale = if let Kind::Number(scale) = kind { scale } else { 0 };
    let number = |text: &str| {
        let Number { digits, scale: own } = evaluate(text, &Constants::new()).ok()?;
        digits.checked_mul(10i128.pow(scale.checked_sub(own)?))
    };
    let (low, high) = value.split_once("..").unwrap_or((value, value));
    match (value, kind, number(low).zip(number(high))) {
        ("max", ..) => Some(Setting::Most),
        ("min", ..) => Some(Setting::Least),
        (_, Kind::Char, _) => Some(Setting::Like(if value.len() > 2 && value.starts_with('[') {
            value.to_owned()
        } else {
            format!("[{}]", regex::escape(value))
        })),
        (.., Some((low, high))) => (low <= high).then(|| Setting::Within(Interval::new(low, high))),
        (_, Kind::Word | Kind::Text, None) => {
            Some(Setting::Like(if value.ends_with(']') { format!("{value}+") } else { value.to_owned() }))
        }
        _ => None,
    }
    .filter(|setting| {
        if let Setting::Like(pattern) = setting { super::words::parse(pattern).is_some() } else { true }
    })
}
