//! What each role may be given, how much that matters, and why.
//!
//! In an entry, `$` stands for the variable and `@` for its partner. The weight runs from 1, for a shape that
//! few tasks need, to 4, for one that no package should lack.

use std::hash::BuildHasher;

/// The weight of a worst case for a common shortcut, which no other shape comes near.
pub const CONSTRUCTION: u8 = 6;

/// Its shapes, its weight, its traits, and why a test has it.
pub type ChoiceEntry = (&'static str, u8, &'static [Trait], &'static str);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Trait {
    /// It has few different values.
    Coarse,
    /// Its values lie in an order of their own.
    Arranged,
    /// All its values are equal.
    Constant,
    /// It needs equal values.
    Repeating,
    /// It sets how often values occur.
    Counted,
    /// It is an order that writes some values over others.
    Copying,
    /// It makes a graph of two variables.
    Graph,
    /// It needs many more edges than a tree has.
    Dense,
    /// It sets the weights of edges, and the places of the source and the target.
    Weighing,
    /// It numbers the vertices itself.
    Labelled,
    /// It gives the first half of the lines one kind, and the rest another.
    Phasing,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Aspect {
    #[default]
    Values,
    Order,
    Flaw,
    Structure,
    Detail,
    Rarity,
}

impl Aspect {
    /// How often a recipe chooses anything for it.
    pub(super) fn likelihood(self) -> f64 {
        match self {
            Aspect::Structure => 0.95,
            Aspect::Values => 0.75,
            Aspect::Detail => 0.55,
            Aspect::Order => 0.5,
            Aspect::Rarity => 0.3,
            Aspect::Flaw => 0.04,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Choice {
    /// The same in every subtask.
    pub id: u64,
    pub aspect: Aspect,
    pub weight: u8,
    pub why: String,
    /// It leaves the other variables little to do, as a window of one value does.
    pub is_masking: bool,
    pub(super) shape: &'static str,
    pub(super) words: Vec<String>,
    pub(super) traits: &'static [Trait],
    /// The one kind of line that it leaves.
    pub(super) only_kind: Option<usize>,
}

impl Choice {
    pub fn has(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }

    /// The same, with more words after its own.
    pub(super) fn with_words(&self, more: &[String]) -> Choice {
        let words = [&self.words, more].concat();
        Choice { id: id_of(&words.join(" ")), words, ..self.clone() }
    }
}

pub fn id_of(text: &str) -> u64 {
    foldhash::fast::FixedState::with_seed(0).hash_one(text)
}

const NONE: &[Trait] = &[];
const COARSE: &[Trait] = &[Trait::Coarse];
const WEIGHING: &[Trait] = &[Trait::Graph, Trait::Arranged, Trait::Dense, Trait::Weighing];
const GRAPH: &[Trait] = &[Trait::Graph, Trait::Arranged];
const DENSE: &[Trait] = &[Trait::Graph, Trait::Arranged, Trait::Dense];
const LABELLED: &[Trait] = &[Trait::Labelled, Trait::Arranged];
const CONSTANT: &[Trait] = &[Trait::Constant, Trait::Arranged];
const REPEATING: &[Trait] = &[Trait::Repeating];
const PATTERNED: &[Trait] = &[Trait::Repeating, Trait::Arranged];
const PHASING: &[Trait] = &[Trait::Repeating, Trait::Arranged, Trait::Phasing];
const COUNTED: &[Trait] = &[Trait::Counted];
const FREQUENT: &[Trait] = &[Trait::Counted, Trait::Repeating];
const FEW_COUNTED: &[Trait] = &[Trait::Counted, Trait::Coarse];
const COPYING: &[Trait] = &[Trait::Copying];
const ARRANGED: &[Trait] = &[Trait::Arranged];

pub const SCALAR: &[ChoiceEntry] = &[
    ("max", 4, NONE, "the greatest $"),
    ("min", 4, NONE, "the least $"),
    ("min+1", 2, NONE, "$ just above its least"),
    ("max-1", 1, NONE, "$ just below its greatest"),
    ("max/2", 3, NONE, "half the greatest $"),
    ("sqrt", 2, NONE, "a middling $"),
    ("low(10)", 2, NONE, "a small $"),
    ("high", 2, NONE, "a large $"),
    ("magnitudes", 2, NONE, "$ of any magnitude"),
];

/// `max` and `min` come first.
pub const VALUES: &[ChoiceEntry] = &[
    ("max", 4, CONSTANT, "all $ at the greatest"),
    ("min", 3, CONSTANT, "all $ at the least"),
    ("equal", 2, CONSTANT, "all $ equal"),
    ("high", 4, NONE, "large $, for overflows"),
    ("high(3)", 2, COARSE, "ties among the greatest $"),
    ("low(2)", 2, COARSE, "only the two least $"),
    ("low(5)", 3, COARSE, "ties among small $"),
    ("low", 2, NONE, "small $"),
    ("few", 2, COARSE, "few different $"),
    ("few(300)", 1, REPEATING, "at most 300 different $"),
    ("extremes", 3, COARSE, "$ at both ends of its range"),
    ("ends", 2, COUNTED, "both bounds of $"),
    ("magnitudes", 2, NONE, "$ of every magnitude"),
    ("consecutive", 3, COUNTED, "$ without gaps or ties"),
    ("spaced", 2, COUNTED, "evenly spaced $"),
    ("twice", 1, FREQUENT, "$ in equal pairs"),
    ("mostly-min", 1, COARSE, "$ mostly at the least"),
    ("mostly-max", 1, COARSE, "$ mostly at the greatest"),
    ("walk", 1, ARRANGED, "$ changes by small steps"),
    ("blocks", 1, PATTERNED, "runs of equal $"),
    ("alternating", 2, PATTERNED, "$ swings between its bounds"),
];

/// In place of `min` and `max` under a bound on the sum, where only shapes are quick to draw.
pub const SUMMED: &[ChoiceEntry] = &[
    ("shuffled", 2, NONE, "random $"),
    ("high(1)", 4, CONSTANT, "$ shares its sum evenly"),
    ("low(1)", 3, CONSTANT, "all $ at the least"),
];

/// In place of `max`, for values that must differ.
pub const DISTINCT: &[ChoiceEntry] = &[("consecutive inverted", 4, COUNTED, "the greatest $, each once")];

/// Against sampling, majority votes, and splits into common and rare values. The first three need only two values.
pub const FREQUENCIES: &[ChoiceEntry] = &[
    ("equal majority", 4, FEW_COUNTED, "two values of $, one just over half of the time"),
    ("equally(2)", 2, FEW_COUNTED, "two values of $, equally often"),
    ("equal once", 3, FEW_COUNTED, "all $ equal but one"),
    ("majority", 3, FREQUENT, "one value is just over half of $"),
    ("near-majority", 3, FREQUENT, "one value is half of $, and no more"),
    ("equally(3)", 2, FEW_COUNTED, "three values of $, equally often"),
    ("majority(3)", 2, FREQUENT, "one value is just over a third of $"),
    ("near-majority(3)", 1, FREQUENT, "one value is a third of $, and no more"),
    ("majority(10)", 2, FREQUENT, "one value is just over a tenth of $"),
    ("equally", 3, FREQUENT, "as many values of $ as copies of each"),
    ("staircase", 3, FREQUENT, "values of $ that occur 1, 2, 3 and more times"),
];

/// For a number that may tell the kind of its line.
pub const KINDS: &[ChoiceEntry] = &[
    ("halves", 4, PATTERNED, "the least $ for half of the lines, then the greatest"),
    ("halves inverted", 4, PATTERNED, "the greatest $ for half of the lines, then the least"),
    ("phases", 4, PATTERNED, "blocks of each $ in turn"),
    ("phases(1)", 2, PATTERNED, "each $ in turn"),
];

/// For a value that updates and questions share: the first build a long chain, and the others go to its ends.
pub const PHASED: &[ChoiceEntry] = &[
    (
        "spaced:first sorted:first alternating:last",
        3,
        PHASING,
        "$ rises, then swings between its bounds in lines of another kind",
    ),
    (
        "spaced:first sorted:first high(1):last",
        2,
        PHASING,
        "$ rises, then is at its greatest in lines of another kind",
    ),
    (
        "spaced:first reversed:first low(1):last",
        2,
        PHASING,
        "$ falls, then is at its least in lines of another kind",
    ),
];

pub const SIGNED: &[ChoiceEntry] = &[
    ("min..-1", 4, NONE, "only negative $"),
    ("1..max", 2, NONE, "only positive $"),
    ("-3..3", 3, COARSE, "$ around zero"),
    ("0", 2, CONSTANT, "$ at zero"),
];

/// For whole numbers that may be large.
pub const ARITHMETIC: &[ChoiceEntry] = &[
    ("high primes", 3, NONE, "large primes in $"),
    ("max/2..max prime-squares", 2, NONE, "squares of primes in $"),
    ("max/2..max semiprimes", 1, NONE, "products of two primes in $"),
    ("composite", 2, COARSE, "$ with many divisors"),
    ("pseudoprimes", 2, PATTERNED, "$ fools weak tests for primes"),
    ("powers", 1, COARSE, "powers of two in $"),
    ("near-powers", 1, COARSE, "$ beside powers of two"),
    ("squares", 1, NONE, "squares in $"),
    ("fibonacci", 1, COARSE, "Fibonacci numbers in $"),
    ("multiples", 1, NONE, "$ with a common divisor"),
];

pub const KEYS: &[ChoiceEntry] = &[
    ("hash-table", 4, COUNTED, "$ collides in a C++ hash table"),
    ("hash-dict", 1, PATTERNED, "$ collides in a Python dict"),
];

pub const TIES: &[ChoiceEntry] = &[
    ("like(@)", 2, ARRANGED, "$ equals @"),
    ("like(@) shuffled", 2, ARRANGED, "$ is @ in another order"),
    ("near(@)", 1, ARRANGED, "$ close to @"),
    ("above(@)", 1, ARRANGED, "$ above @"),
    ("above(@) shuffled", 2, ARRANGED, "$ above @, in another order"),
    ("above(@,2) shuffled", 2, ARRANGED, "$ just above @, in another order"),
    ("below(@)", 1, ARRANGED, "$ below @"),
    ("below(@) shuffled", 1, ARRANGED, "$ below @, in another order"),
    ("among(@)", 2, NONE, "$ among the values of @"),
];

pub const ORDERS: &[ChoiceEntry] = &[
    ("sorted", 4, NONE, "$ rises"),
    ("reversed", 4, NONE, "$ falls"),
    ("nearly-sorted", 1, NONE, "$ nearly sorted"),
    ("rotated", 1, NONE, "$ sorted and rotated"),
    ("zigzag", 2, NONE, "$ zigzags"),
    ("mountain", 2, NONE, "$ rises, then falls"),
    ("valley", 2, NONE, "$ falls, then rises"),
    ("runs", 1, NONE, "$ in rising runs"),
    ("periodic", 1, COPYING, "$ repeats itself"),
    ("palindrome", 1, COPYING, "$ reads the same backward"),
    ("quicksort", 3, NONE, "$ against a quicksort with the middle pivot"),
    ("median-of-three", 2, NONE, "$ against a quicksort with the median of three"),
];

pub const PERMUTATIONS: &[ChoiceEntry] = &[("cycle", 4, NONE, "$ is one cycle")];

/// For indices into their own array, which need not differ.
pub const SUCCESSORS: &[ChoiceEntry] = &[("consecutive cycle", 4, ARRANGED, "$ is one cycle")];

pub const TIED_ORDERS: &[ChoiceEntry] =
    &[("along(@)", 2, NONE, "$ rises with @"), ("against(@)", 2, NONE, "$ falls as @ rises")];

pub const TABLE_ORDERS: &[ChoiceEntry] = &[
    ("sorted:down", 2, NONE, "$ rises down each column"),
    ("sorted:down shuffled", 1, NONE, "$ rises from line to line"),
    ("reversed:down", 1, NONE, "$ falls down each column"),
    ("sorted:whole", 2, NONE, "$ rises through the table"),
    ("reversed:whole", 1, NONE, "$ falls through the table"),
    ("periodic(1):down", 1, COPYING, "equal lines of $"),
];

pub const FLAWS: &[ChoiceEntry] = &[
    ("dip", 2, NONE, "one $ is changed"),
    ("transfer", 3, NONE, "two $ are changed, and their sum is not"),
    ("dip(0)", 1, NONE, "the first $ is changed"),
    ("dip(100)", 2, NONE, "the last $ is changed"),
    ("spike", 2, NONE, "one $ is changed"),
    ("spike(0)", 1, NONE, "the first $ is changed"),
    ("spike(100)", 2, NONE, "the last $ is changed"),
];

pub const LETTERS: &[ChoiceEntry] = &[
    ("low(1)", 4, CONSTANT, "$ is one letter throughout"),
    ("high(1)", 3, CONSTANT, "$ is the last letter throughout"),
    ("low(1) spike(100)", 3, ARRANGED, "$ is one letter but for its end"),
    ("low(1) spike(50)", 2, ARRANGED, "$ is one letter but for its middle"),
    ("low(2)", 4, NONE, "$ has at most two letters"),
    ("high(3)", 2, NONE, "$ has at most three letters"),
    ("mostly-min", 2, NONE, "$ is mostly one letter"),
    ("mostly-max(100)", 1, NONE, "$ is nearly all one letter"),
    ("blocks", 2, ARRANGED, "$ has long runs"),
    ("alternating", 3, ARRANGED, "$ alternates"),
    ("halves", 2, ARRANGED, "$ changes its letter once"),
    ("thue-morse", 3, ARRANGED, "$ against hashes modulo 2^64"),
    ("fibonacci-word", 3, ARRANGED, "$ has many borders"),
    ("ruler", 2, ARRANGED, "$ has nested palindromes"),
    ("brackets", 2, ARRANGED, "$ follows a sequence of brackets"),
];

pub const LETTER_ORDERS: &[ChoiceEntry] = &[
    ("sorted", 2, NONE, "$ is sorted"),
    ("reversed", 2, NONE, "$ is sorted backward"),
    ("periodic", 2, COPYING, "$ has a long period"),
    ("periodic(5)", 3, COPYING, "$ has a short period"),
    ("palindrome", 2, COPYING, "$ is a palindrome"),
];

pub const LETTER_TIES: &[ChoiceEntry] = &[
    ("like(@)", 4, ARRANGED, "$ starts as @ does"),
    ("like(@) spike(100)", 3, ARRANGED, "$ differs from @ at its end"),
    ("like(@) inverted", 2, ARRANGED, "$ is the opposite of @"),
    ("like(@) shuffled", 1, ARRANGED, "$ has the letters of @"),
    ("within(@)", 3, ARRANGED, "$ is a part of @"),
];

pub const PATTERNS: &[ChoiceEntry] =
    &[("@:thue-morse like(@) pow2/16", 4, ARRANGED, "$ and a part of @ have one hash modulo 2^64")];

pub const WORD_LISTS: &[ChoiceEntry] = &[
    ("periodic(1):down", 2, NONE, "all words $ are the same"),
    ("periodic(1):down spike(100):across", 3, NONE, "the words $ differ only at their ends"),
    ("periodic:down", 2, NONE, "the words $ repeat"),
];

pub const WORD_TIES: &[ChoiceEntry] = &[("among(@)", 3, ARRANGED, "each $ is one of @")];

pub const GRIDS: &[ChoiceEntry] = &[
    ("mostly-max(2)", 3, NONE, "$ has many walls"),
    ("high(1)", 4, CONSTANT, "$ is all open"),
    ("low(1)", 3, CONSTANT, "$ is all walls"),
    ("mostly-max", 3, NONE, "$ has few walls"),
    ("mostly-min", 2, NONE, "$ is mostly walls"),
    ("snake", 4, ARRANGED, "$ is one winding corridor"),
    ("spiral", 3, ARRANGED, "$ is a spiral"),
    ("maze", 3, ARRANGED, "$ is a maze"),
    ("checker", 3, ARRANGED, "$ is a chessboard"),
    ("blobs", 2, ARRANGED, "$ has caves"),
    ("stripes", 1, ARRANGED, "$ has diagonal walls"),
    ("frame", 2, ARRANGED, "$ is open within a frame"),
    ("snake inverted", 2, ARRANGED, "$ is one winding wall"),
    ("maze inverted", 2, ARRANGED, "$ is a maze of walls"),
    ("halves:down", 1, ARRANGED, "$ is cut in two"),
    ("alternating", 2, ARRANGED, "$ has upright stripes"),
];

pub const NUMBER_GRIDS: &[ChoiceEntry] = &[
    ("snake inverted", 1, ARRANGED, "a winding valley in $"),
    ("checker", 1, ARRANGED, "$ is a chessboard"),
    ("slope", 2, ARRANGED, "$ rises toward a corner"),
];

pub const RANGES: &[ChoiceEntry] = &[
    ("full", 4, NONE, "whole ranges"),
    ("long", 4, NONE, "long ranges"),
    ("short", 4, NONE, "short ranges"),
    ("single", 3, NONE, "the shortest ranges"),
    ("uniform", 2, NONE, "ranges of all lengths"),
    ("prefixes", 2, NONE, "ranges from the start"),
    ("suffixes", 2, NONE, "ranges to the end"),
    ("nested", 4, NONE, "nested ranges"),
    ("disjoint", 4, NONE, "ranges side by side"),
    ("touching", 3, NONE, "ranges that touch"),
    ("sliding", 2, NONE, "ranges of one length"),
    ("swinging", 3, ARRANGED, "ranges at both ends in turn"),
];

pub const PAIR_ORDERS: &[ChoiceEntry] = &[
    ("shuffled", 2, NONE, "pairs in random order"),
    ("sorted", 2, NONE, "rising pairs"),
    ("reversed", 2, NONE, "falling pairs"),
];

pub const POINTS: &[ChoiceEntry] = &[
    ("horizontal", 4, NONE, "points on a level line"),
    ("vertical", 4, NONE, "points on an upright line"),
    ("diagonal", 3, NONE, "points on a rising line"),
    ("antidiagonal", 3, NONE, "points on a falling line"),
    ("cross", 2, NONE, "points on two lines"),
    ("border", 2, NONE, "points on the border"),
    ("corners", 3, NONE, "points in the corners"),
    ("lattice", 3, NONE, "points on a lattice"),
    ("lattice(1)", 2, NONE, "points packed tightly"),
    ("clusters", 2, NONE, "points in clusters"),
    ("circle", 3, NONE, "points on a circle"),
    ("parabola", 2, NONE, "points on a parabola"),
];

/// For two indices that may be the ends of an edge, or a query on two vertices.
pub const LINKS: &[ChoiceEntry] = &[
    ("path labels=ordered", 4, LABELLED, "$ form a path, in order"),
    ("path turned labels=ordered", 4, LABELLED, "$ form a path, backward"),
    ("star labels=ordered", 3, LABELLED, "$ form a star"),
    ("star turned labels=ordered", 3, LABELLED, "$ form a star, inward"),
];

pub const INDEX_PAIRS: &[ChoiceEntry] = &[
    ("full", 3, NONE, "$ as far apart as can be"),
    ("long", 4, NONE, "$ far apart"),
    ("long turned", 2, NONE, "$ far apart, the greater first"),
    ("short", 2, NONE, "$ close together"),
    ("single", 3, NONE, "$ as close as can be"),
];

pub const TREES: &[ChoiceEntry] = &[
    ("tree=path", 4, NONE, "a path"),
    ("tree=star", 4, NONE, "a star"),
    ("tree=binary", 4, NONE, "a binary tree"),
    ("tree=caterpillar", 4, NONE, "a caterpillar"),
    ("tree=broom", 4, NONE, "a broom"),
    ("tree=deep", 3, NONE, "a deep tree"),
    ("tree=random", 3, NONE, "a shallow tree"),
    ("tree=tall", 1, NONE, "a tree of middling depth"),
    ("tree=bushy", 1, NONE, "a tree of high degrees"),
    ("tree=comb", 2, NONE, "a comb"),
    ("tree=spider", 2, NONE, "many long legs"),
    ("tree=dumbbell", 2, NONE, "two stars on a path"),
    ("tree=seesaw", 2, NONE, "a path, then leaves at its two ends in turn"),
];

/// For lines of several kinds that each name an earlier version.
pub const VERSIONS: &[ChoiceEntry] = &[(
    "tree=seesaw",
    CONSTRUCTION,
    PHASING,
    "a long history, then lines of another kind at its two ends in turn",
)];

pub const GRAPHS: &[ChoiceEntry] = &[
    ("graph=local", 4, GRAPH, "a long, narrow graph"),
    ("graph=path", 3, GRAPH, "a graph built on a path"),
    ("graph=star", 4, GRAPH, "a vertex of high degree"),
    ("graph=random", 3, GRAPH, "a graph built on a random tree"),
    ("graph=cycle", 3, GRAPH, "a long cycle, if the edges close it"),
    ("graph=grid", 2, DENSE, "a grid"),
    ("graph=clique", 3, DENSE, "a clique"),
    ("graph=bipartite", 2, GRAPH, "a bipartite graph"),
    ("graph=layers", 3, DENSE, "very many paths"),
    ("graph=parts", 3, GRAPH, "edges in two components"),
    ("graph=parts(300)", 2, GRAPH, "edges in many components"),
    ("graph=repeated", 3, DENSE, "repeated edges"),
    ("graph=binary", 1, GRAPH, "a graph built on a binary tree"),
    ("graph=caterpillar", 1, GRAPH, "a graph built on a caterpillar"),
    ("graph=broom", 1, GRAPH, "a graph built on a broom"),
];

/// `@` is the weight. A search tries them in this order, and the first stops the most.
pub const WEIGHTED_GRAPHS: &[ChoiceEntry] = &[
    (
        "graph=deque",
        CONSTRUCTION,
        WEIGHING,
        "a path with dead ends that feeds a hub, against SPFA with a deque",
    ),
    ("graph=layers @=equal", CONSTRUCTION, WEIGHING, "very many shortest paths of one length"),
    ("graph=spfa", CONSTRUCTION, WEIGHING, "a long, thin grid, against SPFA"),
    (
        "graph=dijkstra",
        CONSTRUCTION,
        WEIGHING,
        "a path that feeds a hub, against a search that relaxes a vertex again",
    ),
];

pub const LABELS: &[ChoiceEntry] = &[
    ("labels=ordered", 4, NONE, "vertices numbered along the shape, for deep recursion"),
    ("labels=ends", 3, NONE, "the shape's ends have the least and the greatest number"),
    ("labels=reversed", 2, NONE, "vertices numbered against the shape"),
    ("labels=shuffled", 2, NONE, "vertices in random order"),
];

pub const LISTINGS: &[ChoiceEntry] = &[
    ("listing=ordered", 2, NONE, "edges in the order of the shape"),
    ("listing=reversed", 3, NONE, "edges against the order of the shape"),
    ("listing=shuffled", 2, NONE, "edges in random order"),
    ("listing=sorted", 1, NONE, "edges sorted by their ends"),
];

/// The last may make a cycle.
pub const ARROWS: &[ChoiceEntry] = &[
    ("arrows=forward", 1, NONE, "edges that point forward"),
    ("arrows=backward", 3, NONE, "edges that point backward"),
    ("arrows=mixed", 2, NONE, "edges that point either way"),
];

/// Only the last holds for lines that have needs.
pub const MIXES: &[ChoiceEntry] = &[
    ("mix=sorted", 3, NONE, "one kind of query after another"),
    ("mix=reversed", 2, NONE, "the last kind of query first"),
    ("mix=phases", 2, NONE, "runs of each kind of query"),
    ("mix=alternating", 3, NONE, "kinds of query in turn"),
];

pub const UNDOING: &[ChoiceEntry] = &[("mix=undo", 4, NONE, "queries that take back earlier ones")];

pub const FLOWS: &[ChoiceEntry] = &[
    ("grow", 4, NONE, "$ grows"),
    ("grow-drain", 4, NONE, "$ grows, then drains"),
    ("plateau", 4, NONE, "$ grows, then changes at its largest"),
    ("phases", 3, NONE, "phases of one kind of line after another"),
    ("phases(5)", 2, NONE, "short phases of one kind of line"),
    ("waves", 2, NONE, "$ grows and drains again and again"),
    ("hover", 3, NONE, "$ stays near empty"),
    ("hover(1)", 1, NONE, "$ is emptied again and again"),
];

/// For a state that some lines only ask about.
pub const ASKING: &[ChoiceEntry] = &[("grow-ask", 4, NONE, "$ grows, and is then only asked about")];

/// For a state that does not start empty.
pub const DRAINING: &[ChoiceEntry] = &[("drain", 4, NONE, "$ drains")];

/// The last two need members that have an order.
pub const PICKS: &[ChoiceEntry] = &[
    ("newest", 3, NONE, "lines take the newest of $"),
    ("oldest", 3, NONE, "lines take the oldest of $"),
    ("least", 3, NONE, "lines take the least of $"),
    ("greatest", 3, NONE, "lines take the greatest of $"),
];

pub const RETURNS: &[ChoiceEntry] = &[("again", 4, NONE, "what left $ is added again")];

/// For a value that a state bounds, whose other shapes would not survive being fitted to that bound.
pub const RANKS: &[ChoiceEntry] = &[
    ("max", 4, NONE, "$ as large as each line allows"),
    ("min", 4, NONE, "$ as small as each line allows"),
    ("extremes", 3, NONE, "$ at both ends of what each line allows"),
    ("low(5)", 2, NONE, "small $"),
    ("high(1):first alternating:last", 4, NONE, "$ as large as each line allows, then at both ends in turn"),
];

pub const BRACKETS: &[ChoiceEntry] = &[
    ("halves", 4, NONE, "$ is nested as deep as can be"),
    ("alternating", 4, NONE, "$ is not nested at all"),
    ("mostly-min(2)", 3, NONE, "$ is deeply nested"),
    ("mostly-max(2)", 2, NONE, "$ is shallow"),
    ("blocks", 2, NONE, "$ has long runs"),
    ("phases", 2, NONE, "$ is many nests side by side"),
];

/// For arrays whose values are changed afterward, to meet a number of values or a product.
pub const LOOSE_VALUES: &[ChoiceEntry] =
    &[("high", 3, NONE, "$ leans to its greatest"), ("low(5)", 3, NONE, "$ leans to its least")];

pub const CONVEX: &[ChoiceEntry] = &[
    ("convex", 4, NONE, "a round convex polygon"),
    ("tight", 3, NONE, "a small convex polygon in a far corner"),
    ("sliver", 3, NONE, "a long, thin convex polygon"),
];

pub const POLYGONS: &[ChoiceEntry] = &[
    ("spiral", 4, NONE, "a spiral"),
    ("comb", 4, NONE, "a comb"),
    ("star", 4, NONE, "a star"),
    ("fan", 2, NONE, "a fan of random points"),
    ("monotone", 3, NONE, "a monotone polygon"),
    ("lattice(1) monotone", 2, NONE, "a polygon on tightly packed points"),
];

pub const GENERAL_POSITION: &[ChoiceEntry] = &[
    ("scattered", 3, NONE, "scattered points"),
    ("scattered sorted", 2, NONE, "scattered points from left to right"),
    ("convex shuffled", 4, NONE, "points in convex position"),
    ("sliver shuffled", 3, NONE, "points that are nearly on one line"),
];

pub const PLACES: &[ChoiceEntry] = &[
    ("far", 4, NONE, "vertex $ at a far end of the graph"),
    ("leaves", 3, NONE, "vertex $ of the least degree"),
    ("hubs", 3, NONE, "vertex $ of the greatest degree"),
];

pub const SOURCES: &[ChoiceEntry] = &[("start", 4, NONE, "vertex $ where the shape starts")];
