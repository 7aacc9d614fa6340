//! `sorted` and `increasing`.

use super::property::{CheckResult, Element, Elements, Property, Signature, Structure};

pub const SORTED: Property = Property {
    name: "sorted",
    usage: "sorted(a)",
    arguments: Signature::Ordered,
    check: |elements| rises(elements, false),
    structure: Structure::Sorted { strictly: false },
    cpp: "return sorted(all.first, false, of_words);",
    words: |name, terms| match (&terms.kind_of_line, &terms.negated) {
        (Some(word), _) => ("come_last", vec![word.clone()]),
        (_, Some(elements)) => ("never_rises", vec![elements.clone()]),
        _ => (name, vec![terms.elements.clone()]),
    },
};

pub const INCREASING: Property = Property {
    name: "increasing",
    usage: "increasing(a)",
    arguments: Signature::Ordered,
    check: |elements| rises(elements, true),
    structure: Structure::Sorted { strictly: true },
    cpp: "return sorted(all.first, true, of_words);",
    words: |name, terms| match &terms.negated {
        Some(elements) => ("decreasing", vec![elements.clone()]),
        None => (name, vec![terms.elements.clone()]),
    },
};

fn rises(elements: &mut dyn Elements, strictly: bool) -> CheckResult {
    let (mut previous, mut previous_word) = (None, Vec::new());
    elements.scan(&mut |Element { values: [value, _], words: [word, _], .. }| {
        let before = previous.replace(value);
        let order = before.map(|before| word.map_or(value.cmp(&before), |word| word.cmp(&previous_word)));
        word.unwrap_or_default().clone_into(&mut previous_word);
        let relation = if order?.is_lt() { "less than" } else { "equal to" };
        (order?.is_lt() || (strictly && order?.is_eq()))
            .then(|| format!("it is {relation} the one before it"))
    })
}
