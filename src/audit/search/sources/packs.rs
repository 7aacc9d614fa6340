//! Files of many cases that each have a rare answer.
//!
//! If one case in ten has the answer that a subtask asks for, no drawn file of fifty cases belongs to it. So single cases
//! are drawn and judged one by one, and the good ones are packed.

use std::fs;

use foldhash::HashSet;
use indexmap::IndexMap;

use super::ranges::Reach;
use crate::audit::search::{Candidate, Candidates, InputTester};
use crate::diagnostic::{IoContext, Result};
use crate::ids::SubtaskId;
use crate::notation::recipes::{Scale, Tally};
use crate::notation::{CaseLayout, Notation, SeededRng, SingleCase, TinyLimits};
use crate::package::{Declaration, TestCommand};

/// How far the sizes of a file's cases are above their least.
const SCALES: [u32; 10] = [3, 4, 5, 6, 6, 7, 8, 10, 16, 40];
/// No command makes such a file, so it is saved as it is, and must stay small.
const MOST_BYTES: usize = 64 << 10;
/// Many tries give a case that was met before, which costs no run.
const TRIES_FOR_A_CASE: usize = 4;

pub struct CasePacker<'a> {
    pub candidates: &'a Candidates<'a>,
    pub tester: &'a InputTester<'a>,
    pub subtask: SubtaskId,
}

pub struct Pack {
    pub candidate: Candidate,
    pub cases: usize,
}

/// A valid case, with the command that made it if one did.
struct JudgedCase {
    case: SingleCase,
    command: Option<TestCommand>,
}

/// By the kind of their answer.
type Judged = IndexMap<Vec<u8>, Vec<JudgedCase>>;

impl CasePacker<'_> {
    /// It judges at most `most` cases. None if a file holds one case, or too few were good.
    pub fn pack(&self, most: usize, rng: &mut SeededRng) -> Result<Option<Pack>> {
        let session = self.tester.session;
        let Some(Declaration { notation, .. }) = &session.package.declaration else { return Ok(None) };
        let Some(layout) = notation.case_layout(self.subtask.into()) else { return Ok(None) };
        let scale = SCALES[rng.below(SCALES.len())];
        let (mut judged, mut seen, mut bytes) = (Judged::new(), HashSet::default(), 0);
        for _ in 0..most * TRIES_FOR_A_CASE {
            session.workers.cancel.check()?;
            if seen.len() == most {
                break;
            }
            let next = match self.parent(&judged, rng) {
                Some(parent) => self.relative(parent, scale, rng)?,
                None => self.drawn(notation, &layout, scale, rng)?,
            };
            let fresh =
                next.filter(|own| bytes + own.input.len() <= MOST_BYTES && seen.insert(own.input.clone()));
            if let Some(candidate) = fresh
                && let Some((kind, case)) = self.judge(&layout, &candidate)?
            {
                bytes += case.input.len();
                judged.entry(kind).or_default().push(JudgedCase { case, command: candidate.command });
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

    /// Cases like one with a rare answer often have it too, so half of the tries start from one.
    fn parent<'j>(&self, judged: &'j Judged, rng: &mut SeededRng) -> Option<&'j JudgedCase> {
        let rarest = judged.values().min_by_key(|cases| cases.len())?;
        ((self.has_pattern() || judged.len() > 1) && rng.one_in(2)).then(|| rng.pick(rarest))?
    }

    /// The parent's draw with another seed, or the parent with a small change.
    fn relative(&self, parent: &JudgedCase, scale: u32, rng: &mut SeededRng) -> Result<Option<Candidate>> {
        if let Some(command) = parent.command.as_ref().filter(|_| rng.one_in(2)) {
            // The seed is a drawn command's last word.
            let words =
                [&command.words[..command.words.len() - 1], &[rng.below(1 << 31).to_string()]].concat();
            return self.commanded(words, command.then.is_some(), scale, rng);
        }
        let varied = self.candidates.varied(&parent.case.input, self.subtask, rng);
        Ok(varied.map(|input| Candidate::new(input, self.subtask, "a single case".to_owned())))
    }

    /// Half are of some shape. The others are uniform, mostly over a few values, which coincide as answers often need.
    fn drawn(
        &self,
        notation: &Notation,
        layout: &CaseLayout,
        scale: u32,
        rng: &mut SeededRng,
    ) -> Result<Option<Candidate>> {
        let Some(catalogue) = self.candidates.catalogue(self.subtask) else { return Ok(None) };
        let is_shaped = rng.one_in(2);
        let mut recipe = match is_shaped {
            true => catalogue.random(Scale::Small(scale), &Tally::default(), rng),
            false => catalogue.plain(Scale::Small(scale)),
        };
        recipe.seed = rng.below(1 << 31) as u64;
        let (mut words, count) = (catalogue.words(&recipe), format!("{}=", layout.count_name()));
        words.retain(|word| !word.starts_with(&count));
        words.insert(1, format!("{count}1"));
        if !is_shaped && !rng.one_in(4) {
            let limits = TinyLimits { growth: scale.into(), values: rng.between(2, scale.into()) };
            let tiny = notation.tiny_words(self.subtask.into(), limits).unwrap_or_default();
            words.splice(2..2, tiny.into_iter().filter(|word| !word.contains("<=")));
        }
        self.commanded(words, self.candidates.is_time_for_then(self.subtask, rng), scale, rng)
    }

    fn commanded(
        &self,
        words: Vec<String>,
        is_followed: bool,
        scale: u32,
        rng: &mut SeededRng,
    ) -> Result<Option<Candidate>> {
        match self.candidates.commanded(self.subtask, words) {
            Some(drawn) if is_followed => self.candidates.followed(drawn, Reach::Near(scale.into()), rng),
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
        let mut kinds: Vec<Vec<SingleCase>> =
            judged.into_values().map(|cases| cases.into_iter().map(|own| own.case).collect()).collect();
        kinds.sort_by_key(Vec::len);
        let (mut commonest, mut good) = (kinds.pop().unwrap_or_default(), kinds.concat());
        if !self.has_pattern() {
            commonest.truncate(good.len());
        }
        good.extend(commonest);
        good
    }
}
