//! Commands for the generators that have `args`, with values from their ranges.

use crate::ids::SubtaskId;
use crate::notation::SeededRng;
use crate::package::{Package, Picker};

/// How large the numbers of a command are to be.
#[derive(Clone, Copy)]
pub enum Reach {
    /// Most are at most this far from their least, or from zero.
    Near(u64),
    /// Most are at their greatest.
    Far,
}

struct RandomPicker<'r> {
    reach: Reach,
    rng: &'r mut SeededRng,
}

impl Picker for RandomPicker<'_> {
    /// Nothing says which numbers are sizes, so each now and then takes a value of another magnitude.
    fn number(&mut self, low: i128, high: i128) -> i128 {
        let spread = match (self.reach, self.rng.below(12)) {
            (_, 0) => 1 << self.rng.below((high - low + 1).ilog2() as usize + 2),
            (Reach::Near(spread), _) => spread.into(),
            (Reach::Far, 1) => return low,
            (Reach::Far, 2) => 3,
            (Reach::Far, 3) => return (high - 1).max(low),
            (Reach::Far, 4) => high - low,
            (Reach::Far, _) => return high,
        };
        let centre = 0.clamp(low, high);
        self.rng.between(low.max(centre - spread), high.min(centre + spread))
    }

    fn word(&mut self, words: &[String]) -> usize {
        self.rng.below(words.len())
    }
}

/// The generators with `args` that read nothing: those that no test uses as its `then`.
pub fn generators(package: &Package) -> Vec<&str> {
    let is_then =
        |name: &str| package.tests.iter().flat_map(|test| &test.then).any(|then| then.generator() == name);
    let ranged = package.generators.iter().filter(|(name, own)| own.ranges.is_some() && !is_then(name));
    ranged.map(|(name, _)| name.as_str()).collect()
}

/// None if the generator has no `args`, or a range of them is empty for this subtask or for the values before it.
pub fn command(
    package: &Package,
    generator: &str,
    subtask: SubtaskId,
    reach: Reach,
    rng: &mut SeededRng,
) -> Option<Vec<String>> {
    let ranges = package.generators.get(generator)?.ranges.as_ref()?;
    let template =
        ranges.command(&package.subtasks[subtask].constants, &mut RandomPicker { reach, rng }).ok()?;
    Some(template.with_seed(rng.below(1 << 31) as u32))
}
