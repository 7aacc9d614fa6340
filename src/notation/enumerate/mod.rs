//! Every valid input within some further limits, in order.
//!
//! An input is a path of decisions, one for each value. `path` offers at each only what ranges cannot rule out, and the
//! validator has the last word on the finished input. So a constraint of any kind is met, and the better the solver
//! knows it, the fewer inputs are tried in vain.

mod limits;
mod path;
#[cfg(test)]
mod tests;
mod ties;

use std::io::Cursor;

use super::cases::CaseLayout;
use super::model::Notation;
use super::rng::SeededRng;
use super::validate::{Facts, Validity};
use crate::diagnostic::Diagnostic;
use crate::ids::Scope;
use path::{PathEnd, PathRules};

pub use limits::TinyLimits;

/// No more inputs than this are tried, valid or not.
const MOST_TRIED: usize = 3_000_000;
/// Up to so many, inputs are counted one by one even when they are plainly too many.
const CHEAP_TO_COUNT: f64 = 50_000.0;
/// An estimate follows at least so many paths in all, and so many from each start.
const PROBES: usize = 300;
const LEAST_PROBES: usize = 4;
/// A count above this is not worked out.
const ASTRONOMICAL: f64 = 1e30;

/// The valid inputs of a scope that meet the words of `every`. Where a file holds many cases, each has one case.
pub struct Enumeration {
    /// The declaration with those words among its constraints.
    notation: Notation,
    scope: Scope,
    /// A constraint by which a case may be valid only beside others, so that whole files are listed.
    tie: Option<String>,
}

impl Enumeration {
    pub fn new(notation: &Notation, scope: Scope, words: &[String]) -> Result<Enumeration, Diagnostic> {
        let notation = limits::constrained(notation, words)?;
        let tie = notation.case_layout(scope).and_then(|layout| ties::find(&notation, scope, layout.count));
        Ok(Enumeration { notation, scope, tie })
    }

