//! The conditions that tasks commonly put on an input of some format. The tests rule out most of them.
//!
//! Where two say the same of the tests, the earlier one is written, so the plainer and stronger ones come first.

use super::layout::{Format, Type, Variable};
use super::spelling::{Spelling, quoted};

/// Conditions on three values are made only of the first so many single ones.
const MOST_FOR_TRIPLES: usize = 6;
/// Each variable is compared with the single values, and with so many variables before it.
const MOST_NEIGHBOURS: usize = 6;

#[derive(Clone)]
pub struct Condition {
    pub text: String,
    pub topic: ConditionKind,
    /// Tests so often meet it by chance that only a validator can show it to be a rule.
    pub needs_proof: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ConditionKind {
    /// These two are the ends of edges.
    Graph([usize; 2]),
    /// An order or a pattern of repeats that a statement would promise.
    Structure,
    /// It starts with this variable, and bounds it from above.
    UpperBound(usize),
    /// It says which characters this variable has.
    Spelling(usize),
    Other,
}

struct ConditionList<'a> {
    format: &'a Format,
    conditions: Vec<Condition>,
}

/// `spellings` has an entry for each variable.
pub fn all(format: &Format, spellings: &[Spelling]) -> Vec<Condition> {
    let mut list = ConditionList { format, conditions: Vec::new() };
    let variables = || format.variables.iter().enumerate();
    let arrays = || variables().filter(|(_, own)| !own.is_single());
    list.add(ConditionKind::Other, format.literals.iter().map(|word| format!("not \"{word}\"")));
    for (index, pair) in format.variables.windows(2).enumerate() {
        list.of_pair(index, &pair[0], &pair[1]);
    }
    arrays().for_each(|(index, own)| list.of_array(index, own));
    variables().for_each(|(index, _)| list.comparisons(index));
    variables().for_each(|(index, own)| list.of_values(index, own, &spellings[index]));
    arrays().for_each(|(_, own)| list.of_totals(own));
    list.triples();
    format.variables.windows(4).for_each(|four| list.of_two_points(four));
    list.conditions
}

impl<'a> ConditionList<'a> {
    fn add(&mut self, topic: ConditionKind, texts: impl IntoIterator<Item = String>) {
        self.conditions.extend(texts.into_iter().map(|text| Condition { text, topic, needs_proof: false }));
    }

    fn add_unless_chance(
        &mut self,
        needs_proof: bool,
        topic: ConditionKind,
        texts: impl IntoIterator<Item = String>,
    ) {
        self.conditions.extend(texts.into_iter().map(|text| Condition { text, topic, needs_proof }));
    }

    fn add_rare(&mut self, topic: ConditionKind, texts: impl IntoIterator<Item = String>) {
        self.add_unless_chance(true, topic, texts);
    }

