//! What the constraints of one scope say of the input: each variable's bounds, role and structure.
//!
//! `analyse` works it out once for each scope. The sampler, the recipes and the pictures read it.

use foldhash::HashMap;

use super::expr::{Comparison, Expr};
use super::index::{AxisId, VarId};
use super::interval::Interval;
use super::letters::Letters;

#[derive(Debug, Clone, Default)]
pub struct Analysis {
    pub conditions: Vec<Condition>,
    /// For each variable of the declaration.
    pub vars: Vec<Variable>,
    pub graphs: Vec<Graph>,
    pub edges: Vec<Edges>,
    pub figures: Vec<Figure>,
    /// Some edges lie only on some kinds of line.
    pub has_edges_among_lines: bool,
    /// Constraints that no input meets together, if ranges or a circle of comparisons show any.
    pub contradiction: Vec<String>,
    /// How the conditions compare one variable with another.
    pub comparisons: HashMap<[VarId; 2], Comparison>,
}

impl Analysis {
    /// Whether the first is never above the second, as with the ends of a range.
    pub fn is_range(&self, pair: [VarId; 2]) -> bool {
        self.comparisons.get(&pair).is_some_and(|test| !test.holds(1, 0))
    }

    pub fn figure_of(&self, var: VarId) -> Option<&Figure> {
        self.figures.iter().find(|figure| figure.coordinates.contains(&var))
    }

    pub fn networks(&self) -> impl Iterator<Item = &Graph> {
        self.graphs.iter().filter(|graph| graph.is_network())
    }
}

/// An atom of the declaration, or something that one implies.
#[derive(Debug, Clone)]
pub struct Condition {
    pub expr: Expr,
    pub axis: AxisId,
    pub vars: Vec<VarId>,
    /// The constraint that it comes from.
    pub text: String,
}

/// What the constraints say of one variable.
#[derive(Debug, Clone, Default)]
pub struct Variable {
    /// Its least and its greatest possible value; for a word, length.
    pub range: Interval,
    /// A scalar of the file or of a case.
    pub is_parameter: bool,
    /// The length of some array rests on it.
    pub is_size: bool,
    /// It counts something: the elements of an array, letters, vertices, or the values of an index.
    pub is_count: bool,
    /// A sum of it along its own axis is bounded.
    pub is_summed: bool,
    /// The scalar that bounds it from above, as `n` bounds an index.
    pub count_above: Option<VarId>,
    /// For a word: the variable that its length must equal.
    pub fixed_length: Option<VarId>,
    /// It is one end of the edges of a declared graph.
    pub is_edge_end: bool,
    pub is_permutation: bool,
    /// The next variable, if the two make ranges, points or edges.
    pub mate: Option<VarId>,
    /// The conditions on it that its range alone does not capture, by their indices.
    pub coupled: Vec<usize>,
    /// The only values that it may take.
    pub members: Option<Vec<i128>>,
    /// A modulus and the remainder.
    pub stride: Option<(i128, i128)>,
    /// How often a value may occur along the axis.
    pub most_copies: Option<i128>,
    pub has_exact_copies: bool,
    /// 1 for rising and -1 for falling.
    pub order: Option<i128>,
    pub pattern: Option<usize>,
    /// For a word: the patterns that it must not match.
    pub forbidden: Vec<usize>,
    /// For a word: the literals among which it is chosen.
    pub choices: Vec<usize>,
    /// It is bounded by its own index, as a parent is.
    pub is_parent: bool,
    pub graph: Option<usize>,
    /// The array among whose values it must be.
    pub source: Option<VarId>,
    /// The values that may occur only once, such as a grid's start.
    pub counted: Vec<i128>,
    pub is_balanced: bool,
    /// It is balanced and is taken to have no other characters, so its length is even.
    pub has_only_brackets: bool,
    /// For a grid: sets of letters whose cells must be connected.
    pub regions: Vec<Letters>,
    /// For a word: limits on how many of its characters are among some.
    pub letter_counts: Vec<(Letters, Limits)>,
    /// On the number of its different values, and on its product.
    pub different: Limits,
    pub product: Limits,
}

impl Variable {
    /// Whether it is asked for something that only a whole array can be made to meet.
    pub fn is_built_whole(&self) -> bool {
        self.is_balanced || !(self.regions.is_empty() && self.different.is_empty() && self.product.is_empty())
    }
}

/// How a quantity must compare with each of some expressions.
pub type Limits = Vec<(Comparison, Expr)>;

/// Two arrays that are drawn together, as points.
#[derive(Debug, Clone, Default)]
pub struct Figure {
    pub coordinates: [VarId; 2],
    pub is_convex: bool,
    /// The points are a polygon's vertices, in order.
    pub is_polygon: bool,
    pub is_in_general_position: bool,
}

/// Two arrays that are drawn together, as the ends of edges.
#[derive(Debug, Clone, Default)]
pub struct Graph {
    pub ends: [VarId; 2],
    pub vertices: Option<Expr>,
    /// It starts from a tree; a forest is one with edges taken away.
    pub is_connected: bool,
    /// It is a tree or a forest, and nothing more.
    pub is_forest: bool,
    /// Its edges must join all the vertices.
    pub is_spanning: bool,
    pub is_acyclic: bool,
    pub is_directed: bool,
    pub is_bipartite: bool,
    pub is_simple: bool,
    pub is_distinct: bool,
    pub lacks_loops: bool,
    /// How the first end compares with the second.
    pub order: Option<Comparison>,
    pub most_degree: Option<Expr>,
    pub diameter: Limits,
}

impl Graph {
    /// Whether it is more than pairs that differ.
    pub fn is_network(&self) -> bool {
        self.vertices.is_some() || self.is_simple || self.is_directed
    }
}

/// Edges as a constraint names them. Unlike those of a [`Graph`], their ends may be any expressions.
#[derive(Debug, Clone)]
pub struct Edges {
    pub axis: AxisId,
    pub ends: [Expr; 2],
    pub vertices: Option<Expr>,
    pub is_directed: bool,
}
