//! The ways of setting an input's sizes against each other.

use super::choices::id_of;
use super::roles::Roles;
use crate::notation::index::VarId;

/// With more sizes than this, only so many are varied.
const MOST_VARIED: usize = 4;
/// One awkward size is a power of two and one part in so many.
const AWKWARD_PARTS: i128 = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scale {
    /// Each size is about this much above its least.
    Small(u32),
    /// Each is its greatest, divided by this.
    Part(u32),
}

#[derive(Debug, Clone, PartialEq)]
enum SizeLevel {
    Most,
    NearlyMost,
    PowerOfTwo,
    /// A little above a power of two, by this formula.
    Awkward(String),
    Share(u32),
    Root,
    /// So much above the least.
    Least(u32),
    /// Up to so much above the least, anew in each case.
    Tiny(u32),
    /// An expression over other sizes.
    Tied(String),
}

#[derive(Debug, Clone)]
pub struct Sizing {
    pub id: u64,
    /// Its inputs are as large as any.
    pub is_main: bool,
    /// Its graph is connected, and has few more edges than a tree.
    pub(super) is_sparse: bool,
    pub why: String,
    /// Each is the start of a word, such as `n=`, and its level. Earlier ones are set first.
    levels: Vec<(String, SizeLevel)>,
    split: Option<&'static str>,
}

fn above_least(amount: u32) -> String {
    if amount == 0 { "min".to_owned() } else { format!("min+{amount}") }
}

impl SizeLevel {
    fn text(&self, scale: Scale) -> String {
        match (self.clone(), scale) {
            (SizeLevel::Tied(text), _) => text,
            (SizeLevel::Least(amount), _) => above_least(amount),
            (SizeLevel::Tiny(amount), _) => format!("min..min+{amount}"),
            (SizeLevel::Awkward(formula), Scale::Part(1)) => formula,
            (
                SizeLevel::Most | SizeLevel::NearlyMost | SizeLevel::PowerOfTwo | SizeLevel::Awkward(_),
                Scale::Small(amount),
            ) => above_least(amount),
            (SizeLevel::Share(parts), Scale::Small(amount)) => above_least(amount / parts.min(3)),
            (SizeLevel::Root, Scale::Small(amount)) => above_least(amount.isqrt()),
            (SizeLevel::Root, Scale::Part(_)) => "sqrt".to_owned(),
            (SizeLevel::Most, Scale::Part(1)) => "max".to_owned(),
            (SizeLevel::PowerOfTwo, Scale::Part(1)) => "pow2".to_owned(),
            (SizeLevel::NearlyMost, Scale::Part(1)) => "max-1".to_owned(),
            (
                SizeLevel::Most | SizeLevel::NearlyMost | SizeLevel::PowerOfTwo | SizeLevel::Awkward(_),
                Scale::Part(parts),
            ) => {
                format!("max/{parts}")
            }
            (SizeLevel::Share(own), Scale::Part(parts)) => format!("max/{}", own * parts),
        }
    }
}

impl Sizing {
    /// How many sizes it sets.
    pub fn dimensions(&self) -> usize {
        self.levels.len()
    }

    pub fn words(&self, scale: Scale) -> Vec<String> {
        let sizes = self.levels.iter().map(|(start, level)| format!("{start}{}", level.text(scale)));
        // A split spends the whole sum, so it has no smaller scale.
        let split = self.split.filter(|_| scale == Scale::Part(1));
        sizes.chain(split.map(|split| format!("split={split}"))).collect()
    }
}

struct Sizings<'a> {
    roles: &'a Roles<'a>,
    sizes: Vec<VarId>,
    /// The number of cases, where the cases have sizes of their own.
    cases: Option<VarId>,
    all: Vec<Sizing>,
}

