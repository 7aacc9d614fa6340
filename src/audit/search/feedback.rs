//! Turns what an input showed into the features that the corpus keeps inputs for.

use super::answer::{AnswerCounts, AnswerKind};
use super::corpus::{Feature, Key, Kind};
use super::cost;
use super::observation::{Examination, Outcome, SubjectRun};

/// A lower count says nothing of a program's work.
const LEAST_COUNT: u32 = 8;
const LEAST_MEMORY_KIB: u64 = 8 << 10;

/// What a score counts.
#[derive(Clone, Copy)]
enum Unit {
    Steps,
    Work,
    Time,
    Memory,
    Amount,
    Value,
}

struct Features<'e> {
    examination: &'e Examination,
    /// The choices of its recipe.
    choices: &'e [u64],
    uses_clock: bool,
    all: Vec<Feature>,
}

impl Features<'_> {
    /// `program` is 0 for the reference.
    fn add(&mut self, kind: Kind, (program, unit): (usize, Unit), place: u64, score: f64) {
        self.all.push(Feature {
            kind,
            key: Key { scale: (program as u32) << 3 | unit as u32, place },
            score,
        });
    }

    /// Keeping the best for each choice keeps the climb from settling on one hill.
    fn add_cost(&mut self, scale: (usize, Unit), score: f64) {
        for &place in [0].iter().chain(self.choices) {
            self.add(Kind::Cost, scale, place, score);
        }
    }

    fn add_run(&mut self, program: usize, run: &SubjectRun, is_climbed: bool) {
        let (steps, smallness) = ((program, Unit::Steps), -(self.examination.size() as f64));
        for &(edge, count) in &run.trace.edges {
            self.add(
                Kind::Coverage,
                steps,
                u64::from(edge) << 8 | u64::from(count.max(1).ilog2().min(6)),
                smallness,
            );
            if count >= LEAST_COUNT && is_climbed {
                self.add(Kind::Count, steps, edge.into(), count.into());
            }
        }
        for comparison in &run.trace.comparisons {
            self.add(
                Kind::Distance,
                steps,
                comparison.site.into(),
                -(comparison.left.abs_diff(comparison.right) as f64),
            );
        }
        for &(probe, magnitude) in &run.trace.values {
            self.add(Kind::Magnitude, steps, probe.into(), magnitude as f64);
        }
        if matches!(run.outcome, Outcome::Killed | Outcome::Overran) {
            self.add(Kind::Coverage, (program, Unit::Value), 0, smallness);
        }
        if is_climbed {
            self.add_costs(program, run);
        }
    }

    fn add_costs(&mut self, program: usize, run: &SubjectRun) {
        if let Some(amount) = run.usage.as_ref().and_then(|usage| usage.amount) {
            return self.add_cost((program, Unit::Amount), amount.value);
        }
        if !run.trace.edges.is_empty() {
            self.add_cost((program, Unit::Steps), run.trace.steps() as f64);
        }
        // Time in the C library shows in no edge.
        if run.work > run.trace.steps() {
            self.add_cost((program, Unit::Work), run.work as f64);
        }
        let Some(measured) = run.usage.as_ref().filter(|_| self.uses_clock).map(|usage| &usage.run) else {
            return;
        };
        if measured.time_ms >= cost::LEAST_TIME_MS / 4 {
            self.add_cost((program, Unit::Time), measured.time_ms as f64);
        }
        if measured.memory_kib >= LEAST_MEMORY_KIB {
            self.add(Kind::Cost, (program, Unit::Memory), 0, (measured.memory_kib >> 10) as f64);
        }
    }

    fn add_answer(&mut self, answers: &AnswerCounts) {
        let (answer, scale) = (&self.examination.answer, (0, Unit::Value));
        let [least, greatest] = answer.numbers.unwrap_or_default();
        for (place, score) in (0..).zip([greatest, -least, answer.length as f64]) {
            self.add(Kind::Magnitude, scale, place, score);
        }
        let size = self.examination.size() as f64;
        if let AnswerKind::Stock(kind) = answers.kind(answer) {
            self.add(Kind::Answer, scale, kind as u64, size);
        }
        for &choice in self.choices.iter().filter(|_| answers.is_informative(answer)) {
            self.add(Kind::Answer, scale, choice, size);
        }
    }
}

/// `climbs_reference`: the reference's own work is worth raising.
pub fn features(
    examination: &Examination,
    choices: &[u64],
    answers: &AnswerCounts,
    (uses_clock, climbs_reference): (bool, bool),
) -> Vec<Feature> {
    let mut features = Features { examination, choices, uses_clock, all: Vec::new() };
    features.add_run(0, &examination.reference, climbs_reference);
    for (subject, run) in &examination.runs {
        features.add_run(subject + 1, run, true);
    }
    features.add_answer(answers);
    features.all
}
