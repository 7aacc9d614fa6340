//! Gives each variable the choices that suit its role.

mod edges;
mod fitting;

use super::Tally;
use super::choices::{self, Aspect, Choice, ChoiceEntry, Trait, id_of};
use super::roles::Roles;
use super::tally::weighted;
use crate::notation::analysis::Figure;
use crate::notation::expr::{Expr, Operation};
use crate::notation::index::{ROOT, StateId, VarId};
use crate::notation::model::{Moment, StateKind, ValueKind};
use crate::notation::rng::SeededRng;

/// From here on, numbers have enough divisors and collisions to matter.
const LARGE: i128 = 1000;
const LARGE_KEY: i128 = 1_000_000;
const MOST_KINDS_MIXED: usize = 6;

#[derive(Default)]
pub struct Factor {
    pub aspect: Aspect,
    pub choices: Vec<Choice>,
    /// For an order, the factor of the values that it arranges.
    pub arranges: Option<usize>,
    /// The factor that shapes its variable together with another.
    pub overruled_by: Option<usize>,
    /// Its first choice stands in for none, with which a large input would be slow to draw.
    pub is_required: bool,
    /// A choice with one of these traits sets what it would.
    pub yields_to: Vec<Trait>,
    /// It means nothing unless an earlier factor has a choice with this trait.
    pub needs: Option<Trait>,
    /// The kinds of line that have its variable, as bits.
    pub kinds: u64,
}

impl Factor {
    pub fn some_choice(&self, tally: &Tally, rng: &mut SeededRng) -> Option<usize> {
        let need = |choice: &Choice| f64::from(choice.weight).powi(2) * tally.need(choice.id);
        weighted(self.choices.iter().map(need), rng)
    }

    pub fn untried_construction(&self, tally: &Tally) -> Option<usize> {
        self.choices
            .iter()
            .position(|choice| choice.weight == choices::CONSTRUCTION && !tally.has_seen(choice.id))
    }
}

/// A list of entries, and the partner that they name.
type EntryLists<'a> = Vec<(&'static [ChoiceEntry], &'a str)>;

pub fn of(roles: &Roles) -> Vec<Factor> {
    let mut factors = Factors { roles, all: Vec::new(), named_edges: None };
    factors.of_declared_edges();
    (0..roles.notation.states.len()).for_each(|state| factors.of_state(state));
    roles.analysis.figures.iter().for_each(|figure| factors.of_figure(figure));
    let mut joint: Option<(VarId, usize)> = None;
    for var in (0..roles.notation.vars.len()).filter(|&var| roles.has_own_shapes(var)) {
        let first_new = factors.all.len();
        joint = joint.filter(|&(second, _)| second == var);
        if joint.is_none() {
            joint = roles.of(var).mate.map(|second| (second, factors.of_pair([var, second])));
        }
        let first_own = factors.all.len();
        match roles.notation.vars[var].kind {
            ValueKind::Choice => factors.of_mix(var),
            _ if !roles.of(var).letter_counts.is_empty() => {}
            _ if roles.is_bounded_by_state(var) => {
                factors.of_values_alone(var, Aspect::Values, choices::RANKS)
            }
            _ if roles.of(var).is_balanced => {
                factors.of_values_alone(var, Aspect::Structure, choices::BRACKETS)
            }
            _ if roles.of(var).is_built_whole() && roles.of(var).regions.is_empty() => {
                factors.of_values_alone(var, Aspect::Values, choices::LOOSE_VALUES)
            }
            ValueKind::Word | ValueKind::Text if !roles.of(var).choices.is_empty() => {}
            ValueKind::Word | ValueKind::Text | ValueKind::Char => factors.of_letters(var),
            ValueKind::Number(_) if roles.of(var).range.count() < 2 || roles.of(var).is_parent => {}
            ValueKind::Number(_)
                if joint.is_some_and(|(second, _)| roles.analysis.is_range([second - 1, second])) => {}
            ValueKind::Number(_) => factors.of_number(var),
        }
        let kinds = roles.notation.vars[var].presence.map_or(u64::MAX, |presence| presence.alternatives);
        factors.all[first_new..].iter_mut().for_each(|own| own.kinds = kinds);
        let is_weight = var > 1
            && roles.notation.next_in_line(var - 1).is_some()
            && (roles.of(var - 1).is_edge_end || roles.of(var - 2).mate.is_some());
        factors.lighten_beside_edges(first_own, var, joint.map(|(second, _)| second));
        factors.mark_masking(first_own, var);
        for own in &mut factors.all[first_own..] {
            own.overruled_by = joint.map(|(_, factor)| factor);
            own.yields_to.extend(is_weight.then_some(Trait::Weighing));
            own.yields_to.extend((roles.kind_of_line(var) == Some(var)).then_some(Trait::Phasing));
        }
    }
    factors.of_numbering();
    factors.all
}

