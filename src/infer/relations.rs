//! Which of the conditions that hold in the tests are rules.
//!
//! A *probe* is an input that breaks few of them. If the validators take it, none of those is a rule. If they refuse it,
//! one of them is, and the fewest conditions that explain every refusal are chosen. With no validator, every probe
//! counts as refused, which leaves the conditions that no others imply.

use std::collections::{BTreeMap, HashSet};

use super::changes::InputMutator;
use super::learner::{LARGEST_BASE, Learner};
use super::oracle::Answer;
use super::rules::{Certainty, Rules, draw};
use crate::diagnostic::Result;
use crate::notation::{EditableInput, RandomSettings};

/// In one round, so many changed inputs are made, with so many bytes together.
const CHANGES: (usize, usize) = (2500, 1_500_000);
const DRAWS: u64 = 60;
const DRAWS_AGAINST_EACH: u64 = 6;
const LARGEST_DRAW: u64 = 20_000;
/// So many refused probes settle a set of conditions, since one may break an unknown rule by chance.
const TRIES: usize = 2;
/// So many harmless changes to a variable show whether an unknown rule refuses any change to it.
const CONTROLS: usize = 3;

struct Probe {
    input: Vec<u8>,
    broken: Vec<usize>,
    /// None for a draw.
    changed: Option<usize>,
}

#[derive(Default)]
pub struct Relations {
    waiting: Vec<Probe>,
    /// Each with whether the validators were really asked.
    refused: Vec<(Probe, bool)>,
    /// Those that break no condition.
    harmless: Vec<Probe>,
    made: HashSet<Vec<u8>>,
}

fn is_within(inner: &[usize], outer: &[usize]) -> bool {
    inner.iter().all(|condition| outer.contains(condition))
}

impl Relations {
    /// Probes with changed inputs, and with `draws` with drawn ones too, and chooses the learner's conditions anew.
    pub fn learn(&mut self, learner: &mut Learner, draws: bool) -> Result<()> {
        learner.forget_broken()?;
        if learner.oracle.is_open() {
            self.waiting
                .extend(self.refused.extract_if(.., |(_, was_asked)| !*was_asked).map(|(probe, _)| probe));
        }
        self.add_changes(learner);
        if draws {
            self.add_draws(learner);
        }
        while let Some(probe) = self.next_probe(learner) {
            match learner.ask(&probe.input, &probe.broken)? {
                Answer::Takes => learner.add_base(&probe.input),
                Answer::Refuses(_) | Answer::Fails => self.refused.push((probe, true)),
                Answer::Unasked => self.refused.push((probe, false)),
            }
        }
        let chosen = self.chosen();
        let marks = chosen.iter().map(|&condition| Ok((condition, self.mark(learner, condition, &chosen)?)));
        learner.rules.conditions = marks.collect::<Result<_>>()?;
        Ok(())
    }

    fn add(&mut self, learner: &Learner, input: Vec<u8>, changed: Option<usize>) {
        let surveyed = self.made.insert(input.clone()).then(|| learner.survey(&input)).flatten();
        if let Some(surveyed) = surveyed.filter(|own| learner.rules.keeps_bounds(own)) {
            self.waiting.push(Probe { input, broken: surveyed.broken, changed });
        }
    }

    fn add_changes(&mut self, learner: &mut Learner) {
        let bases =
            Vec::from_iter(learner.bases.iter().filter_map(|base| {
                Some((EditableInput::read(&learner.questions.notation, base)?, base.len()))
            }));
        self.made.extend(learner.bases.iter().cloned());
        let mut bytes = 0;
        for (base, size) in bases.iter().cycle().take(CHANGES.0) {
            bytes += size;
            if bytes > CHANGES.1 {
                break;
            }
            let (mut input, mut changer) = (
                base.clone(),
                InputMutator { questions: learner.questions, rules: &learner.rules, rng: &mut learner.rng },
            );
            if let Some(variable) = changer.change(&mut input) {
                self.add(learner, input.to_bytes(), Some(variable));
            }
        }
    }

    /// Draws that keep the chosen conditions may break others. Conditions on sizes are hard to break by a change, so
    /// each condition on single values also gets draws against it.
    fn add_draws(&mut self, learner: &mut Learner) {
        let questions = learner.questions;
        let mut notations = vec![(learner.rules.notation(questions, None), DRAWS)];
        for &condition in learner.rules.conditions.keys() {
            let (text, mut others) = (&questions.conditions[condition].text, learner.rules.clone());
            others.conditions.remove(&condition);
            let is_of_singles =
                questions.variables_in(text).iter().all(|&own| questions.format.variables[own].is_single());
            notations.push((
                others.notation(questions, is_of_singles.then(|| format!("not ({text})"))),
                DRAWS_AGAINST_EACH,
            ));
        }
        for (notation, count) in notations {
            for index in 0..count {
                let settings = RandomSettings::small(2 + index % 12, &mut learner.rng);
                if let Some(input) =
                    notation.as_ref().and_then(|notation| draw(notation, &settings, LARGEST_DRAW))
                {
                    self.add(learner, input, None);
                }
            }
        }
    }