impl Sizings<'_> {
    /// `first` is set before the other sizes, which are at their greatest, and `last` after them.
    fn add(&mut self, first: &[(VarId, SizeLevel)], last: &[(VarId, SizeLevel)], is_main: bool, why: &str) {
        let is_other = |size: &VarId| first.iter().chain(last).all(|(own, _)| own != size);
        let usual = |size: VarId| {
            (size, if Some(size) == self.cases { SizeLevel::Least(0) } else { SizeLevel::Most })
        };
        let others = self.sizes.iter().copied().filter(is_other).map(usual);
        let mut levels: Vec<(VarId, SizeLevel)> =
            first.iter().cloned().chain(others).chain(last.iter().cloned()).collect();
        // The number of cases comes first in any event.
        levels.sort_by_key(|&(size, _)| Some(size) != self.cases);
        let levels: Vec<_> =
            levels.into_iter().map(|(size, level)| (self.roles.start_of_word(size), level)).collect();
        if self.all.iter().all(|known| known.levels != levels) {
            let id = id_of(&format!("{levels:?}"));
            self.all.push(Sizing { id, is_main, is_sparse: false, why: why.to_owned(), levels, split: None });
        }
    }

    /// A segment tree that is padded to a power of two is largest for its size just above one. One that halves its
    /// ranges reaches nearly as far into its array once the size is a few percent above.
    fn near_powers_of_two(&mut self, size: VarId) {
        let (range, name) = (self.roles.of(size).range, self.roles.describe_size(size));
        let power = 1 << range.high.max(1).ilog2();
        if range.holds(power) {
            self.add(&[(size, SizeLevel::PowerOfTwo)], &[], false, "a size that is a power of two");
        }
        for (parts, why) in [(None, "one"), (Some(AWKWARD_PARTS), "a little")] {
            let above = |power: i128| power + parts.map_or(1, |parts| power / parts);
            let (power, text) =
                if above(power) <= range.high { (power, "pow2") } else { (power / 2, "pow2/2") };
            let excess = parts.map_or("1".to_owned(), |parts| format!("{text}/{parts}"));
            if power >= 2 * parts.unwrap_or(2) && range.holds(above(power)) {
                let level = SizeLevel::Awkward(format!("{text}+{excess}"));
                self.add(&[(size, level)], &[], false, &format!("{name} is {why} above a power of two"));
            }
        }
    }

    fn of_graph(&mut self, [vertices, edges]: [VarId; 2]) {
        let roles = self.roles;
        let tied = |less: &str| [(edges, SizeLevel::Tied(format!("{}{less}", roles.name(vertices))))];
        let is_spanning = roles.analysis.graphs.iter().any(|graph| graph.is_spanning);
        let is_tight = is_spanning && 2 * roles.of(edges).range.high < 3 * roles.of(vertices).range.high;
        // Each sizing so far has nearly the greatest sizes.
        self.all.iter_mut().for_each(|sizing| sizing.is_sparse = is_tight);
        let first = self.all.len();
        self.add(&[], &tied("-1"), true, "as few edges as a tree");
        self.add(&[], &tied(""), false, "as many edges as vertices");
        self.all[first..].iter_mut().for_each(|sizing| sizing.is_sparse = is_spanning);
        if is_tight {
            let why = format!("half the greatest {}", roles.name(vertices));
            self.add(&[(vertices, SizeLevel::Share(2))], &[], true, &why);
        }
    }

    fn of_size(&mut self, size: VarId) {
        let name = self.roles.describe_size(size);
        let others = self.sizes.iter().filter(|&&other| other != size && Some(other) != self.cases);
        let others: Vec<VarId> = others.copied().collect();
        let is_traded = others.iter().any(|&other| self.roles.are_traded(size, other));
        let is_coupled = others.iter().any(|&other| self.roles.are_coupled(size, other));
        if is_coupled {
            self.add(&[(size, SizeLevel::Most)], &[], is_traded, &format!("the greatest {name}"));
        }
        if !others.is_empty() {
            let is_later_word = self.roles.is_word(size) && others.iter().any(|&other| other < size);
            self.add(&[], &[(size, SizeLevel::Least(0))], false, &format!("the least {name}"));
            self.add(&[(size, SizeLevel::Root)], &[], is_traded, &format!("a middling {name}"));
            let half = format!("half the greatest {name}");
            self.add(&[], &[(size, SizeLevel::Share(2))], is_later_word, &half);
            self.add(&[(size, SizeLevel::Least(1))], &[], false, &format!("a very small {name}"));
        }
        if self.roles.is_word(size) && others.iter().any(|&other| other < size && self.roles.is_word(other)) {
            self.add(&[], &[(size, SizeLevel::Least(7))], true, &format!("a small {name}"));
        }
        if is_traded {
            self.add(&[(size, SizeLevel::Least(0))], &[], true, &format!("the least {name}"));
            self.add(&[(size, SizeLevel::Least(7))], &[], false, &format!("a small {name}"));
        }
    }

    fn of_cases(&mut self, cases: VarId) {
        let inner = self.sizes.iter().filter(|&&size| size != cases && self.roles.is_in_cases(size));
        let inner: Vec<VarId> = inner.copied().collect();
        self.add(&[(cases, SizeLevel::Most)], &[], true, "the most cases");
        for most in [3, 8] {
            let tiny: Vec<_> = inner.iter().map(|&size| (size, SizeLevel::Tiny(most))).collect();
            self.add(&[(cases, SizeLevel::Most)], &tiny, true, "many tiny cases");
        }
        self.add(&[(cases, SizeLevel::Root)], &[], false, "cases of middling size");
        self.add(&[(cases, SizeLevel::Least(2))], &[], false, "a few large cases");
        let Some(most) = self.all.iter().find(|sizing| sizing.why == "the most cases").cloned() else {
            return;
        };
        if inner.iter().any(|&size| self.roles.of(size).is_summed) {
            let uneven = Sizing { is_main: false, why: "large cases among small ones".to_owned(), ..most };
            for split in ["first", "last", "halving"] {
                self.all.push(Sizing { id: id_of(split), split: Some(split), ..uneven.clone() });
            }
        }
    }
}

pub fn of(roles: &Roles) -> Vec<Sizing> {
    let sizes = roles.sizes();
    let cases = sizes.iter().copied().find(|&size| roles.counts_cases(size, &sizes));
    let mut sizings = Sizings { roles, sizes: sizes.clone(), cases, all: Vec::new() };
    sizings.add(&[], &[], true, "the greatest sizes");
    let own: Vec<VarId> = sizes.into_iter().filter(|&size| Some(size) != cases).take(MOST_VARIED).collect();
    if let Some(&first) = own.first() {
        sizings.add(&[(first, SizeLevel::NearlyMost)], &[], false, "a size of the other parity");
        sizings.near_powers_of_two(first);
    }
    if let Some([vertices, edges]) = roles.vertices_and_edges()
        && own.contains(&vertices)
        && own.contains(&edges)
    {
        sizings.of_graph([vertices, edges]);
    }
    own.into_iter().for_each(|size| sizings.of_size(size));
    // Few points have room there, so this is no shape that could go with the greatest sizes.
    for figure in &roles.analysis.figures {
        let close = figure.coordinates.map(|var| (var, SizeLevel::Tiny(20)));
        sizings.add(&[], &close, false, "as many points as fit close together");
    }
    cases.into_iter().for_each(|cases| sizings.of_cases(cases));
    sizings.all
}
