//! The proposed declaration as an author would write it, and as an edit of `package.toml`.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Serialize;
use toml_edit::{Array, DocumentMut, InlineTable, Item, Table, TableLike, Value, value};

use super::conditions::ConditionKind;
use super::names::Names;
use super::questions::Questions;
use super::rules::{Certainty, Rules, Side, number_text};
use crate::notation::SamplerVersion;
use crate::store::first_free;

/// A longer list has a line for each entry.
const LONGEST_ON_A_LINE: usize = 90;

#[derive(Clone, Serialize, JsonSchema)]
pub struct Proposal {
    /// The text of `format`.
    pub format: String,
    pub base: i64,
    /// Some test has CRLF, extra blanks or empty lines.
    pub loose_whitespace: bool,
    pub task: ProposedLimits,
    /// For each subtask, what it has on top of the task's.
    pub subtasks: Vec<ProposedLimits>,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct ProposedLimits {
    pub constants: IndexMap<String, String>,
    /// The validators take an input at each of these, and refuse one just past it.
    pub confirmed: Vec<String>,
    /// These are known only to hold in the tests.
    pub seen: Vec<String>,
}

pub struct ProposalWriter<'a> {
    pub questions: &'a Questions,
    pub names: &'a Names,
    /// The package's constants.
    pub taken: &'a [&'a str],
}

impl ProposedLimits {
    fn add(&mut self, mark: Certainty, text: String) {
        if mark == Certainty::Confirmed { &mut self.confirmed } else { &mut self.seen }.push(text);
    }

    pub fn is_empty(&self) -> bool {
        self.constants.is_empty() && self.confirmed.is_empty() && self.seen.is_empty()
    }
}

impl ProposalWriter<'_> {
    /// `subtasks` have only what they ask on top of the task.
    pub fn proposal(&self, task: &Rules, subtasks: &[Rules]) -> Proposal {
        let mut constants = IndexMap::new();
        for (quantity, own) in self.questions.quantities.iter().enumerate() {
            let is_confirmed = |rules: &Rules| {
                rules.bound(quantity, Side::High).is_some_and(|bound| bound.mark == Certainty::Confirmed)
            };
            let is_range = task.bounds[quantity].is_some_and(|[low, high]| low.value < high.value);
            if is_confirmed(task) && is_range && (own.is_size || subtasks.iter().any(is_confirmed)) {
                let start = format!(
                    "MAX_{}",
                    Vec::from_iter(crate::text::words(&self.names.put_in(&own.text)))
                        .join("_")
                        .to_uppercase()
                );
                let numbered = |number| if number == 1 { start.clone() } else { format!("{start}_{number}") };
                let name = first_free(numbered, |name| {
                    !self.taken.contains(&name) && constants.values().all(|own| own != name)
                });
                constants.insert(quantity, name);
            }
        }
        Proposal {
            format: self.names.put_in(&self.questions.format.text),
            base: self.questions.format.base,
            loose_whitespace: true,
            task: self.limits(task, &constants, true),
            subtasks: subtasks.iter().map(|rules| self.limits(rules, &constants, false)).collect(),
        }
    }

    fn limits(&self, rules: &Rules, constants: &IndexMap<usize, String>, is_task: bool) -> ProposedLimits {
        let (questions, mut limits, mut conditions) =
            (self.questions, ProposedLimits::default(), rules.conditions.clone());
        let is_alike = |first: Certainty, second: Certainty| {
            (first == Certainty::Confirmed) == (second == Certainty::Confirmed)
        };
        for (quantity, own) in questions.quantities.iter().enumerate() {
            let [low, high] = Side::BOTH.map(|side| {
                rules
                    .stated_bound(quantity, side)
                    .map(|bound| (number_text(bound.value, own.decimals), bound.mark))
            });
            let mut upper = high.clone().map(|(number, mark)| (format!("{} <= {number}", own.text), mark));
            if let (Some(name), Some((number, Certainty::Confirmed))) = (constants.get(&quantity), &high) {
                limits.constants.insert(name.clone(), number.clone());
                upper = is_task.then(|| (format!("{} <= {name}", own.text), Certainty::Confirmed));
            }
            // `1 <= u` and `u <= n` read better as one.
            let is_its_own = |(&condition, &mark): (&usize, &Certainty)| {
                let is_upper = own.variable().map(ConditionKind::UpperBound)
                    == Some(questions.conditions[condition].topic);
                (is_upper && high.is_none() && is_alike(mark, low.as_ref()?.1)).then_some(condition)
            };
            let joined = conditions
                .iter()
                .find_map(is_its_own)
                .and_then(|condition| conditions.remove_entry(&condition));
            upper = upper
                .or(joined.map(|(condition, mark)| (questions.conditions[condition].text.clone(), mark)));
            match (low, upper) {
                (Some((number, mark)), Some((_, other)))
                    if is_alike(mark, other) && high.is_some_and(|(own, _)| own == number) =>
                {
                    limits.add(mark, format!("{} == {number}", own.text));
                }
                (Some((number, mark)), Some((text, other))) if is_alike(mark, other) => {
                    limits.add(mark, format!("{number} <= {text}"))
                }
                (low, upper) => {
                    let low = low.map(|(number, mark)| (format!("{} >= {number}", own.text), mark));
                    low.into_iter().chain(upper).for_each(|(text, mark)| limits.add(mark, text));
                }
            }
        }
        for variable in 0..rules.letters.len() {
            rules
                .stated_letters(questions, variable)
                .inspect(|(letters, mark)| limits.add(*mark, questions.letters_text(variable, letters)));
        }
        conditions
            .into_iter()
            .for_each(|(condition, mark)| limits.add(mark, questions.conditions[condition].text.clone()));
        limits.confirmed.iter_mut().chain(&mut limits.seen).for_each(|text| *text = self.names.put_in(text));
        limits
    }
}

