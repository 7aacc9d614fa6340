//! Asks many questions of an input in one reading: which conditions it breaks, and how far some values range.

use std::io::{self, Read, Seek};

use super::index::{AtomId, VarId};
use super::interval::ENDLESS;
use super::model::{Notation, ValueKind};
use super::number::Constants;
use super::syntax::Parsed;
use super::validate::{Fit, Validity, Violation};
use crate::ids::Scope;

/// A value has fewer digits than this, with its decimals.
const MOST_DIGITS: u32 = 37;

/// The least and the greatest, times ten to the decimals.
pub type Extent = [i128; 2];

/// A declaration in which each question is a scope of its own.
pub struct Survey {
    notation: Notation,
    conditions: usize,
    /// For each expression, two bounds that it cannot pass. How near it comes to them is its extent.
    fences: Vec<[AtomId; 2]>,
}

pub struct Surveyed {
    /// By their indices. One that cannot be computed is among them.
    pub broken: Vec<usize>,
    /// None for an expression that has no value in this input.
    pub extents: Vec<Option<Extent>>,
}

impl Notation {
    /// Each expression comes with its number of decimals.
    pub fn survey(&self, conditions: &[&str], expressions: &[(&str, u32)]) -> Parsed<Survey> {
        let (mut notation, constants) = (self.clone(), Constants::new());
        for (condition, number) in conditions.iter().zip(1..) {
            notation.constrain(Scope::from_number(number), condition, &constants)?;
        }
        let (scope, mut fences) = (Scope::from_number(conditions.len() + 1), Vec::new());
        for (expression, decimals) in expressions {
            let digits = MOST_DIGITS - decimals;
            notation.constrain(scope, &format!("{expression} >= -1e{digits}"), &constants)?;
            notation.constrain(scope, &format!("{expression} <= 1e{digits}"), &constants)?;
            let rules = notation.rules(scope);
            fences.push([2, 1].map(|from_end| rules[rules.len() - from_end].atoms[0]));
        }
        Ok(Survey { notation, conditions: conditions.len(), fences })
    }

    /// How far the task's constraints let a variable range, as far as ranges show; for a word, its length.
    pub fn allowed_range(&self, var: VarId) -> [Option<i128>; 2] {
        let mut whole = Notation { keeps_every_input: true, ..self.clone() };
        whole.set_scope_count(1);
        let range = whole.analysis(Scope::Task).vars[var].range;
        [range.low, range.high].map(|end| (end.abs() < ENDLESS / 2).then_some(end))
    }

    /// Gives `visit` the text of each word and character, unless the input lacks the declared form.
    pub fn each_word(&self, input: &mut impl Read, mut visit: impl FnMut(VarId, &[u8])) {
        let Some(data) = self.read_whole(input) else { return };
        for (id, var) in
            self.vars.iter().enumerate().filter(|(_, var)| var.kind == ValueKind::Char || var.kind.is_word())
        {
            let column = &data.columns[id];
            let is_present = |flat: usize| {
                var.presence.is_none_or(|own| {
                    data.columns[own.choice].get(flat).is_some_and(|kind| own.alternatives >> kind & 1 == 1)
                })
            };
            let values = (0..).map_while(|flat| Some((flat, column.get(flat)?)));
            for (flat, value) in values.filter(|&(flat, _)| is_present(flat)) {
                let letter = [value as u8];
                visit(id, if var.kind.is_word() { column.word(flat) } else { &letter });
            }
        }
    }
}

impl Survey {
    /// The fault is the input's, if it lacks the declared form.
    pub fn of(&self, input: &mut (impl Read + Seek)) -> io::Result<Result<Surveyed, Violation>> {
        let facts = match self.notation.validate(input, Scope::Task)? {
            Ok(Validity::Valid(facts)) => facts,
            Ok(Validity::Invalid(fault)) => return Ok(Err(fault)),
            Err(undecided) => return Err(io::Error::other(undecided.diagnostic("the input").message)),
        };
        let is_broken = |index: &usize| facts.fit(Scope::from_number(index + 1)) != Some(&Fit::Yes);
        let nearest = |atom: AtomId| Some(facts.closest[atom]?.sides[0]);
        Ok(Ok(Surveyed {
            broken: (0..self.conditions).filter(is_broken).collect(),
            extents: self.fences.iter().map(|&[low, high]| Some([nearest(low)?, nearest(high)?])).collect(),
        }))
    }
}
