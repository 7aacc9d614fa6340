//! What must be said of a subtask's tests before they are listed.

use std::fs;

use super::pool::{Pool, PoolEntry};
use crate::audit::line_kinds::Effect;
use crate::audit::weakness::Weakness;
use crate::diagnostic::{IoContext, Result};
use crate::notation::Facts;
use crate::work::lock;

impl Pool<'_> {
    /// Of the held tests together with `picks`.
    pub fn weaknesses(&self, picks: &[usize]) -> Result<Vec<Weakness>> {
        let (package, subtask) = (self.oracle.package(), self.subtask);
        let kept: Vec<&PoolEntry> = self.kept(|index| picks.contains(&index)).collect();
        let facts: Vec<&Facts> = kept.iter().map(|entry| &entry.seen.facts).collect();
        let mut found = Vec::from_iter(self.entries.is_empty().then(|| Weakness::no_tests(package, subtask)));
        for notation in package.declaration.iter().map(|declaration| &declaration.notation) {
            let bounds = notation.unreached(subtask.into(), &facts);
            let far = bounds.iter().filter(|bound| notation.is_far_below(subtask.into(), bound, &facts));
            found.extend(far.map(|bound| Weakness::far_below(package, subtask, bound)));
        }
        if let Some(effects) = &self.oracle.lines {
            let counts: Vec<&[usize]> = kept.iter().map(|entry| &entry.seen.lines[..]).collect();
            let effect = |test: usize, kind: usize| match self.input_of(kept[test])? {
                Some(input) => effects.effect(&effects.kinds[kind], &input),
                None => Ok(Effect::Unknown),
            };
            found.extend(effects.weaknesses(subtask, &counts, effect)?);
        }
        let counts = lock(&self.oracle.searcher.tester.inputs).counts[subtask];
        found.extend(Weakness::of_refusals(counts.refused_draws, counts.draws));
        Ok(found)
    }

    /// A large input is not kept in memory, so it is read from the cache or made again.
    pub fn input_of(&self, entry: &PoolEntry) -> Result<Option<Vec<u8>>> {
        let (searcher, seen) = (self.oracle.searcher, &entry.seen);
        let store = &searcher.session.store;
        match (&entry.input, &seen.command) {
            (Some(input), _) => Ok(Some(input.to_vec())),
            (_, Some((subtask, command))) => Ok(searcher
                .candidates
                .generated(*subtask, command.clone())?
                .map(|again| again.input.to_vec())),
            _ if store.has(seen.hash) => {
                fs::read(store.path(seen.hash)).on("read", &store.path(seen.hash)).map(Some)
            }
            _ => Ok(None),
        }
    }
}
