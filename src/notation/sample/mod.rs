//! The built-in generator: draws a valid input from the declaration.
//!
//! Packages rest on its bytes, and the tests of `random` pin them. A change to what a command prints for a seed must
//! come with a new [`SamplerVersion`].

mod command;
mod edges;
mod failure;
mod formula;
mod joint;
mod layout;
mod plan;
mod points;
mod rescue;
mod sampler;
mod settings;
mod shaped;
mod shapes;
mod step_plan;
mod steps;
#[cfg(test)]
mod tests;
mod values;
mod vertices;
mod whole;
mod writer;

use std::io::{self, BufWriter, Cursor, Read, Seek, Write};

use failure::OWN_GENERATOR;
use plan::{SamplingPlan, ValueSource};
use sampler::{DeadEnd, Sampler};
use settings::Setting;

use super::analyse::RangeSolver;
use super::data::Data;
use super::eval::Evaluator;
use super::index::VarId;
use super::model::{Notation, SamplerVersion, ValueKind};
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
/// Sizes this far above their least are quick to draw, and too large to meet a constraint by chance.
pub const PAST_LUCK: u32 = 40;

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
    /// Where the input is less than the command asked for.
    pub warnings: Vec<Diagnostic>,
    /// The shape of edges that no seed changes, if only that met the constraints.
    fixed_tree: Option<edges::TreeShape>,
}

