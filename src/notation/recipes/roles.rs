//! Reads from the declaration what each variable is, and so which choices it has.

use super::choices::{self, Aspect, Choice, Entry, id_of};
use super::{Tally, weighted};
use crate::ids::Scope;
use crate::notation::expr::{Binary, Expr, Total};
use crate::notation::model::{Kind, Notation, ROOT, VarId};
use crate::notation::rng::SeededRng;
use crate::notation::sample::{Interval, SamplingPlan, comparison_between};

/// From here on, numbers have enough divisors and collisions to matter.
const LARGE: i128 = 1000;
const LARGE_KEY: i128 = 1_000_000;
const MOST_PARTNERS: usize = 2;
const MOST_KINDS_MIXED: usize = 6;

pub struct Factor {
    pub aspect: Aspect,
    pub choices: Vec<Choice>,
    /// For an order, the factor of the values that it arranges.
    pub arranges: Option<usize>,
    /// The factor that shapes its variable together with another.
    pub overruled_by: Option<usize>,
}

impl Factor {
    pub fn some_choice(&self, tally: &Tally, rng: &mut SeededRng) -> Option<usize> {
        let need = |choice: &Choice| f64::from(choice.weight).powi(2) * tally.need(choice.id);
        weighted(self.choices.iter().map(need), rng)
    }
}

/// A list of entries, and the partner that they name.
type Menu<'a> = Vec<(&'static [Entry], &'a str)>;

pub struct Roles<'a> {
    notation: &'a Notation,
    plan: SamplingPlan,
}

impl<'a> Roles<'a> {
    pub fn new(notation: &'a Notation, scope: Scope) -> Roles<'a> {
        Roles { notation, plan: SamplingPlan::settled(notation, scope) }
    }

    fn name(&self, var: VarId) -> &'a str {
        &self.notation.vars[var].name
    }

    fn range(&self, var: VarId) -> Interval {
        self.plan.bounds[var]
    }

    pub fn is_word(&self, var: VarId) -> bool {
        self.notation.vars[var].kind.is_word()
    }

    fn is_number(&self, var: VarId) -> bool {
        matches!(self.notation.vars[var].kind, Kind::Number(_))
    }

    /// Such as `n=`, or `s:` for a word, whose `=` takes a pattern.
    pub fn start_of_word(&self, var: VarId) -> String {
        format!("{}{}", self.name(var), if self.is_number(var) { '=' } else { ':' })
    }

    pub fn describe_size(&self, var: VarId) -> String {
        format!("{}{}", if self.is_word(var) { "length of " } else { "" }, self.name(var))
    }

    /// The lengths of arrays and of words, and the numbers of vertices, that the constraints leave open.
    pub fn sizes(&self) -> Vec<VarId> {
        let is_size = |&var: &VarId| {
            let is_length = self.is_word(var)
                && self.plan.demands[var].choices.is_empty()
                && self.fixed_length(var).is_none();
            (is_length || self.is_count(var)) && self.range(var).count() > 1
        };
        (0..self.notation.vars.len()).filter(is_size).collect()
    }

    /// The variable that a word's length must equal.
    fn fixed_length(&self, word: VarId) -> Option<VarId> {
        self.plan.conditions.iter().find_map(|condition| match &condition.expr {
            Expr::Binary(Binary::Compare(test), left, right)
                if test.holds(0, 0) && test.slack(0, 0).is_none() =>
            {
                let mut vars = [left, right].map(|side| side.vars()).concat().into_iter();
                vars.find(|&var| var < word && self.is_number(var)).filter(|_| condition.vars.contains(&word))
            }
            _ => None,
        })
    }

    fn is_count(&self, var: VarId) -> bool {
        let vars = 0..self.notation.vars.len();
        self.plan.is_size[var]
            || self
                .plan
                .graphs
                .iter()
                .any(|graph| graph.vertices.as_ref().is_some_and(|count| count.vars().contains(&var)))
            || vars.clone().any(|word| self.is_word(word) && self.fixed_length(word) == Some(var))
            || (self.plan.is_parameter[var]
                && vars
                    .into_iter()
                    .any(|index| !self.plan.is_parameter[index] && self.count_above(index) == Some(var)))
    }

    /// The scalar that bounds an array from above, as `n` bounds an index.
    fn count_above(&self, var: VarId) -> Option<VarId> {
        let is_above = |&other: &VarId| {
            comparison_between(&self.plan.conditions, [var, other])
                .is_some_and(|test| test.holds(0, 1) && !test.holds(1, 0))
        };
        (0..self.notation.vars.len()).filter(|&other| self.plan.is_parameter[other]).find(is_above)
    }

