//! `balanced`: brackets that pair up.

use super::property::{CheckResult, Elements, Property, Signature, Structure, Witness};

/// Other characters are passed over.
pub const BRACKETS: [[u8; 2]; 3] = [*b"()", *b"[]", *b"{}"];

pub const BALANCED: Property = Property {
    name: "balanced",
    usage: "balanced(s), for a word or a row of characters",
    arguments: Signature::Letters,
    check: balanced,
    structure: Structure::Balanced,
    cpp: "return balanced(all.first);",
    words: |name, terms| (name, vec![terms.elements.clone()]),
};

/// The closing brackets that are still to come, the next one last.
#[derive(Default)]
struct OpenBrackets(Vec<u8>);

impl OpenBrackets {
    fn takes(&mut self, letter: u8) -> bool {
        self.0.extend(BRACKETS.iter().find(|pair| pair[0] == letter).map(|pair| pair[1]));
        BRACKETS.iter().all(|pair| pair[1] != letter) || self.0.pop() == Some(letter)
    }
}

pub fn is_balanced(word: &[u8]) -> bool {
    let mut open = OpenBrackets::default();
    word.iter().all(|&letter| open.takes(letter)) && open.0.is_empty()
}

fn balanced(letters: &mut dyn Elements) -> CheckResult {
    let mut open = OpenBrackets::default();
    let stray = letters.scan(&mut |letter| {
        (!open.takes(letter.values[0] as u8)).then(|| "it closes no bracket of its kind".to_owned())
    })?;
    Ok(stray.or((!open.0.is_empty()).then(|| Witness::of_all("a bracket is never closed".to_owned()))))
}