/// What the attempts at one command came to, besides their result.
#[derive(Default)]
struct Effort {
    spent: i128,
    /// The variables of the constraint that the first attempt broke, if a shape might meet it.
    suspects: Vec<VarId>,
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
        if settings.version < SamplerVersion::Third
            && let Some(sampled) = notation.draw_as_of_old(scope, settings, output)
        {
            return Ok(sampled);
        }
        let mut effort = Effort::default();
        match notation.draw_and_vary(scope, settings, output, &mut effort) {
            // A hasty draw gives up before the saved command would, so it must not go on to other shapes.
            Err(SampleError::Unmet(fault)) if !settings.is_hasty && settings.smallness[0].is_none() => {
                notation
                    .rescue(scope, settings, &effort.suspects, output)
                    .map(|(sampled, _)| sampled)
                    .ok_or(SampleError::Unmet(fault))
            }
            result => result,
        }
    }

    /// The words that a command needs besides its own before it draws anything. None are given if no shape helps.
    pub(super) fn needed_shapes(&self, scope: Scope, words: &[String]) -> Vec<String> {
        let Ok(settings) = RandomSettings::parse(self, words) else { return Vec::new() };
        let (settings, mut effort) = (RandomSettings { is_hasty: true, ..settings }, Effort::default());
        let notation = settings.constrained.as_ref().unwrap_or(self);
        let failure = notation.draw(scope, &settings, &mut Cursor::default(), &mut effort).err();
        let rescued =
            failure.and_then(|_| notation.rescue(scope, &settings, &effort.suspects, &mut Cursor::default()));
        rescued.map_or(Vec::new(), |(_, words)| words)
    }

    /// Draws with the first shape that meets the constraints, and gives its words.
    fn rescue(
        &self,
        scope: Scope,
        settings: &RandomSettings,
        suspects: &[VarId],
        output: &mut impl Rewritable,
    ) -> Option<(Sampled, Vec<String>)> {
        let analysis = self.analysis(scope);
        let large = RandomSettings { is_hasty: true, ..settings.clone() };
        // Each shape is tried at a small size first, so that a large input that none can save is refused soon.
        let sizes =
            (0..self.vars.len()).filter(|&var| analysis.vars[var].is_count || self.vars[var].kind.is_word());
        let small = large.with_sizes_near_least(&Vec::from_iter(sizes), PAST_LUCK);
        let (mut effort, shapes) =
            (Effort::default(), rescue::shapes_for(self, analysis, settings, suspects));
        for shape in shapes {
            let words: Vec<String> = shape.split(' ').map(str::to_owned).collect();
            let [Ok(small), Ok(large)] = [&small, &large].map(|own| own.clone().with_words(self, &words))
            else {
                continue;
            };
            if self.draw(scope, &small, &mut Cursor::default(), &mut Effort::default()).is_err() {
                continue;
            }
            match self.draw(scope, &large, output, &mut effort) {
                Ok(sampled) => return Some((sampled, words)),
                Err(_) if effort.spent > PATIENCE => break,
                Err(_) => {}
            }
        }
        None
    }

    /// The first two versions took every line for an edge. What they drew so stands, unless `max` lines got fewer.
    fn draw_as_of_old(
        &self,
        scope: Scope,
        settings: &RandomSettings,
        output: &mut impl Rewritable,
    ) -> Option<Sampled> {
        if !self.analysis(scope).has_edges_among_lines || self.steps.is_some() {
            return None;
        }
        let mut old = Notation { takes_each_line_for_edge: true, ..self.clone() };
        old.set_scope_count(0);
        let sampled = old.draw_and_vary(scope, settings, output, &mut Effort::default()).ok()?;
        let lines = self
            .vars
            .iter()
            .filter(|var| var.kind == ValueKind::Choice)
            .flat_map(|var| self.axes[var.axis].length.vars());
        let most = Vec::from_iter(
            lines
                .filter(|&var| settings.of(var).any(|own| *own == Setting::Most))
                .map(|var| &self.vars[var].name),
        );
        let counts = |sampled: &Sampled| {
            Vec::from_iter(sampled.facts.scalars.iter().filter(|(name, _)| most.contains(&name)).cloned())
        };
        let anew = (!most.is_empty())
            .then(|| self.draw(scope, settings, &mut Cursor::default(), &mut Effort::default()).ok())
            .flatten();
        anew.is_none_or(|anew| counts(&anew) == counts(&sampled)).then_some(sampled)
    }

    fn draw_and_vary(
        &self,
        scope: Scope,
        settings: &RandomSettings,
        output: &mut impl Rewritable,
        effort: &mut Effort,
    ) -> Result<Sampled, SampleError> {
        let sampled = self.draw(scope, settings, output, effort)?;
        let may_vary = settings.version >= SamplerVersion::Second && settings.tree.is_none();
        let Some(tree) = sampled.fixed_tree.filter(|_| may_vary) else { return Ok(sampled) };
        // Where the shape is named, its vertices are first numbered at random.
        let named = RandomSettings { tree: Some(tree), ..settings.clone() };
        self.draw(scope, &named, output, effort).or_else(|_| self.draw(scope, settings, output, effort))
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
        effort: &mut Effort,
    ) -> Result<Sampled, SampleError> {
        let analysis = self.analysis(scope);
        if let Some(fault) = failure::contradiction(analysis) {
            return Err(SampleError::Unmet(fault));
        }
        let plan = SamplingPlan::new(self, scope, settings);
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
                !plan.is_plain[var]
                    || plan.is_read_by_steps[var]
                    || own.any(|condition| condition.vars.iter().any(is_other_array))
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
                taken: Vec::new(),
                crowded: Vec::new(),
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
            effort.spent += sampler.spent;
            let warnings = self.shortfalls(settings, &sampler.crowded);
            drop(sampler);
            out.into_inner().map_err(io::Error::from)?;
            // A hasty draw gives up on a large input that the saved command would finish. It must not try again, or the
            // search and the command would get different inputs.
            let is_final = matches!(result, Err(DeadEnd::Unbounded(_)))
                || (matches!(result, Err(DeadEnd::TooLarge)) && settings.is_hasty)
                || (matches!(result, Err(DeadEnd::Impossible | DeadEnd::TooLarge)) && spent == 0);
            let mut suspects = Vec::new();
            let fault = match result {
                Ok(()) => match self.validate(output, scope)? {
                    Ok(Validity::Valid(facts)) => return Ok(Sampled { facts, warnings, fixed_tree }),
                    Ok(Validity::Invalid(fault)) => {
                        let atoms =
                            fault.rule.iter().flat_map(|&(scope, index)| &self.rules(scope)[index].atoms);
                        suspects.extend(atoms.flat_map(|&atom| self.atoms[atom].expr.vars()));
                        let unmet = "found no input that meets the constraints";
                        Diagnostic::error(format!("{unmet}; in one try, {}", fault.message))
                            .help(OWN_GENERATOR)
                    }
                    Err(undecided) => undecided.diagnostic("a drawn input"),
                },
                Err(end) => {
                    if let DeadEnd::Unmet(var) = end {
                        let conditions =
                            analysis.vars[var].coupled.iter().map(|&index| &analysis.conditions[index]);
                        suspects.extend(conditions.flat_map(|condition| &condition.vars));
                    }
                    self.explain(scope, end, blamed.map(|index| analysis.conditions[index].text.as_str()))?
                }
            };
            if complaint.is_none() {
                suspects.sort_unstable();
                suspects.dedup();
                (complaint, effort.suspects) = (Some(fault), suspects);
            }
            if is_final || (attempt + 1 >= first_few && spent.max(walked / 4) > patience) {
                break;
            }
        }
        Err(SampleError::Unmet(complaint.unwrap_or_else(|| Diagnostic::error("found no input"))))
    }
}