    pub fn are_coupled(&self, first: VarId, second: VarId) -> bool {
        self.plan
            .conditions
            .iter()
            .any(|condition| [first, second].iter().all(|var| condition.vars.contains(var)))
    }

    /// Whether more of one leaves less of the other, as under a bound on their product or on a sum of lengths.
    pub fn are_traded(&self, first: VarId, second: VarId) -> bool {
        let joins = |part: &Expr| match part {
            Expr::Binary(Binary::Multiply | Binary::Add, ..) => {
                [first, second].iter().all(|var| part.vars().contains(var))
            }
            Expr::Total { function: Total::Sum, axis, arguments, .. } => {
                let (count, each) = (self.notation.axes[*axis].length.vars(), arguments[0].vars());
                [[first, second], [second, first]]
                    .iter()
                    .any(|[outer, inner]| count.contains(outer) && each.contains(inner))
            }
            _ => false,
        };
        self.plan.conditions.iter().any(|condition| condition.expr.any(&joins))
    }

    pub fn is_summed(&self, var: VarId) -> bool {
        self.plan.is_summed[var]
    }

    pub fn is_in_cases(&self, var: VarId) -> bool {
        self.notation.path(self.notation.vars[var].axis).iter().any(|&axis| self.notation.axes[axis].is_cases)
    }

    pub fn counts_cases(&self, var: VarId, sizes: &[VarId]) -> bool {
        self.notation.axes.iter().any(|axis| axis.is_cases && axis.length.vars().contains(&var))
            && sizes.iter().any(|&size| self.is_in_cases(size))
    }

    fn is_table(&self, var: VarId) -> bool {
        let path = self.notation.path(self.notation.vars[var].axis);
        path.iter().filter(|&&axis| !self.notation.axes[axis].is_cases).count()
            + usize::from(self.is_word(var))
            > 1
    }

    /// Earlier arrays or words whose values it could take, the nearest first.
    fn partners(&self, var: VarId) -> Vec<VarId> {
        let vars = &self.notation.vars;
        let suits = |&other: &VarId| {
            let (own, theirs) = (self.range(var), self.range(other));
            let overlaps = 4 * own.and(theirs).count() > theirs.count();
            vars[other].kind == vars[var].kind
                && (self.is_word(var) || (!self.plan.is_parameter[other] && overlaps))
                && !self.plan.is_size[other]
                && !self.is_edge_end(other)
        };
        (0..var).rev().filter(suits).take(MOST_PARTNERS).collect()
    }

    fn is_edge_end(&self, var: VarId) -> bool {
        self.plan.demands[var].graph.is_some_and(|graph| self.plan.graphs[graph].is_network())
    }

    /// The number after `var` in its line, or the next array of its length, if the two make ranges or points.
    fn mate(&self, var: VarId) -> Option<VarId> {
        let vars = &self.notation.vars;
        let is_ordered = |other| comparison_between(&self.plan.conditions, [var, other]).is_some();
        let next = self.notation.next_in_line(var);
        let next = next.or(Some(var + 1)
            .filter(|&next| next < vars.len() && vars[next].axis == vars[var].axis && is_ordered(next)))?;
        let is_alike = self.range(var) == self.range(next)
            || self.count_above(var).zip(self.count_above(next)).is_some();
        let is_free =
            |var: VarId| !self.plan.is_parameter[var] && !self.plan.is_size[var] && !self.is_edge_end(var);
        let is_pair =
            self.is_number(var) && vars[var].kind == vars[next].kind && is_free(var) && is_free(next);
        (is_pair && (is_ordered(next) || is_alike)).then_some(next)
    }

    pub fn factors(&self) -> Vec<Factor> {
        let mut factors = Factors { roles: self, all: Vec::new() };
        factors.of_edges();
        let mut joint: Option<(VarId, usize)> = None;
        for var in (0..self.notation.vars.len()).filter(|&var| !self.is_count(var) && !self.is_edge_end(var))
        {
            joint = joint.filter(|&(second, _)| second == var);
            if joint.is_none() {
                joint = self.mate(var).map(|second| (second, factors.of_pair([var, second])));
            }
            let first_own = factors.all.len();
            match self.notation.vars[var].kind {
                Kind::Choice => factors.of_mix(var),
                Kind::Word | Kind::Text if !self.plan.demands[var].choices.is_empty() => {}
                Kind::Word | Kind::Text | Kind::Char => factors.of_letters(var),
                Kind::Number(_) if self.range(var).count() < 2 || self.plan.demands[var].is_parent => {}
                Kind::Number(_) => factors.of_number(var),
            }
            factors.all[first_own..]
                .iter_mut()
                .for_each(|own| own.overruled_by = joint.map(|(_, factor)| factor));
        }
        factors.all
    }
}