fn list(texts: &[String]) -> Item {
    let mut list = Array::from_iter(texts);
    if list.to_string().len() > LONGEST_ON_A_LINE {
        list.iter_mut().for_each(|own| own.decor_mut().set_prefix("\n  "));
        list.set_trailing("\n");
        list.set_trailing_comma(true);
    }
    value(list)
}

/// TOML reads `200_000` and `1e9` as they are written. A longer integer is a text.
fn number(text: &str) -> Value {
    text.parse().unwrap_or_else(|_| text.into())
}

/// A table of the document, which is put after `[limits]` if it is new.
fn table<'d>(document: &'d mut DocumentMut, name: &str) -> Option<&'d mut dyn TableLike> {
    let mut table = Table::new();
    table.set_position(document.get("limits").and_then(Item::as_table).and_then(Table::position));
    document.entry(name).or_insert(Item::Table(table)).as_table_like_mut()
}

impl ProposedLimits {
    fn write_constraints(&self, table: &mut dyn TableLike) {
        for (key, texts) in [("constraints", &self.confirmed), ("seen", &self.seen)]
            .into_iter()
            .filter(|(_, texts)| !texts.is_empty())
        {
            table.insert(key, list(texts));
        }
    }

    fn write_constants(&self, table: &mut dyn TableLike) {
        self.constants.iter().for_each(|(name, text)| drop(table.insert(name, value(number(text)))));
    }

    /// Its tests stay last.
    pub fn write_subtask(&self, table: &mut dyn TableLike) {
        let tests = table.key("tests").cloned().zip(table.remove("tests"));
        if !self.constants.is_empty() {
            let constants = table.entry("constants").or_insert(value(InlineTable::new()));
            constants.as_table_like_mut().into_iter().for_each(|own| self.write_constants(own));
        }
        self.write_constraints(table);
        if let Some((key, tests)) = tests {
            table.entry_format(&key).or_insert(tests);
        }
    }
}

impl Proposal {
    /// `[constants]` and `[input]`.
    pub fn write_task(&self, document: &mut DocumentMut) {
        if let Some(constants) =
            (!self.task.constants.is_empty()).then(|| table(document, "constants")).flatten()
        {
            self.task.write_constants(constants);
        }
        let Some(input) = table(document, "input") else { return };
        let format =
            if self.format.trim_end().contains('\n') { self.format.as_str() } else { self.format.trim_end() };
        input.insert("format", value(format));
        self.task.write_constraints(input);
        if self.base == 0 {
            input.insert("base", value(0));
        }
        if self.loose_whitespace {
            input.insert("loose_whitespace", value(true));
        }
        input.insert("sampler", value(SamplerVersion::LATEST as i64));
    }

    pub fn write(&self, document: &mut DocumentMut) {
        self.write_task(document);
        for (index, limits) in self.subtasks.iter().enumerate().filter(|(_, limits)| !limits.is_empty()) {
            let table = document.get_mut("subtask").and_then(|list| list.get_mut(index)?.as_table_like_mut());
            table.into_iter().for_each(|table| limits.write_subtask(table));
        }
    }
}