    /// The one that breaks the fewest conditions, of those whose refusal would tell something new.
    fn next_probe(&mut self, learner: &Learner) -> Option<Probe> {
        if !learner.oracle.is_open() {
            let conditions = &learner.questions.conditions;
            self.waiting
                .iter_mut()
                .for_each(|probe| probe.broken.retain(|&own| !conditions[own].needs_proof));
        }
        for probe in self.waiting.iter_mut().chain(self.refused.iter_mut().map(|(probe, _)| probe)) {
            probe.broken.retain(|condition| learner.holding.contains(condition));
        }
        self.harmless.extend(self.waiting.extract_if(.., |probe| probe.broken.is_empty()));
        self.refused.retain(|(probe, _)| !probe.broken.is_empty());
        let is_settled = |probe: &Probe| {
            let within = self.refused.iter().filter(|(refused, _)| is_within(&refused.broken, &probe.broken));
            within.map(|(refused, was_asked)| if *was_asked { 1 } else { TRIES } + usize::from(refused.broken.len() < probe.broken.len())).sum::<usize>() >= TRIES
        };
        let open = self.waiting.iter().enumerate().filter(|(_, probe)| !is_settled(probe));
        let (index, _) = open.min_by_key(|(_, probe)| probe.broken.len())?;
        Some(self.waiting.remove(index))
    }

    fn chosen(&self) -> Vec<usize> {
        let sets = Vec::from_iter(self.refused.iter().map(|(probe, _)| &probe.broken));
        let is_least =
            |set: &&Vec<usize>| sets.iter().all(|other| other.len() >= set.len() || !is_within(other, set));
        let (mut open, mut chosen) = (Vec::from_iter(sets.iter().copied().filter(is_least)), Vec::new());
        open.sort();
        open.dedup();
        loop {
            let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
            open.iter().copied().flatten().for_each(|&condition| *counts.entry(condition).or_default() += 1);
            // A condition that alone explains a refusal is certain. Among equals the earliest wins.
            let is_certain = |condition: usize| open.iter().any(|set| set[..] == [condition]);
            let Some((&best, _)) =
                counts.iter().rev().max_by_key(|&(&condition, &count)| (is_certain(condition), count))
            else {
                return chosen;
            };
            chosen.push(best);
            open.retain(|set| !set.contains(&best));
        }
    }

    /// Confirmed if the validators refuse a probe that breaks no other chosen condition, and take harmless ones like it.
    fn mark(&self, learner: &mut Learner, condition: usize, chosen: &[usize]) -> Result<Certainty> {
        let is_its_own =
            |probe: &Probe| probe.broken.iter().filter(|own| chosen.contains(own)).eq([&condition]);
        for (probe, _) in self.refused.iter().filter(|(probe, was_asked)| *was_asked && is_its_own(probe)) {
            let (mut taken, mut count) = (0, 0);
            for control in self.harmless.iter().filter(|own| own.changed == probe.changed).take(CONTROLS) {
                taken += usize::from(learner.ask(&control.input, &[])? == Answer::Takes);
                count += 1;
            }
            if 2 * taken >= count {
                return Ok(Certainty::Confirmed);
            }
        }
        Ok(Certainty::Seen)
    }
}

/// For a scope with few small tests: draws that meet all that its tests do, but may be shorter.
pub fn add_drawn_bases(learner: &mut Learner, whole: &Rules, wanted: usize) -> Result<()> {
    let mut rules = Rules {
        conditions: learner.holding.iter().map(|&condition| (condition, Certainty::Seen)).collect(),
        ..learner.rules.clone()
    };
    for (index, _) in
        learner.questions.quantities.iter().enumerate().filter(|(_, own)| own.variable().is_some())
    {
        rules.bounds[index] =
            rules.bounds[index].zip(whole.bounds[index]).map(|(own, whole)| [whole[0], own[1]]);
    }
    let Some(notation) = rules.notation(learner.questions, None) else { return Ok(()) };
    for length in (4..16).rev() {
        let input = draw(&notation, &RandomSettings::small(length, &mut learner.rng), LARGEST_BASE as u64);
        if let Some(input) = input.filter(|_| learner.bases.len() < wanted)
            && learner.ask(&input, &[])? == Answer::Takes
        {
            learner.add_base(&input);
        }
    }
    Ok(())
}
