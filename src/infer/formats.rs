//! Finds a format that takes every test. The search sees a few tests, and gets each test that its result fails on.

use super::conditions::ConditionKind;
use super::evidence::{self, Evidence, FormatMismatch, TestFile};
use super::layout::{self, Format, Layout, PartialLayout};
use super::questions::Questions;
use super::tokens::Tokens;
use crate::diagnostic::{Diagnostic, Result};
use crate::package::Size;
use crate::work::{Event, Workers};

/// The search starts from so many tests of at most this size, and from at least two tests.
const FIRST_EXAMPLES: (usize, u64) = (30, 30_000);
const LEAST_FOR_MAJORITY: usize = 3;
const MOST_FURTHER_EXAMPLES: usize = 12;
/// An example is held in memory, and takes about five times its size.
const LARGEST_EXAMPLE: u64 = 64 << 20;
/// Equally simple layouts are compared on the examples up to this size.
const LARGEST_COMPARED: usize = 30_000;

/// How far the search for a format got.
pub struct NoFormat {
    /// The lines that it could explain, if any.
    pub start: Option<Format>,
    pub fault: Diagnostic,
}

/// With the evidence of each scope. `tests` rise in size.
pub fn find(
    tests: &[TestFile],
    scopes: usize,
    workers: &Workers,
) -> Result<Result<(Questions, Vec<Evidence>), NoFormat>> {
    let small = tests.partition_point(|test| test.size <= FIRST_EXAMPLES.1).max(2).min(tests.len());
    let mut chosen = Vec::from_iter((0..small).step_by(small.div_ceil(FIRST_EXAMPLES.0)));
    let (mut examples, most) = (Vec::new(), chosen.len() + MOST_FURTHER_EXAMPLES);
    loop {
        for test in chosen[examples.len()..].iter().map(|&index| &tests[index]) {
            if test.size > LARGEST_EXAMPLE {
                let message = format!(
                    "the smaller tests do not show the format of {}, and it has more than {}",
                    test.name,
                    Size(LARGEST_EXAMPLE)
                );
                return Ok(Err(NoFormat {
                    start: None,
                    fault: Diagnostic::error(message).help("add a small test of its kind"),
                }));
            }
            examples.push(Tokens::of(test.read()?));
        }
        workers.send(Event::Doing("looking for the format"));
        let layouts = match layout::search(&examples, &workers.cancel)? {
            Ok(layouts) => layouts,
            Err(stuck) => {
                let odd = odd_one_out(tests, &examples, scopes, workers)?;
                return Ok(Err(odd.unwrap_or_else(|| stuck_at(&tests[chosen[stuck.test]], &stuck))));
            }
        };
        let Some(questions) = most_regular(&layouts, &examples)? else {
            return Ok(Err(NoFormat {
                start: None,
                fault: Diagnostic::error("the format is past the limits of the notation"),
            }));
        };
        match evidence::gather(&questions, tests, scopes, workers)? {
            Ok(evidence) => return Ok(Ok((questions, evidence))),
            Err(FormatMismatch { test, .. }) if !chosen.contains(&test) && chosen.len() < most => {
                chosen.push(test)
            }
            Err(misfit) => return Ok(Err(misfit_of(tests, questions, misfit))),
        }
    }
}

fn misfit_of(
    tests: &[TestFile],
    questions: Questions,
    FormatMismatch { test, fault }: FormatMismatch,
) -> NoFormat {
    let message = format!("{} does not have this format: {}", tests[test].name, fault.message);
    NoFormat { start: Some(questions.format), fault: Diagnostic { message, place: None, ..fault } }
}

/// Where the smaller examples have a format, the first test that lacks it may simply be damaged.
fn odd_one_out(
    tests: &[TestFile],
    examples: &[Tokens],
    scopes: usize,
    workers: &Workers,
) -> Result<Option<NoFormat>> {
    let smaller = &examples[..examples.len() / 2];
    if smaller.len() < LEAST_FOR_MAJORITY {
        return Ok(None);
    }
    let Ok(layouts) = layout::search(smaller, &workers.cancel)? else { return Ok(None) };
    let Some(questions) = most_regular(&layouts, smaller)? else { return Ok(None) };
    Ok(evidence::gather(&questions, tests, scopes, workers)?
        .err()
        .map(|misfit| misfit_of(tests, questions, misfit)))
}

fn stuck_at(test: &TestFile, stuck: &PartialLayout) -> NoFormat {
    let message = format!("nothing that comes before line {} of {} says what follows", stuck.line, test.name);
    let help = "each length must follow from earlier values, so lines that end at a mark or at the end of the file cannot be declared";
    NoFormat {
        start: Some(stuck.layout.written(1)).filter(|format| !format.text.is_empty()),
        fault: Diagnostic::error(message).help(help),
    }
}

/// How often some example meets a condition on a graph. Only one subtask may have trees, and they too show the base.
fn graphs_met(questions: &Questions, examples: &[&[u8]]) -> Result<usize> {
    let is_of_graph = |&index: &usize| matches!(questions.conditions[index].topic, ConditionKind::Graph(_));
    let asked = Vec::from_iter((0..questions.conditions.len()).filter(is_of_graph));
    let (count, questionnaire) = (asked.len(), questions.questionnaire(asked)?);
    Ok(examples
        .iter()
        .filter_map(|example| questionnaire.of_bytes(example))
        .map(|own| count - own.broken.len())
        .sum())
}

/// A wrong layout mixes columns, and a wrong base misnumbers vertices, so fewer conditions hold with either.
fn most_regular(layouts: &[Layout], examples: &[Tokens]) -> Result<Option<Questions>> {
    let all = Vec::from_iter(examples.iter().map(Tokens::bytes));
    let count = all.iter().take_while(|own| own.len() <= LARGEST_COMPARED).count().max(1);
    let mut best: Option<([usize; 3], Questions)> = None;
    for format in layouts.iter().flat_map(|layout| [1, 0].map(|base| layout.written(base))) {
        let Some(questions) = Questions::of(format, &all[..count]) else { continue };
        let mut holding = Vec::from_iter(0..questions.conditions.len());
        for example in &all[..count] {
            let broken = questions.questionnaire(holding.clone())?.of_bytes(example).map(|own| own.broken);
            holding.retain(|condition| broken.as_ref().is_some_and(|broken| !broken.contains(condition)));
        }
        let holding = holding.iter().map(|&index| &questions.conditions[index]);
        let is_of_vertices =
            |text: &str, topic| matches!(topic, ConditionKind::Graph(_)) || text.starts_with("permutation");
        let score = [
            holding.clone().filter(|own| is_of_vertices(&own.text, own.topic)).count(),
            holding.filter(|own| !own.text.contains("index(") && !own.text.contains('[')).count(),
            graphs_met(&questions, &all[..count])?,
        ];
        if best.as_ref().is_none_or(|(known, _)| score > *known) {
            best = Some((score, questions));
        }
    }
    Ok(best.map(|(_, questions)| questions))
}
