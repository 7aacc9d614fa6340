//! Hands `[input]`'s `state` and `steps` to the notation, and keeps the place of each rule.

use super::at::At;
use super::raw;
use super::source::Source;
use crate::diagnostic::Result;
use crate::ids::Scope;
use crate::notation::{Constants, Notation};

/// A rule as it is written, and the state or the kind of line that it is listed under.
pub type WrittenRule<'a> = (&'a str, At<String>);

/// Declares the states and the changes, which all scopes share. Returns them in the order of their rules.
pub fn declare<'a>(
    source: &Source,
    input: &'a raw::Input,
    notation: &mut Notation,
    constants: &Constants,
) -> Result<Vec<WrittenRule<'a>>> {
    let mut changes = Vec::new();
    for (key, step) in &input.steps {
        let kind = kind_of_line(source, notation, key, step)?;
        changes.extend(step.does().into_iter().map(|text| (key.as_str(), kind, text)));
    }
    let mut rules = Vec::new();
    for (name, text) in &input.state {
        notation.declare_state(name, text, constants).map_err(|mistake| source.mistake(text, mistake))?;
        rules.push((name.as_str(), text.clone()));
    }
    changes.iter().for_each(|(_, _, text)| notation.foresee(text, constants));
    for (state, (_, text)) in rules.iter().enumerate() {
        notation.start_state(state, text, constants).map_err(|mistake| source.mistake(text, mistake))?;
    }
    for (key, kind, text) in changes {
        notation.does(kind, &text, constants).map_err(|mistake| source.mistake(&text, mistake))?;
        rules.push((key, text));
    }
    Ok(rules)
}

/// Declares what each kind of line needs, with the constants of `scope`.
pub fn add_needs<'a>(
    source: &Source,
    input: &'a raw::Input,
    notation: &mut Notation,
    (scope, constants): (Scope, &Constants),
) -> Result<Vec<WrittenRule<'a>>> {
    let mut rules = Vec::new();
    for (key, step) in &input.steps {
        let kind = kind_of_line(source, notation, key, step)?;
        for text in step.needs() {
            notation
                .needs(scope, kind, &text, constants)
                .map_err(|mistake| source.mistake(&text, mistake))?;
            rules.push((key.as_str(), text));
        }
    }
    Ok(rules)
}

fn kind_of_line(source: &Source, notation: &mut Notation, key: &str, step: &At<raw::Step>) -> Result<usize> {
    notation.name_step(key).or_else(|mistake| source.refuse(&step.span, mistake.message, mistake.help))
}
