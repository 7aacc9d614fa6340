//! The `then` commands of a package's tests, for a search to put after its own draws.

use super::ranges::{self, Reach};
use crate::ids::SubtaskId;
use crate::notation::SeededRng;
use crate::package::{CommandTemplate, Package};

pub struct ThenCommands<'a> {
    package: &'a Package,
    /// Each once for each subtask that lists it.
    listed: Vec<(&'a CommandTemplate, Option<SubtaskId>)>,
}

impl<'a> ThenCommands<'a> {
    pub fn of(package: &'a Package) -> ThenCommands<'a> {
        let tests = package.tests.iter_enumerated();
        let mut listed: Vec<_> =
            tests.filter_map(|(id, test)| Some((test.then.as_ref()?, package.subtask_of(id)))).collect();
        listed.dedup();
        ThenCommands { package, listed }
    }

    pub fn is_empty(&self) -> bool {
        self.listed.is_empty()
    }

    /// One that the subtask lists is the likelier, since its words may rest on the subtask's constants. Where its
    /// generator has `args`, half of the commands come from those.
    pub fn command(&self, subtask: SubtaskId, reach: Reach, rng: &mut SeededRng) -> Option<Vec<String>> {
        let own: Vec<_> = self.listed.iter().copied().filter(|(_, owner)| *owner == Some(subtask)).collect();
        let is_own = !own.is_empty() && rng.one_in(2);
        let &(template, _) = rng.pick(if is_own { &own } else { &self.listed })?;
        let ranged =
            rng.one_in(2).then(|| ranges::command(self.package, template.generator(), subtask, reach, rng));
        Some(ranged.flatten().unwrap_or_else(|| template.with_seed(rng.below(1 << 31) as u32)))
    }
}
