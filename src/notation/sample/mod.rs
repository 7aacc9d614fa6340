//! The built-in generator: draws a valid input from the declaration.
//!
//! Packages rest on its bytes, and the tests of `random` pin them. A change to what a command prints for a seed must
//! come with a new [`SamplerVersion`].

mod command;
mod edges;
mod formula;
mod joint;
mod layout;
mod plan;
mod sampler;
mod settings;
mod shaped;
mod shapes;
#[cfg(test)]
mod tests;
mod values;
mod writer;

use std::io::{self, BufWriter, Cursor, Read, Seek, Write};

use plan::{SamplingPlan, ValueSource};
use sampler::{DeadEnd, Sampler};

use super::analyse::RangeSolver;
use super::data::Data;
use super::eval::Evaluator;
use super::index::VarId;
use super::model::{Notation, SamplerVersion};
use super::rng::SeededRng;
use super::validate::{Facts, Validity};
use crate::diagnostic::Diagnostic;
use crate::ids::Scope;

pub use settings::RandomSettings;

const MOST_ATTEMPTS: usize = 200;
/// No new attempt begins once so many values have been drawn, after the first few.
const PATIENCE: i128 = 2_000_000;
const PATIENCE_IN_HASTE: i128 = 20_000;
const FIRST_FEW: usize = 8;
/// Without trees there are no shapes to go through, and a large input that keeps failing is given up sooner.
const FIRST_FEW_WITHOUT_TREES: usize = 3;

/// Where an input is drawn, and drawn again if it turns out invalid.
pub trait Rewritable: Read + Write + Seek {
    fn wipe(&mut self) -> io::Result<()>;
}

impl Rewritable for std::fs::File {
    fn wipe(&mut self) -> io::Result<()> {
        self.set_len(0).and_then(|()| self.rewind())
    }
}

impl Rewritable for Cursor<Vec<u8>> {
    fn wipe(&mut self) -> io::Result<()> {
        *self = Cursor::default();
        Ok(())
    }
}

pub struct Sampled {
    pub facts: Facts,
    /// The shape of edges that no seed changes, if only that met the constraints.
    fixed_tree: Option<edges::TreeShape>,
}

pub enum SampleError {
    /// No input that meets the constraints was found.
    Unmet(Diagnostic),
    Io(io::Error),
}

impl From<io::Error> for SampleError {
    fn from(error: io::Error) -> SampleError {
        SampleError::Io(error)
    }
}

impl Notation {
    /// Writes an input that is valid for `scope`, or says which constraint it could not meet.
    pub fn sample(
        &self,
        scope: Scope,
        settings: &RandomSettings,
        output: &mut impl Rewritable,
    ) -> Result<Sampled, SampleError> {
        let notation = settings.constrained.as_ref().unwrap_or(self);
        let sampled = notation.draw(scope, settings, output)?;
        let may_vary = settings.version >= SamplerVersion::Second && settings.tree.is_none();
        let Some(tree) = sampled.fixed_tree.filter(|_| may_vary) else { return Ok(sampled) };
        // Where the shape is named, its vertices are first numbered at random.
        let named = RandomSettings { tree: Some(tree), ..settings.clone() };
        notation.draw(scope, &named, output).or_else(|_| notation.draw(scope, settings, output))
    }

    /// Whether the sampler's first version drew a tree that no seed changes, where the latest would vary it.
    pub fn could_vary_tree(&self, scope: Scope, settings: &RandomSettings, sampled: &Sampled) -> bool {
        let latest = RandomSettings { version: SamplerVersion::LATEST, is_hasty: true, ..settings.clone() };
        (settings.version, settings.tree) == (SamplerVersion::First, None)
            && sampled.fixed_tree.is_some()
            && self
                .sample(scope, &latest, &mut Cursor::default())
                .is_ok_and(|again| again.fixed_tree.is_none())
    }