struct Factors<'a> {
    roles: &'a Roles<'a>,
    all: Vec<Factor>,
    /// The first two variables that get the shapes of graphs, though no constraint says that they are edges.
    named_edges: Option<[VarId; 2]>,
}

impl Factors<'_> {
    /// Returns the factor's index.
    fn add(&mut self, aspect: Aspect, names: (&str, &str), lists: &EntryLists) -> usize {
        let choices = self.choices(aspect, names, lists);
        self.all.push(Factor { aspect, choices, kinds: u64::MAX, ..Factor::default() });
        self.all.len() - 1
    }

    /// `start` goes before each shape that names no key of its own.
    fn choices(&self, aspect: Aspect, (name, start): (&str, &str), lists: &EntryLists) -> Vec<Choice> {
        let mut choices: Vec<Choice> = Vec::new();
        for (&(shape, weight, traits, why), partner) in
            lists.iter().flat_map(|(entries, partner)| entries.iter().map(move |entry| (entry, partner)))
        {
            let word = |word: &str| {
                if let Some(shape) = word.strip_prefix("graph=").filter(|_| !start.is_empty()) {
                    format!("{start}{shape}")
                } else if word.contains('=') || word.starts_with('@') {
                    word.replace('@', partner)
                } else {
                    format!("{start}{}", word.replace('@', partner))
                }
            };
            let words: Vec<String> = shape.split(' ').map(word).collect();
            let (id, why) = (id_of(&words.join(" ")), why.replace('$', name).replace('@', partner));
            if choices.iter().all(|known| known.id != id) {
                let (is_masking, only_kind) = (false, None);
                choices.push(Choice { id, aspect, weight, why, is_masking, shape, words, traits, only_kind });
            }
        }
        choices
    }

    fn add_array(&mut self, var: VarId, values: &EntryLists, orders: &EntryLists) {
        let (name, start) = (self.roles.name(var), self.roles.start_of_word(var));
        let first = self.all.len();
        let values = (!values.is_empty()).then(|| self.add(Aspect::Values, (name, &start), values));
        if let Some(values) = values.filter(|_| self.roles.is_shared_by_kinds(var)) {
            self.add_phased(values, var, choices::PHASED);
        }
        if self.roles.of(var).order.is_none() {
            let order = self.add(Aspect::Order, (name, &start), orders);
            self.all[order].arranges = values;
        }
        self.add(Aspect::Flaw, (name, &start), &vec![(choices::FLAWS, "")]);
        self.fit_to_array(first..self.all.len(), var);
    }

    /// It gets no order and no flaw.
    fn of_values_alone(&mut self, var: VarId, aspect: Aspect, values: &'static [ChoiceEntry]) {
        self.add(aspect, (self.roles.name(var), &self.roles.start_of_word(var)), &vec![(values, "")]);
    }

    /// The factors from `first` on are those of `var`.
    fn mark_masking(&mut self, first: usize, var: VarId) {
        let (roles, own) = (self.roles, self.roles.of(var));
        let is_single = roles.is_number(var) && (roles.notation.vars[var].axis == ROOT || own.is_parameter);
        let is_kind = roles.kind_of_line(var) == Some(var);
        for choice in self.all[first..].iter_mut().flat_map(|factor| &mut factor.choices) {
            choice.is_masking |= match choice.shape {
                "min" | "max" | "equal" | "low" | "high" if is_kind => true,
                "min" | "min+1" | "low(10)" | "magnitudes" => is_single,
                // The greatest is the worst case, unless it is a size that bounds it.
                "max" | "max-1" | "high" => is_single && own.count_above.is_some(),
                _ => false,
            };
        }
    }

    fn of_state(&mut self, state: StateId) {
        let (notation, declared) = (self.roles.notation, &self.roles.notation.states[state]);
        let (name, start) = (declared.name.as_str(), format!("{}=", declared.name));
        let shrinks = [Operation::Remove, Operation::Pop, Operation::Clear]
            .into_iter()
            .any(|own| notation.uses(state, own));
        let grows = self.roles.is_added_to(state);
        let has_kinds = notation.steps.as_ref().is_some_and(|steps| steps.kinds.len() > 1);
        let mut kinds = 0..notation.steps.as_ref().map_or(0, |steps| steps.kinds.len());
        let is_asked = kinds.any(|kind| !self.roles.changes_state(kind));
        let mut flows: EntryLists = Vec::from_iter((shrinks && grows).then_some((choices::FLOWS, "")));
        flows.extend((shrinks && declared.first_size != Expr::Const(0)).then_some((choices::DRAINING, "")));
        flows.extend((grows && is_asked).then_some((choices::ASKING, "")));
        if has_kinds && !flows.is_empty() {
            // A state that only grows needs no shape in most recipes.
            let factor =
                self.add(if shrinks { Aspect::Structure } else { Aspect::Rarity }, (name, &start), &flows);
            self.hedge(
                factor..factor + 1,
                notation.atoms.iter().any(|atom| atom.moment == Some(Moment::Always)),
            );
        }
        if declared.kind == StateKind::Counter || !shrinks {
            return;
        }
        if !declared.kind.is_sequence() && self.roles.removes_by_value(state) {
            let is_ordered = !declared.parts[0].is_word();
            self.add(
                Aspect::Detail,
                (name, &start),
                &vec![(&choices::PICKS[..if is_ordered { 4 } else { 2 }], "")],
            );
        }
        if grows {
            self.add(Aspect::Rarity, (name, &start), &vec![(choices::RETURNS, "")]);
        }
    }

    fn of_figure(&mut self, figure: &Figure) {
        let [x, y] = figure.coordinates.map(|var| self.roles.name(var));
        let lists: &[&[ChoiceEntry]] =
            match (figure.is_polygon, figure.is_convex, figure.is_in_general_position) {
                (false, ..) => &[choices::GENERAL_POSITION],
                (true, false, false) => &[choices::POLYGONS, choices::CONVEX],
                (true, false, true) => &[&choices::GENERAL_POSITION[..1], choices::CONVEX],
                (true, true, _) => &[choices::CONVEX],
            };
        self.add(
            Aspect::Structure,
            ("", &format!("{x},{y}=")),
            &lists.iter().map(|&list| (list, "")).collect(),
        );
    }

    fn of_number(&mut self, var: VarId) {
        let (roles, range) = (self.roles, self.roles.of(var).range);
        let is_whole = roles.notation.vars[var].kind == ValueKind::Number(0);
        let is_amount = is_whole && range.high >= LARGE && roles.of(var).count_above.is_none();
        let is_single = roles.notation.vars[var].axis == ROOT || roles.of(var).is_parameter;
        let partners = roles.partners(var).into_iter().map(|partner| roles.name(partner));
        let mut values: EntryLists = vec![(if is_single { choices::SCALAR } else { choices::VALUES }, "")];
        values.extend((range.low < 0 && range.high > 0).then_some((choices::SIGNED, "")));
        values.extend(is_amount.then_some((choices::ARITHMETIC, "")));
        values.extend((roles.is_vertex(var) && !is_single).then_some((choices::PLACES, "")));
        if is_single {
            let among = &choices::TIES[choices::TIES.len() - 1..];
            values.extend(partners.take(1).map(|partner| (among, partner)));
            self.add(Aspect::Values, (roles.name(var), &roles.start_of_word(var)), &values);
            return;
        }
        let mut orders: EntryLists = vec![(choices::ORDERS, "")];
        if roles.of(var).is_summed {
            values.splice(..1, [(choices::SUMMED, ""), (&choices::VALUES[2..], "")]);
        }
        values.extend((roles.of(var).most_copies == Some(1)).then_some((choices::DISTINCT, "")));
        values.extend((roles.kind_of_line(var) == Some(var)).then_some((choices::KINDS, "")));
        let frequencies = if range.count() > 2 { choices::FREQUENCIES } else { &choices::FREQUENCIES[..3] };
        values.extend(roles.is_plain_array(var).then_some((frequencies, "")));
        values.extend(roles.is_index_of_own_array(var).then_some((choices::SUCCESSORS, "")));
        values.extend((is_amount && range.count() >= LARGE_KEY).then_some((choices::KEYS, "")));
        values.extend(partners.map(|partner| (choices::TIES, partner)));
        let beside = (0..var).rev().find(|&other| {
            roles.notation.vars[other].axis == roles.notation.vars[var].axis
                && roles.is_number(other)
                && !roles.of(other).is_edge_end
        });
        orders.extend(beside.map(|other| (choices::TIED_ORDERS, roles.name(other))));
        if roles.notation.is_table(var) {
            values.push((choices::NUMBER_GRIDS, ""));
            orders.push((choices::TABLE_ORDERS, ""));
        }
        if roles.of(var).is_permutation {
            values.clear();
        }
        orders.extend(roles.of(var).is_permutation.then_some((choices::PERMUTATIONS, "")));
        let first = self.all.len();
        self.add_array(var, &values, &orders);
        self.all[first].is_required = roles.of(var).is_summed && !values.is_empty();
    }

    fn of_letters(&mut self, var: VarId) {
        let roles = self.roles;
        if roles.of(var).is_parameter && !roles.is_word(var) {
            return;
        }
        let is_grid =
            roles.notation.is_table(var) && (!roles.is_word(var) || roles.of(var).fixed_length.is_some());
        let mut values: EntryLists = vec![(if is_grid { choices::GRIDS } else { choices::LETTERS }, "")];
        let mut orders: EntryLists =
            vec![(if is_grid { choices::TABLE_ORDERS } else { choices::LETTER_ORDERS }, "")];
        for partner in roles.partners(var) {
            values.push((choices::LETTER_TIES, roles.name(partner)));
            if roles.is_word(var) && roles.of(var).fixed_length.is_none() {
                values.push((choices::PATTERNS, roles.name(partner)));
            }
            if roles.is_word(var) && roles.notation.is_table(partner) {
                values.push((choices::WORD_TIES, roles.name(partner)));
            }
        }
        orders.extend((roles.notation.is_table(var) && !is_grid).then_some((choices::WORD_LISTS, "")));
        let first = self.all.len();
        self.add_array(var, &values, &orders);
        self.all[first].is_required = is_grid && !roles.is_word(var);
    }

    /// Returns the factor that overrules the two variables' own.
    fn of_pair(&mut self, pair: [VarId; 2]) -> usize {
        let roles = self.roles;
        let [first, second] = pair.map(|var| roles.name(var));
        let is_rising = roles.analysis.is_range(pair);
        let is_index = pair.iter().any(|&var| roles.of(var).count_above.is_some());
        let is_one_set = roles.of(pair[0]).count_above == roles.of(pair[1]).count_above;
        let lists: &[&[ChoiceEntry]] = match (is_rising, is_index) {
            (true, _) => &[choices::RANGES],
            (false, true) if is_one_set && roles.analysis.graphs.iter().any(|graph| graph.is_network()) => {
                &[choices::INDEX_PAIRS]
            }
            (false, true) if is_one_set => &[choices::INDEX_PAIRS, choices::LINKS, choices::GRAPHS],
            _ => &[choices::POINTS],
        };
        let (name, start) = (format!("{first} and {second}"), format!("{first},{second}="));
        let aspect = if is_rising || lists.len() > 1 {
            Aspect::Structure
        } else if is_index {
            Aspect::Values
        } else {
            Aspect::Detail
        };
        let joint = self.add(aspect, (&name, &start), &lists.iter().map(|&list| (list, "")).collect());
        if self.all[joint].choices.iter().any(|choice| choice.has(Trait::Graph)) {
            self.named_edges.get_or_insert(pair);
            self.add_weighted_graphs(joint, pair, &start);
            let graph = roles.of(pair[0]).graph.map(|graph| &roles.analysis.graphs[graph]);
            graph.into_iter().for_each(|graph| self.fit_to_graph(joint, graph));
        }
        if pair.iter().all(|&var| roles.of(var).order.is_none()) {
            let order = self.add(Aspect::Rarity, (&name, &start), &vec![(choices::PAIR_ORDERS, "")]);
            self.all[order].arranges = Some(joint);
        }
        self.fit_to_pair(joint..self.all.len(), pair);
        if is_rising && !is_index {
            let both = |part: &str| pair.map(|var| format!("{}={part}", roles.name(var))).to_vec();
            let parts = self.add(Aspect::Rarity, ("", ""), &Vec::new());
            self.offer(parts, both("min..min+9"), 3, "many equal ends".to_owned());
            self.offer(parts, both("max-999..max"), 2, "ends near the greatest".to_owned());
        }
        joint
    }

    /// Adds a choice that no list has, since its words rest on the declaration.
    fn offer(&mut self, factor: usize, words: Vec<String>, weight: u8, why: String) {
        let (id, aspect) = (id_of(&words.join(" ")), self.all[factor].aspect);
        let (is_masking, only_kind) = (false, None);
        let choice = Choice { id, aspect, weight, why, is_masking, shape: "", words, traits: &[], only_kind };
        self.all[factor].choices.push(choice);
    }

    /// Each entry comes twice, since either kind of line may be the one that updates.
    fn add_phased(&mut self, factor: usize, var: VarId, entries: &'static [ChoiceEntry]) {
        let roles = self.roles;
        let Some(kind) = roles.kind_of_line(var).filter(|&kind| kind != var) else { return };
        let key = if roles.is_number(kind) { roles.name(kind) } else { "mix" };
        let halves = ["halves", "inverted"].map(|shape| format!("{key}={shape}"));
        let names = (roles.name(var), roles.start_of_word(var));
        for choice in self.choices(self.all[factor].aspect, (names.0, &names.1), &vec![(entries, "")]) {
            self.all[factor].choices.extend([choice.with_words(&halves[..1]), choice.with_words(&halves)]);
        }
    }

    /// One setting serves all lines of several kinds, so only the first of them gets a factor.
    fn of_mix(&mut self, var: VarId) {
        let notation = self.roles.notation;
        if notation.vars[..var].iter().any(|earlier| earlier.kind == ValueKind::Choice) {
            return;
        }
        let has_steps = notation.steps.is_some();
        let mut mixes: EntryLists =
            vec![(&choices::MIXES[if has_steps { choices::MIXES.len() - 1 } else { 0 }..], "")];
        mixes.extend(notation.undone_vars().map(|_| (choices::UNDOING, "")));
        let mix = self.add(Aspect::Values, ("", ""), &mixes);
        let kinds = notation.alternatives_of(var);
        for kind in 0..kinds.min(MOST_KINDS_MIXED) {
            // A state's shapes say how often it changes, and a line with needs cannot come alone.
            let shares = [("1", 4, "mostly"), ("0", 2, "only")];
            let offered = if !has_steps { 2 } else { usize::from(!self.roles.changes_state(kind)) };
            for (others, weight, how) in shares.into_iter().take(offered) {
                let weights: Vec<&str> =
                    (0..kinds).map(|own| if own == kind { "30" } else { others }).collect();
                let why = format!("{how} queries of kind {}", kind + 1);
                self.offer(mix, vec![format!("mix={}", weights.join(":"))], weight, why);
                if let Some(choice) = self.all[mix].choices.last_mut() {
                    choice.only_kind = (others == "0").then_some(kind);
                    choice.is_masking = choice.only_kind.is_some();
                }
            }
        }
        self.fit_to_kinds(mix, var);
    }
}