struct Factors<'a> {
    roles: &'a Roles<'a>,
    all: Vec<Factor>,
}

impl Factors<'_> {
    /// `start` goes before each shape that names no key of its own. Returns the factor's index.
    fn add(&mut self, aspect: Aspect, (name, start): (&str, &str), menu: &Menu) -> usize {
        let mut choices: Vec<Choice> = Vec::new();
        for (&(shape, weight, traits, why), partner) in
            menu.iter().flat_map(|(entries, partner)| entries.iter().map(move |entry| (entry, partner)))
        {
            let word = |word: &str| {
                if word.contains('=') {
                    word.to_owned()
                } else {
                    format!("{start}{}", word.replace('@', partner))
                }
            };
            let words: Vec<String> = shape.split(' ').map(word).collect();
            let (id, why) = (id_of(&words.join(" ")), why.replace('$', name).replace('@', partner));
            if choices.iter().all(|known| known.id != id) {
                choices.push(Choice { id, aspect, weight, why, shape, words, traits });
            }
        }
        self.all.push(Factor { aspect, choices, arranges: None, overruled_by: None });
        self.all.len() - 1
    }

    fn add_array(&mut self, var: VarId, values: &Menu, orders: &Menu) {
        let (name, start) = (self.roles.name(var), self.roles.start_of_word(var));
        let values = (!values.is_empty()).then(|| self.add(Aspect::Values, (name, &start), values));
        if self.roles.plan.demands[var].order.is_none() {
            let order = self.add(Aspect::Order, (name, &start), orders);
            self.all[order].arranges = values;
        }
        self.add(Aspect::Flaw, (name, &start), &vec![(choices::FLAWS, "")]);
    }

    fn of_number(&mut self, var: VarId) {
        let (roles, range) = (self.roles, self.roles.range(var));
        let is_whole = roles.notation.vars[var].kind == Kind::Number(0);
        let is_amount = is_whole && range.high >= LARGE && roles.count_above(var).is_none();
        let is_single = roles.notation.vars[var].axis == ROOT || roles.plan.is_parameter[var];
        let partners = roles.partners(var).into_iter().map(|partner| roles.name(partner));
        let mut values: Menu = vec![(if is_single { choices::SCALAR } else { choices::VALUES }, "")];
        values.extend((range.low < 0 && range.high > 0).then_some((choices::SIGNED, "")));
        values.extend(is_amount.then_some((choices::ARITHMETIC, "")));
        if is_single {
            values
                .extend(partners.take(1).map(|partner| (&choices::TIES[choices::TIES.len() - 1..], partner)));
            self.add(Aspect::Values, (roles.name(var), &roles.start_of_word(var)), &values);
            return;
        }
        let mut orders: Menu = vec![(choices::ORDERS, "")];
        values.extend((is_amount && range.count() >= LARGE_KEY).then_some((choices::KEYS, "")));
        values.extend(partners.map(|partner| (choices::TIES, partner)));
        let beside = (0..var).rev().find(|&other| {
            roles.notation.vars[other].axis == roles.notation.vars[var].axis
                && roles.is_number(other)
                && !roles.is_edge_end(other)
        });
        orders.extend(beside.map(|other| (choices::TIED_ORDERS, roles.name(other))));
        if roles.is_table(var) {
            values.push((choices::NUMBER_GRIDS, ""));
            orders.push((choices::TABLE_ORDERS, ""));
        }
        let is_permutation = |part: &Expr| matches!(part, Expr::Total { function: Total::Permutation, arguments, .. } if arguments[0].as_var() == Some(var));
        if roles.plan.conditions.iter().any(|condition| is_permutation(&condition.expr)) {
            values.clear();
        }
        orders.extend(roles.count_above(var).map(|_| (choices::PERMUTATIONS, "")));
        self.add_array(var, &values, &orders);
    }

    fn of_letters(&mut self, var: VarId) {
        let roles = self.roles;
        if roles.plan.is_parameter[var] && !roles.is_word(var) {
            return;
        }
        let is_grid = roles.is_table(var) && (!roles.is_word(var) || roles.fixed_length(var).is_some());
        let mut values: Menu = vec![(if is_grid { choices::GRIDS } else { choices::LETTERS }, "")];
        let mut orders: Menu =
            vec![(if is_grid { choices::TABLE_ORDERS } else { choices::LETTER_ORDERS }, "")];
        for partner in roles.partners(var) {
            values.push((choices::LETTER_TIES, roles.name(partner)));
            values.extend(
                (roles.is_word(var) && roles.is_table(partner))
                    .then_some((choices::WORD_TIES, roles.name(partner))),
            );
        }
        orders.extend((roles.is_table(var) && !is_grid).then_some((choices::WORD_LISTS, "")));
        self.add_array(var, &values, &orders);
    }

    /// Returns the factor that overrules the two variables' own.
    fn of_pair(&mut self, pair: [VarId; 2]) -> usize {
        let roles = self.roles;
        let [first, second] = pair.map(|var| roles.name(var));
        let is_rising =
            comparison_between(&roles.plan.conditions, pair).is_some_and(|test| !test.holds(1, 0));
        let is_index = pair.iter().any(|&var| roles.count_above(var).is_some());
        let is_one_set = roles.count_above(pair[0]) == roles.count_above(pair[1]);
        let lists: &[&[Entry]] = match (is_rising, is_index) {
            (true, _) => &[choices::RANGES],
            (false, true) if is_one_set && roles.plan.graphs.iter().any(|graph| graph.is_network()) => {
                &[choices::INDEX_PAIRS]
            }
            (false, true) if is_one_set => &[choices::INDEX_PAIRS, choices::LINKS],
            _ => &[choices::POINTS],
        };
        let (name, start) = (format!("{first} and {second}"), format!("{first},{second}="));
        let aspect = if is_index || is_rising { Aspect::Values } else { Aspect::Detail };
        let joint = self.add(aspect, (&name, &start), &lists.iter().map(|&list| (list, "")).collect());
        if pair.iter().all(|&var| roles.plan.demands[var].order.is_none()) {
            self.add(Aspect::Order, (&name, &start), &vec![(choices::PAIR_ORDERS, "")]);
        }
        joint
    }

    fn of_edges(&mut self) {
        let (roles, plan) = (self.roles, &self.roles.plan);
        let is_tree = |ends: [VarId; 2]| {
            plan.conditions.iter().any(|condition| {
                matches!(&condition.expr, Expr::Total { function: Total::Tree | Total::Forest, arguments, .. }
                    if arguments[0].as_var() == Some(ends[0]))
            })
        };
        let networks: Vec<[VarId; 2]> =
            plan.graphs.iter().filter(|graph| graph.is_network()).map(|graph| graph.ends).collect();
        let graph = networks.iter().find(|&&ends| !is_tree(ends));
        let mut shapes: Menu = vec![(if graph.is_some() { choices::GRAPHS } else { choices::TREES }, "")];
        shapes.extend(
            graph
                .and_then(|ends| roles.notation.next_in_line(ends[0].max(ends[1])))
                .map(|_| (choices::WEIGHTED_GRAPHS, "")),
        );
        if !networks.is_empty() || plan.demands.iter().any(|demands| demands.is_parent) {
            self.add(Aspect::Structure, ("", ""), &shapes);
        }
        if !networks.is_empty() {
            self.add(Aspect::Detail, ("", ""), &vec![(choices::LABELS, "")]);
        }
    }

    /// One setting serves all lines of several kinds, so only the first of them gets a factor.
    fn of_mix(&mut self, var: VarId) {
        let notation = self.roles.notation;
        if notation.vars[..var].iter().any(|earlier| earlier.kind == Kind::Choice) {
            return;
        }
        let (mix, kinds) =
            (self.add(Aspect::Values, ("", ""), &vec![(choices::MIXES, "")]), notation.alternatives_of(var));
        for kind in 0..kinds.min(MOST_KINDS_MIXED) {
            for (others, weight, how) in [("1", 4, "mostly"), ("0", 2, "only")] {
                let weights: Vec<&str> =
                    (0..kinds).map(|own| if own == kind { "30" } else { others }).collect();
                let (word, why) =
                    (format!("mix={}", weights.join(":")), format!("{how} queries of kind {}", kind + 1));
                let (id, aspect) = (id_of(&word), Aspect::Values);
                self.all[mix].choices.push(Choice {
                    id,
                    aspect,
                    weight,
                    why,
                    shape: "mix",
                    words: vec![word],
                    traits: &[],
                });
            }
        }
    }
}