    pub fn case_layout(&self) -> Option<CaseLayout<'_>> {
        self.notation.case_layout(self.scope).filter(|_| self.tie.is_none())
    }

    fn rules(&self) -> PathRules<'_> {
        PathRules::new(&self.notation, self.scope, self.case_layout().map(|layout| layout.count))
    }

    /// All of them, or an error that says how many there are if that is more than `most`.
    pub fn all(&self, most: usize) -> Result<Vec<(Vec<u8>, Facts)>, Diagnostic> {
        self.counted(most).map_err(|fault| match &self.tie {
            Some(tie) => {
                let help = format!(
                    "by `{tie}`, a case may be valid only beside others, so whole files are listed and the number of \
                     cases is a size too; {}",
                    fault.help
                );
                fault.help(help)
            }
            None => fault,
        })
    }

    fn counted(&self, most: usize) -> Result<Vec<(Vec<u8>, Facts)>, Diagnostic> {
        let noun = if self.case_layout().is_some() { "cases" } else { "inputs" };
        let too_many = |count: String| {
            Diagnostic::error(format!("there are {count} such {noun}, and at most {most} are taken"))
                .help("bound each size and each value, as in `n<=5 a=1..3`")
        };
        let Estimate { tried, valid, is_steady } = self.estimate()?;
        if tried >= ASTRONOMICAL {
            return Err(too_many(format!("about {ASTRONOMICAL:e} or more")));
        }
        if tried > CHEAP_TO_COUNT && valid > 2.0 * most as f64 {
            return Err(too_many(format!("about {}", rounded(valid, is_steady))));
        }
        let (mut inputs, mut count) = (Vec::new(), 0);
        let keep = |input, facts| {
            count += 1;
            inputs.extend((count <= most).then_some((input, facts)));
            true
        };
        if tried > 2.0 * MOST_TRIED as f64 || !self.visit(MOST_TRIED, keep)? {
            let tried = rounded(tried.max(MOST_TRIED as f64), is_steady);
            let message =
                format!("about {tried} {noun} would have to be tried, and at most {MOST_TRIED} are");
            return Err(Diagnostic::error(message).help("lower a size, or narrow the range of a value"));
        }
        if count > most { Err(too_many(count.to_string())) } else { Ok(inputs) }
    }

    /// All of them, or none if there are more than `most` or it takes more than `most_tried` tries to find them.
    pub fn up_to(&self, most: usize, most_tried: usize) -> Option<Vec<(Vec<u8>, Facts)>> {
        let mut inputs = Vec::new();
        let keep = |input, facts| {
            inputs.push((input, facts));
            inputs.len() <= most
        };
        self.visit(most_tried, keep).is_ok_and(|is_complete| is_complete).then_some(inputs)
    }

    /// Gives each valid input to `keep` for as long as that returns true. Says whether it came to the end.
    fn visit(
        &self,
        most_tried: usize,
        mut keep: impl FnMut(Vec<u8>, Facts) -> bool,
    ) -> Result<bool, Diagnostic> {
        let rules = self.rules();
        // For each decision, the option that is taken and how many there are.
        let mut decisions: Vec<(i128, i128)> = Vec::new();
        for _ in 0..most_tried {
            let end = rules.follow(&mut |depth, count| {
                decisions.extend((depth == decisions.len()).then_some((0, count)));
                Some(decisions[depth].0)
            });
            if let Some((input, facts)) = self.validated(end)?
                && !keep(input, facts)
            {
                return Ok(false);
            }
            while decisions.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
            let Some((taken, _)) = decisions.last_mut() else { return Ok(true) };
            *taken += 1;
        }
        Ok(false)
    }

    fn validated(&self, end: Result<Vec<u8>, PathEnd>) -> Result<Option<(Vec<u8>, Facts)>, Diagnostic> {
        let input = match end {
            Ok(input) => input,
            Err(PathEnd::Blocked | PathEnd::Abandoned) => return Ok(None),
            Err(PathEnd::Refused(fault)) => return Err(fault),
        };
        match self.notation.validate(&mut Cursor::new(&input), self.scope) {
            Ok(Ok(Validity::Valid(facts))) => Ok(Some((input, facts))),
            Ok(Ok(Validity::Invalid(_))) => Ok(None),
            Ok(Err(undecided)) => Err(undecided.diagnostic("one of the inputs")),
            Err(error) => Err(Diagnostic::error(error.to_string())),
        }
    }

    /// This is Knuth's estimate: a random path stands for the product of its numbers of options. The first decisions,
    /// which set the sizes, are all taken in turn.
    fn estimate(&self) -> Result<Estimate, Diagnostic> {
        let (rules, mut rng) = (self.rules(), SeededRng::new(0, 0));
        let starts = first_decisions(&rules);
        let probes = PROBES.div_ceil(starts.len()).max(LEAST_PROBES);
        let mut estimate = Estimate { tried: 0.0, valid: 0.0, is_steady: true };
        for start in &starts {
            let mut found = Vec::new();
            for _ in 0..probes {
                let mut paths = 1.0;
                let end = rules.follow(&mut |depth, count| {
                    paths *= if depth < start.len() { 1.0 } else { count as f64 };
                    let option = start.get(depth).copied().unwrap_or_else(|| rng.between(0, count - 1));
                    (paths < ASTRONOMICAL).then_some(option)
                });
                if paths >= ASTRONOMICAL {
                    return Ok(Estimate { tried: paths, ..estimate });
                }
                found.push([paths, if self.validated(end)?.is_some() { paths } else { 0.0 }]);
            }
            let mean = |side: usize| found.iter().map(|own| own[side]).sum::<f64>() / probes as f64;
            estimate.tried += mean(0);
            estimate.valid += mean(1);
            estimate.is_steady &= found.iter().all(|own| *own == found[0]);
        }
        Ok(estimate)
    }
}

/// How many paths there are, and how many of them give a valid input.
#[derive(Clone, Copy)]
struct Estimate {
    tried: f64,
    valid: f64,
    /// All paths with one start gave the same, so the figures are likely to be exact.
    is_steady: bool,
}

/// At most `PROBES` starts of paths, such that each path has exactly one of them.
fn first_decisions(rules: &PathRules) -> Vec<Vec<i128>> {
    let mut starts = vec![Vec::new()];
    loop {
        let mut longer = Vec::new();
        for start in &starts {
            let mut options = None;
            // Only the number of options at the next decision is wanted, and a later probe meets any error again.
            let _ = rules.follow(&mut |depth, count| {
                options = (depth == start.len()).then_some(count);
                start.get(depth).copied()
            });
            match options {
                Some(count) if longer.len() as i128 + count > PROBES as i128 => return starts,
                Some(count) => longer.extend((0..count).map(|option| [&start[..], &[option]].concat())),
                None => longer.push(start.clone()),
            }
        }
        if longer == starts || longer[0].len() > PROBES {
            return starts;
        }
        starts = longer;
    }
}

fn rounded(count: f64, is_steady: bool) -> String {
    if is_steady && count < 1e12 { format!("{count:.0}") } else { format!("{count:.0e}") }
}
