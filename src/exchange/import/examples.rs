//! Holds the examples that an original prints against the samples of the new package.

use indexmap::IndexMap;

use super::manifest::ShownTable;
use crate::exchange::latex::{Example, ExampleContent};
use crate::package::{Content, Origin, Package, Test};

/// For `[typesetting.shown]`, by each sample's short name.
pub type Shown = IndexMap<String, ShownTable>;

fn samples(package: &Package) -> Vec<&Test> {
    package.tests.iter().filter(|test| test.group.is_none()).collect()
}

/// Whether `{{samples}}` would print a correct solution's moves, where it is given nothing else to show.
pub fn has_interactions(package: &Package) -> bool {
    package.interactor.is_some() && !samples(package).is_empty()
}

/// Whether they differ at most in the blanks that end their lines.
fn prints(package: &Package, content: &Content, printed: &str) -> bool {
    let text = match content {
        Content::Text(text) => Ok(text.clone()),
        Content::File(path) => crate::text::read(&package.root.join(&path.value)),
    };
    text.is_ok_and(|text| {
        text.trim_end().lines().map(str::trim_end).eq(printed.trim_end().lines().map(str::trim_end))
    })
}

fn prints_input(package: &Package, sample: &Test, printed: &str) -> bool {
    matches!(&sample.origin, Origin::Typed { content, .. } if prints(package, content, printed))
}

/// What makes `{{samples}}` print these examples. None unless there is one for each sample.
pub fn shown_as(package: &Package, examples: &[Example]) -> Option<Shown> {
    let samples = samples(package);
    if samples.is_empty() || samples.len() != examples.len() {
        return None;
    }
    let shown = |(sample, example): (&Test, &Example)| {
        let table = match &example.content {
            ExampleContent::Interaction(lines) => {
                let line = |(is_written, text): &(bool, String)| {
                    format!("{} {text}\n", if *is_written { '>' } else { '<' })
                };
                ShownTable { transcript: Some(lines.iter().map(line).collect()), ..ShownTable::default() }
            }
            ExampleContent::Sides([input, output]) => {
                let is_as_judged = package.interactor.is_none()
                    && prints_input(package, sample, input)
                    && sample.answer.as_ref().is_some_and(|answer| prints(package, answer, output));
                if is_as_judged {
                    return None;
                }
                ShownTable { input: Some(input.clone()), output: Some(output.clone()), transcript: None }
            }
        };
        Some((package.short_name(sample).to_owned(), table))
    };
    Some(samples.into_iter().zip(examples).filter_map(shown).collect())
}

/// Whether each sample's input, and its answer if the package gives one, is among these blocks of code.
pub fn are_among(package: &Package, code: &[&str]) -> bool {
    samples(package).into_iter().all(|sample| {
        code.iter().any(|block| prints_input(package, sample, block))
            && sample.answer.iter().all(|answer| code.iter().any(|block| prints(package, answer, block)))
    })
}
