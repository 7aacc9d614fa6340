//! Files of many cases that each have a rare answer.
//!
//! If one case in ten has the answer that a subtask asks for, no drawn file of fifty cases belongs to it. So single cases
//! are drawn and judged one by one, and the good ones are packed.

use std::fs;
use std::time::Instant;

use foldhash::HashSet;
use indexmap::IndexMap;

use super::ranges::Reach;
use crate::audit::hunt::{Candidate, Candidates, InputTester};
use crate::diagnostic::{IoContext, Result};
use crate::ids::SubtaskId;
use crate::notation::recipes::{Scale, Tally};
use crate::notation::{CaseLayout, SeededRng, SingleCase};

/// How far the sizes of a file's cases are above their least.
const SCALES: [u32; 10] = [3, 4, 5, 6, 6, 7, 8, 10, 16, 40];
/// No command makes such a file, so it is saved as it is, and must stay small.
const MOST_BYTES: usize = 64 << 10;

pub struct CasePacker<'a> {
    pub candidates: &'a Candidates<'a>,
    pub tester: &'a InputTester<'a>,
    pub subtask: SubtaskId,
}

pub struct Pack {
    pub candidate: Candidate,
    pub cases: usize,
}

/// The cases that were judged valid, by the kind of their answer.
type Judged = IndexMap<Vec<u8>, Vec<SingleCase>>;

impl CasePacker<'_> {
    /// It judges at most `tries` cases, and none after `deadline`. None if a file holds one case, or too few were good.
    pub fn pack(&self, tries: usize, deadline: Option<Instant>, rng: &mut SeededRng) -> Result<Option<Pack>> {
        let session = self.tester.session;
        let notation = session.package.declaration.as_ref().map(|declaration| &declaration.notation);
        let Some(layout) = notation.and_then(|notation| notation.case_layout(self.subtask.into())) else {
            return Ok(None);
        };
        let scale = SCALES[rng.below(SCALES.len())];
        let (mut judged, mut seen, mut bytes) = (Judged::new(), HashSet::default(), 0);
        for _ in (0..tries).take_while(|_| deadline.is_none_or(|deadline| Instant::now() < deadline)) {
            session.workers.cancel.check()?;
            let next = self.next_case(&layout, &judged, scale, rng)?;
            let fresh =
                next.filter(|own| bytes + own.input.len() <= MOST_BYTES && seen.insert(own.input.clone()));
            if let Some((kind, case)) = fresh.map(|own| self.judge(&layout, &own)).transpose()?.flatten() {
                bytes += case.input.len();
                judged.entry(kind).or_default().push(case);
            }
        }
        let mut good = self.good_cases(judged);
        rng.shuffle(&mut good);
        Ok(layout.first_file(&good).filter(|file| file.cases > 1).map(|file| {
            let origin = format!("{} cases that were judged one by one", file.cases);
            Pack { candidate: Candidate::new(file.input, self.subtask, origin), cases: file.cases }
        }))
    }

    fn has_pattern(&self) -> bool {
        self.tester.validator.has_answer_pattern(self.subtask.into())
    }

    /// A small change to a case with a rare answer often keeps that answer, so half of the tries start from one.
    fn next_case(
        &self,
        layout: &CaseLayout,
        judged: &Judged,
        scale: u32,
        rng: &mut SeededRng,
    ) -> Result<Option<Candidate>> {
        let (candidates, subtask) = (self.candidates, self.subtask);
        let rarest = judged
            .values()
            .min_by_key(|cases| cases.len())
            .filter(|_| self.has_pattern() || judged.len() > 1);
        if let Some(parent) = rarest.filter(|_| rng.one_in(2)).and_then(|cases| rng.pick(cases)) {
            let varied = candidates.varied(&parent.input, subtask, rng);
            return Ok(varied.map(|input| Candidate::new(input, subtask, "a single case".to_owned())));
        }
        let Some(catalogue) = candidates.catalogue(subtask) else { return Ok(None) };
        let mut recipe = match rng.one_in(2) {
            true => catalogue.plain(Scale::Small(scale)),
            false => catalogue.random(Scale::Small(scale), &Tally::default(), rng),
        };
        recipe.seed = rng.below(1 << 31) as u64;
        let (mut words, count) = (catalogue.words(&recipe), format!("{}=", layout.count_name()));
        words.retain(|word| !word.starts_with(&count));
        words.insert(1, format!("{count}1"));
        match candidates.commanded(subtask, words) {
            Some(drawn) if candidates.is_time_for_then(subtask, rng) => {
                candidates.followed(drawn, Reach::Near(scale.into()), rng)
            }
            drawn => Ok(drawn),
        }
    }

    /// With the kind of its answer: its first word, unless that is a number other than 0 and -1.
    fn judge(&self, layout: &CaseLayout, candidate: &Candidate) -> Result<Option<(Vec<u8>, SingleCase)>> {
        let Some(prepared) = self.tester.answered(candidate)? else { return Ok(None) };
        let Some(file) = &prepared.answer else { return Ok(None) };
        let answer = fs::read(file.path()).on("read", file.path())?;
        let word = answer.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let is_kind = word.first().is_some_and(u8::is_ascii_alphabetic) || [&b"0"[..], b"-1"].contains(&word);
        let kind = if is_kind && !self.has_pattern() { word.to_vec() } else { Vec::new() };
        Ok(layout.single(candidate.input.to_vec(), &prepared.facts).map(|case| (kind, case)))
    }

    /// Under a pattern all are good. Otherwise the commonest answer gets no more cases than the others together.
    fn good_cases(&self, judged: Judged) -> Vec<SingleCase> {
        let mut kinds: Vec<Vec<SingleCase>> = judged.into_values().collect();
        kinds.sort_by_key(Vec::len);
        let (mut commonest, mut good) = (kinds.pop().unwrap_or_default(), kinds.concat());
        if !self.has_pattern() {
            commonest.truncate(good.len());
        }
        good.extend(commonest);
        good
    }
}