    fn draw(
        &self,
        scope: Scope,
        settings: &RandomSettings,
        output: &mut impl Rewritable,
    ) -> Result<Sampled, SampleError> {
        let analysis = self.analysis(scope);
        let plan = SamplingPlan::new(self, analysis, settings);
        let (mut spent, mut walked, mut complaint) = (0, 0, None);
        let attempts =
            if settings.smallness[0].is_some() || settings.is_hasty { FIRST_FEW } else { MOST_ATTEMPTS };
        let has_trees = !analysis.graphs.is_empty() || analysis.vars.iter().any(|var| var.is_parent);
        let has_shapes_to_try = has_trees && settings.tree.is_none() && settings.joint.is_empty();
        let (first_few, patience) = match settings.is_hasty {
            true => (if has_shapes_to_try { FIRST_FEW } else { 1 }, PATIENCE_IN_HASTE),
            false => (if has_trees { FIRST_FEW } else { FIRST_FEW_WITHOUT_TREES }, PATIENCE),
        };
        for attempt in 0..attempts {
            output.wipe()?;
            let mut out = BufWriter::with_capacity(64 << 10, &mut *output);
            let is_kept = |var: VarId| {
                let is_other_array = |&other: &VarId| other != var && !analysis.vars[other].is_parameter;
                let mut own = analysis.conditions.iter().filter(|condition| condition.vars.contains(&var));
                !plan.is_plain[var] || own.any(|condition| condition.vars.iter().any(is_other_array))
            };
            let evaluator = Evaluator::new(self, Data::new(self, is_kept));
            let rng = SeededRng::new(settings.seed, attempt as u64);
            let mut solver = RangeSolver::new(evaluator, &analysis.conditions, plan.bounds.clone(), rng);
            solver.knows_passes =
                settings.version >= SamplerVersion::Second || plan.sources.contains(&ValueSource::Shaped);
            let mut sampler = Sampler {
                notation: self,
                analysis,
                plan: &plan,
                settings,
                solver,
                arrays: self.vars.iter().map(|_| Default::default()).collect(),
                layouts: self.vars.iter().map(|_| Default::default()).collect(),
                attempt,
                spent: 0,
                walked: 0,
                out: &mut out,
            };
            let (result, blamed) = (sampler.input(), sampler.solver.blamed);
            let (tree, is_plain) = sampler.shape();
            let has_plain_edges =
                analysis.graphs.iter().any(|graph| graph.is_connected && plan.pairs[graph.ends[0]].is_none());
            let fixed_tree =
                tree.filter(|&tree| is_plain && has_plain_edges && tree != edges::TreeShape::Random);
            spent += sampler.spent;
            walked += sampler.walked;
            drop(sampler);
            out.into_inner().map_err(io::Error::from)?;
            // A hasty draw gives up on a large input that the saved command would finish. It must not try again, or the
            // search and the command would get different inputs.
            let is_final = matches!(result, Err(DeadEnd::Unbounded(_)))
                || (matches!(result, Err(DeadEnd::TooLarge)) && settings.is_hasty)
                || (matches!(result, Err(DeadEnd::Impossible)) && spent == 0);
            let fault = match result {
                Ok(()) => match self.validate(output, scope)? {
                    Ok(Validity::Valid(facts)) => return Ok(Sampled { facts, fixed_tree }),
                    Ok(Validity::Invalid(fault)) => {
                        let unmet = "found no input that meets the constraints";
                        Diagnostic::error(format!("{unmet}; in one try, {}", fault.message))
                            .help(OWN_GENERATOR)
                    }
                    Err(undecided) => undecided.diagnostic("a drawn input"),
                },
                Err(end) => {
                    self.explain(end, blamed.map(|index| analysis.conditions[index].text.as_str()))?
                }
            };
            complaint.get_or_insert(fault);
            if is_final || (attempt + 1 >= first_few && spent.max(walked / 4) > patience) {
                break;
            }
        }
        Err(SampleError::Unmet(complaint.unwrap_or_else(|| Diagnostic::error("found no input"))))
    }

    /// Says why an attempt ended. `blamed` is the constraint that was last in its way.
    fn explain(&self, end: DeadEnd, blamed: Option<&str>) -> io::Result<Diagnostic> {
        let unmet = blamed.map_or("its constraints".to_owned(), |text| format!("`{text}`"));
        let name = |var: VarId| match self.vars[var].name.as_str() {
            "" => "the kind of a line",
            name => name,
        };
        Ok(match end {
            DeadEnd::Io(error) => return Err(error),
            DeadEnd::Impossible => Diagnostic::error(format!("no input with these values meets {unmet}"))
                .help("change the values in the command, or list it under another subtask"),
            DeadEnd::Unmet(var) => {
                Diagnostic::error(format!("found no value of {} that meets {unmet}", name(var)))
                    .help(OWN_GENERATOR)
            }
            DeadEnd::Unbounded(var) => Diagnostic::error(format!("nothing bounds {}", name(var)))
                .help(format!("add a constraint, or `{}=1..100` to the command", name(var))),
            DeadEnd::Misshapen(message) => Diagnostic::error(message)
                .help("choose another shape or other sizes, or list it under another subtask"),
            DeadEnd::TooLarge => Diagnostic::error(TOO_LARGE).help("give its sizes in the command"),
        })
    }
}

const TOO_LARGE: &str =
    "the input would have more than 200 million values, or 20 million vertices or shaped values";
const OWN_GENERATOR: &str = "fix more values in the command, or write a generator for this test";