    /// The names of the single integers that go with its values.
    fn singles_for(&self, own: &Variable) -> Vec<&'a str> {
        let is_one = |other: &&Variable| {
            other.is_single() && other.is_integer() && own.sees(other) && other.name != own.name
        };
        self.format
            .variables
            .iter()
            .filter(is_one)
            .take(MOST_FOR_TRIPLES)
            .map(|other| other.name.as_str())
            .collect()
    }

    /// For `for` over each element but the last.
    fn all_but_last(&self, own: &Variable) -> String {
        let (base, length) = (self.format.base, own.axes.last().map_or("", String::as_str));
        format!("for i in {base}..{length} - {}", 2 - base)
    }

    /// Two neighbours on a line may be the ends of edges or of ranges, or points.
    fn of_pair(&mut self, index: usize, first: &Variable, second: &Variable) {
        if first.is_single() || first.axes != second.axes || first.line != second.line {
            return;
        }
        let (u, v, graph) = (&first.name, &second.name, ConditionKind::Graph([index, index + 1]));
        if first.is_integer() && second.is_integer() {
            for n in self.singles_for(first) {
                self.add(
                    graph,
                    ["tree", "connected", "forest", "dag", "bipartite"]
                        .map(|name| format!("{name}({n}, {u}, {v})")),
                );
                self.add(ConditionKind::Structure, [format!("degree({n}, {u}, {v}) <= 2")]);
                self.add_rare(ConditionKind::Structure, [format!("degree({n}, {u}, {v}) <= 3")]);
            }
            // A weight comes after the ends.
            let is_first = index == 0 || self.format.variables[index - 1].line != first.line;
            self.add_unless_chance(
                !is_first,
                graph,
                ["simple", "simple_directed"].map(|name| format!("{name}({u}, {v})")),
            );
            self.add(
                ConditionKind::Structure,
                ["convex", "simple_polygon"].map(|name| format!("{name}({u}, {v})")),
            );
            let range = self.all_but_last(first);
            self.add_unless_chance(
                !is_first,
                ConditionKind::Structure,
                ["<", "<="].map(|test| format!("{v}[i] {test} {u}[i + 1] {range}")),
            );
            // A start and a length.
            self.add_rare(
                ConditionKind::Other,
                ["<", "<="].map(|test| format!("{u}[i] + {v}[i] {test} {u}[i + 1] {range}")),
            );
            for n in self.singles_for(first) {
                self.add_rare(
                    ConditionKind::Other,
                    ["", " + 1"].map(|more| format!("{u} + {v} <= {n}{more}")),
                );
            }
            self.add(ConditionKind::Structure, [format!("{v} == {u} + 1"), format!("abs({u} - {v}) == 1")]);
        }
        self.add(ConditionKind::Structure, [format!("distinct({u}, {v})")]);
    }

    fn of_two_points(&mut self, four: &[Variable]) {
        if let [a, b, c, d] = four
            && four.iter().all(|own| own.is_integer() && !own.is_size && own.axes == a.axes)
        {
            self.add_rare(
                ConditionKind::Other,
                [format!("{} != {} or {} != {}", a.name, c.name, b.name, d.name)],
            );
        }
    }

    fn of_array(&mut self, index: usize, own: &Variable) {
        let a = &own.name;
        // A row's values may be the neighbours of the vertex whose line it is.
        let is_of_line = |other: &&Variable| {
            !other.is_single() && other.line == own.line && other.axes.len() + 1 == own.axes.len()
        };
        if let Some(line) = self.format.variables.iter().find(is_of_line).filter(|_| own.is_integer()) {
            self.add(
                ConditionKind::Structure,
                ["<", ">", "!="].map(|test| format!("{a} {test} index({})", line.name)),
            );
        }
        if own.is_integer() {
            for n in self.singles_for(own) {
                self.add(ConditionKind::Graph([index; 2]), [format!("tree({n}, {a}, index({a}) + 1)")]);
            }
            self.add(ConditionKind::Structure, [format!("permutation({a})")]);
            self.add(
                ConditionKind::Structure,
                ["", " + 1", " - 1"].map(|step| format!("{a} == index({a}){step}")),
            );
        }
        self.add(ConditionKind::Structure, ["increasing", "sorted"].map(|name| format!("{name}({a})")));
        if matches!(own.kind, Type::Number(_)) {
            self.add(ConditionKind::Structure, ["increasing", "sorted"].map(|name| format!("{name}(-{a})")));
        }
        self.add(ConditionKind::Structure, [format!("different({a}) <= 1"), format!("distinct({a})")]);
        self.add_rare(ConditionKind::Structure, [format!("freq({a}) <= 2"), format!("different({a}) <= 2")]);
        if own.is_integer() {
            self.add(
                ConditionKind::UpperBound(index),
                ["<", "<="].map(|test| format!("{a} {test} index({a})")),
            );
            self.add_rare(
                ConditionKind::Structure,
                [">", ">=", "!="].map(|test| format!("{a} {test} index({a})")),
            );
        }
        self.add_rare(ConditionKind::Other, [format!("{a}[i] != {a}[i + 1] {}", self.all_but_last(own))]);
    }

    /// With the variables before it.
    fn comparisons(&mut self, index: usize) {
        let (variables, is_number) =
            (&self.format.variables, |own: &Variable| matches!(own.kind, Type::Number(_)));
        let later = &variables[index];
        for (other, earlier) in variables[..index].iter().enumerate() {
            let is_near =
                index - other <= MOST_NEIGHBOURS || (earlier.is_single() && other < MOST_FOR_TRIPLES);
            if !is_near || !(later.sees(earlier) || earlier.sees(later)) {
                continue;
            }
            let (x, y) = (&later.name, &earlier.name);
            if is_number(later) && is_number(earlier) {
                self.add(ConditionKind::Other, [format!("{x} == {y}"), format!("{x} == {y} - 1")]);
                let is_on_line = later.line == earlier.line && later.axes == earlier.axes;
                let is_far = !is_on_line && (!earlier.is_single() || earlier.counts_cases);
                self.add_unless_chance(
                    is_far,
                    ConditionKind::UpperBound(index),
                    ["<", "<="].map(|test| format!("{x} {test} {y}")),
                );
                self.add_unless_chance(
                    !is_on_line,
                    ConditionKind::UpperBound(other),
                    ["<", "<="].map(|test| format!("{y} {test} {x}")),
                );
                self.add_unless_chance(
                    !is_on_line || other + 1 < index,
                    ConditionKind::Other,
                    [format!("{x} != {y}")],
                );
            }
            if later.is_integer() && earlier.is_integer() && earlier.is_single() {
                let bounds = [
                    "{} + 1",
                    "{} - 2",
                    "{} / 2",
                    "2 * {}",
                    "2 * {} - 1",
                    "{} * ({} - 1) / 2",
                    "{} * ({} - 1)",
                    "{} * {}",
                ];
                self.add_rare(
                    ConditionKind::UpperBound(index),
                    bounds.map(|bound| format!("{x} <= {}", bound.replace("{}", y))),
                );
                self.add_rare(ConditionKind::Other, [format!("{x} >= {y} - 1"), format!("{x} >= -{y}")]);
            }
            if later.kind.is_word() && earlier.is_integer() {
                self.add(ConditionKind::Other, ["<=", ">="].map(|test| format!("len({x}) {test} {y}")));
            } else if later.is_integer() && earlier.kind.is_word() {
                self.add(
                    ConditionKind::UpperBound(index),
                    ["<", "<="].map(|test| format!("{x} {test} len({y})")),
                );
            } else if later.kind.is_word() && earlier.kind.is_word() {
                self.add(
                    ConditionKind::Other,
                    ["==", "<=", ">="].map(|test| format!("len({x}) {test} len({y})")),
                );
                self.add_rare(ConditionKind::Other, [format!("{x} != {y}")]);
            } else if later.kind == Type::Letter && earlier.is_integer() && earlier.is_single() {
                self.add(
                    ConditionKind::Other,
                    ['a', 'A'].map(|first| format!("ord({x}) < {} + {y}", first as u8)),
                );
            }
        }
    }

    fn of_values(&mut self, index: usize, own: &Variable, spelling: &Spelling) {
        let x = &own.name;
        if own.is_integer() {
            self.add_rare(
                ConditionKind::Other,
                [format!("{x} % 2 == 0"), format!("{x} % 2 == 1"), format!("{x} != 0")],
            );
            self.add(ConditionKind::Other, spelling.few_numbers().map(|list| format!("{x} in {list:?}")));
        } else if own.kind.is_word() {
            let patterns =
                spelling.patterns().into_iter().map(|pattern| format!("matches({x}, \"{pattern}\")"));
            self.add(ConditionKind::Spelling(index), patterns);
        }
        if spelling.letters.contains(&'(') {
            self.add(ConditionKind::Structure, [format!("balanced({x})")]);
        }
        if own.kind == Type::Letter && !own.is_single() {
            spelling.rare_letters().filter_map(quoted).for_each(|letter| self.of_letter(own, &letter));
        }
    }

    /// A grid often has one start, or free corners.
    fn of_letter(&mut self, own: &Variable, letter: &str) {
        let (g, base, axes) = (&own.name, self.format.base, &own.axes[own.depth_of_case..]);
        let count =
            axes[1..].iter().fold(format!("count({g} == {letter})"), |inner, _| format!("sum({inner})"));
        self.add(ConditionKind::Structure, ["== 1", ">= 1", "<= 1"].map(|test| format!("{count} {test}")));
        let first: String = axes.iter().map(|_| format!("[{base}]")).collect();
        let last: String =
            axes.iter().map(|length| format!("[{length}{}]", if base == 0 { " - 1" } else { "" })).collect();
        self.add(ConditionKind::Other, [first, last].map(|place| format!("{g}{place} == {letter}")));
    }

    fn of_totals(&mut self, own: &Variable) {
        let (a, base) = (&own.name, self.format.base);
        if own.kind == Type::Letter {
            self.add_rare(
                ConditionKind::Other,
                Vec::from_iter(self.singles_for(own).iter().map(|y| format!("different({a}) == {y}"))),
            );
        }
        if !own.is_integer() {
            return;
        }
        for y in self.singles_for(own) {
            self.add(ConditionKind::Other, [format!("sum({a}) == {y}")]);
            self.add_rare(ConditionKind::Other, ["<=", "<", ">="].map(|test| format!("sum({a}) {test} {y}")));
            self.add_rare(
                ConditionKind::Other,
                ["max", "different"].map(|name| format!("{name}({a}) == {y}")),
            );
        }
        self.add(ConditionKind::Other, [format!("sum({a}) == 0")]);
        self.add_rare(ConditionKind::Other, [format!("sum({a}) % 2 == 0")]);
        self.add(ConditionKind::Other, [0, -1].map(|value| format!("count({a} == {value}) == 1")));
        self.add_rare(ConditionKind::Other, [0, 1, -1].map(|value| format!("{a}[{base}] == {value}")));
    }

    fn triples(&mut self) {
        for (index, own) in self.format.variables.iter().enumerate().filter(|(_, own)| own.is_integer()) {
            let singles = self.singles_for(own);
            for (place, y) in singles.iter().enumerate() {
                for z in &singles[..place] {
                    self.add_rare(
                        ConditionKind::UpperBound(index),
                        ["<", "<="].map(|test| format!("{} {test} {z} * {y}", own.name)),
                    );
                    self.add_rare(
                        ConditionKind::Other,
                        [format!("{z} + {y} <= {}", own.name)].into_iter().filter(|_| own.is_single()),
                    );
                }
            }
        }
    }
}
