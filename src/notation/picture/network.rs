//! Trees and graphs.

use std::collections::{BTreeMap, VecDeque};

use fjadra::{Link, ManyBody, Node, PositionX, PositionY, SimulationBuilder};

use super::charts::profile;
use super::series::Series;
use super::svg::{ACCENT, Anchor, Canvas, EDGE, INK, LINE, Point, SOFT, TINT, WARM, width_of};
use crate::diagnostic::counted;
use crate::notation::rng::SeededRng;

const MOST_VERTICES: usize = 60;
const MOST_EDGES: usize = 120;
/// A deeper tree is laid out as any graph is, which coils it.
const DEEPEST_TREE: usize = 9;
const RADIUS: f64 = 11.0;
const LEVEL: f64 = 52.0;
/// Of so many layouts, the one with the fewest crossings is drawn.
const TRIES: u64 = 8;

pub struct Network {
    name: String,
    /// As the input numbers them, in order. A large graph's lone vertices are left out.
    vertices: Vec<i128>,
    count: i128,
    /// By their places in `vertices`.
    edges: Vec<[usize; 2]>,
    is_directed: bool,
    /// Of the edges, and of the vertices.
    pub weights: Vec<Series>,
    pub values: Vec<Series>,
}

/// What a breadth-first search finds, starting each component from its first vertex.
struct GraphSearch {
    roots: Vec<usize>,
    depths: Vec<usize>,
    children: Vec<Vec<usize>>,
    greatest_degree: usize,
}

impl Network {
    /// None if it has no vertex.
    pub fn new(
        name: String,
        base: i128,
        count: Option<i128>,
        edges: &[[i128; 2]],
        is_directed: bool,
    ) -> Option<Network> {
        let mut vertices = edges.concat();
        vertices.extend(base..base + count.filter(|&count| count <= MOST_VERTICES as i128).unwrap_or(0));
        vertices.sort_unstable();
        vertices.dedup();
        let edges =
            edges.iter().map(|ends| ends.map(|end| vertices.partition_point(|&other| other < end))).collect();
        let count = count.unwrap_or(0).max(vertices.len() as i128);
        (!vertices.is_empty()).then(|| Network {
            name,
            vertices,
            count,
            edges,
            is_directed,
            weights: Vec::new(),
            values: Vec::new(),
        })
    }

    pub fn is_small(&self) -> bool {
        self.count <= MOST_VERTICES as i128 && self.edges.len() <= MOST_EDGES
    }

    fn search(&self) -> GraphSearch {
        let mut neighbours = vec![Vec::new(); self.vertices.len()];
        for &[from, to] in &self.edges {
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
        let greatest_degree = neighbours.iter().map(Vec::len).max().unwrap_or(0);
        let (mut roots, mut depths) = (Vec::new(), vec![usize::MAX; neighbours.len()]);
        for root in 0..neighbours.len() {
            if depths[root] != usize::MAX {
                continue;
            }
            roots.push(root);
            depths[root] = 0;
            let mut queue = VecDeque::from([root]);
            while let Some(vertex) = queue.pop_front() {
                // Those that remain are its children.
                neighbours[vertex].retain(|&next| {
                    let is_new = depths[next] == usize::MAX;
                    if is_new {
                        depths[next] = depths[vertex] + 1;
                    }
                    is_new
                });
                neighbours[vertex].sort_unstable();
                queue.extend(&neighbours[vertex]);
            }
        }
        GraphSearch { roots, depths, children: neighbours, greatest_degree }
    }
}

fn label(all: &[Series], index: usize) -> String {
    let texts = all.iter().filter_map(|series| Some(series.show(*series.values.get(index)?)));
    texts.collect::<Vec<_>>().join(" ")
}

fn widest_label(all: &[Series], count: usize) -> f64 {
    (0..count).map(|index| width_of(&label(all, index))).fold(0.0, f64::max)
}

pub fn draw(network: &Network) -> Canvas {
    let search = network.search();
    let depth = search.depths.iter().copied().max().unwrap_or(0);
    if !network.is_small() {
        return summary(network, &search, depth);
    }
    let names = network.weights.iter().chain(&network.values).map(|series| series.name.as_str());
    let mut canvas =
        Canvas::titled(&[&*network.name].into_iter().chain(names).collect::<Vec<_>>().join(" "), &[]);
    let room = widest_label(&network.weights, network.edges.len())
        .max(widest_label(&network.values, network.vertices.len()) + RADIUS);
    let is_forest = network.edges.len() + search.roots.len() == network.vertices.len();
    let mut places = match is_forest && depth <= DEEPEST_TREE {
        true => in_levels(&search, (1.5 * room + 8.0).max(34.0)),
        false => by_forces(network, LEVEL + room * if network.values.is_empty() { 1.0 } else { 2.0 }),
    };
    let corner = [0, 1].map(|side| places.iter().map(|place| place[side]).fold(f64::MAX, f64::min));
    let margin = [(room / 2.0).max(RADIUS) + 2.0, canvas.height + RADIUS + LINE];
    places.iter_mut().for_each(|place| *place = [0, 1].map(|side| place[side] - corner[side] + margin[side]));
    draw_edges(&mut canvas, network, &places);
    for (index, (&[x, y], number)) in places.iter().zip(&network.vertices).enumerate() {
        canvas.circle([x, y], RADIUS, TINT, ACCENT);
        canvas.text([x, y], Anchor::Middle, INK, &number.to_string());
        if !network.values.is_empty() {
            canvas.text([x + RADIUS + 2.0, y], Anchor::Start, ACCENT, &label(&network.values, index));
        }
    }
    canvas
}

fn draw_edges(canvas: &mut Canvas, network: &Network, places: &[Point]) {
    // Parallel edges are one line, with all their weights.
    let mut labels: BTreeMap<[usize; 2], Vec<String>> = BTreeMap::new();
    for (index, &[from, to]) in network.edges.iter().enumerate() {
        labels.entry([from.min(to), from.max(to)]).or_default().push(label(&network.weights, index));
        let ([x1, y1], [x2, y2]) = (places[from], places[to]);
        if from == to {
            canvas.circle([x1, y1 - RADIUS - 3.0], 8.0, "none", EDGE);
            continue;
        }
        canvas.line([x1, y1], [x2, y2], EDGE);
        let back = (y1 - y2).atan2(x1 - x2);
        let step =
            |[x, y]: Point, angle: f64, length: f64| [x + length * angle.cos(), y + length * angle.sin()];
        for turn in [-0.4, 0.4].into_iter().filter(|_| network.is_directed) {
            let tip = step([x2, y2], back, RADIUS);
            canvas.line(tip, step(tip, back + turn, 9.0), SOFT);
        }
    }
    // The middle and the width of each thing that a weight should not cover.
    let beside = widest_label(&network.values, places.len());
    let mut taken: Vec<(Point, f64)> =
        places.iter().map(|&[x, y]| ([x + beside / 2.0, y], 2.0 * RADIUS + beside)).collect();
    for ([from, to], labels) in labels {
        let text = match (network.weights.is_empty(), labels.len()) {
            (true, 1) => continue,
            (true, count) => format!("\u{d7}{count}"),
            (false, _) => labels.join(", "),
        };
        let along = |share: f64| {
            [0, 1].map(|side| places[from][side] + share * (places[to][side] - places[from][side]))
        };
        let clashes = |[x, y]: &Point| {
            let covers = |([own_x, own_y], width): &&(Point, f64)| {
                (x - own_x).abs() < (width + width_of(&text)) / 2.0 + 3.0 && (y - own_y).abs() < LINE - 1.0
            };
            taken.iter().filter(covers).count()
        };
        let [x, y] =
            [0.5, 0.62, 0.38, 0.7, 0.3].map(along).into_iter().min_by_key(clashes).unwrap_or(places[from]);
        let (x, y) = (x.max(width_of(&text) / 2.0), if from == to { y - RADIUS - LINE } else { y });
        taken.push(([x, y], width_of(&text)));
        canvas.boxes([[[x - width_of(&text) / 2.0, y - 6.0], [width_of(&text), 12.0]]], "#fff");
        canvas.text([x, y], Anchor::Middle, WARM, &text);
    }
}

/// Leaves stand side by side, and a parent above the middle of its children.
fn in_levels(search: &GraphSearch, step: f64) -> Vec<Point> {
    fn place(vertex: usize, search: &GraphSearch, leaves: &mut f64, columns: &mut [f64]) {
        let children = &search.children[vertex];
        children.iter().for_each(|&child| place(child, search, leaves, columns));
        columns[vertex] = match children.first().zip(children.last()) {
            Some((&first, &last)) => (columns[first] + columns[last]) / 2.0,
            None => std::mem::replace(leaves, *leaves + 1.0),
        };
    }
    let (mut leaves, mut columns) = (0.0, vec![0.0; search.depths.len()]);
    search.roots.iter().for_each(|&root| place(root, search, &mut leaves, &mut columns));
    columns.iter().zip(&search.depths).map(|(column, &depth)| [step * column, LEVEL * depth as f64]).collect()
}

fn by_forces(network: &Network, length: f64) -> Vec<Point> {
    let mut links: Vec<(usize, usize)> =
        network.edges.iter().map(|&[from, to]| (from.min(to), from.max(to))).collect();
    links.retain(|(from, to)| from != to);
    links.sort_unstable();
    links.dedup();
    let layout = |seed: u64| {
        let mut rng = SeededRng::new(seed, 0);
        let mut coordinate = || rng.below(400) as f64 - 200.0;
        let nodes = network.vertices.iter().map(|_| Node::default().position(coordinate(), coordinate()));
        let mut simulation = SimulationBuilder::default()
            .build(nodes)
            .add_force("edges", Link::new(links.iter().copied()).distance(0.8 * length))
            .add_force("apart", ManyBody::new().strength(-4.0 * length))
            .add_force("x", PositionX::new().strength(0.05))
            .add_force("y", PositionY::new().strength(0.1));
        simulation.step();
        simulation.positions().collect::<Vec<Point>>()
    };
    let crossings = |places: &Vec<Point>| {
        let side = |from: usize, to: usize, other: usize| {
            let [[x1, y1], [x2, y2], [x, y]] = [from, to, other].map(|vertex| places[vertex]);
            (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)
        };
        let parts = |&(from, to): &(usize, usize), &(first, second): &(usize, usize)| {
            side(from, to, first) * side(from, to, second) < 0.0
        };
        let pairs = links.iter().flat_map(|one| links.iter().map(move |other| (one, other)));
        pairs.filter(|(one, other)| parts(one, other) && parts(other, one)).count()
    };
    (0..TRIES).map(layout).min_by_key(crossings).unwrap_or_default()
}

fn summary(network: &Network, search: &GraphSearch, depth: usize) -> Canvas {
    let lone = network.count - network.vertices.len() as i128;
    let (components, edges) = (search.roots.len() as i128 + lone, network.edges.len());
    let kind = match (components, edges as i128 + components == network.count) {
        (1, true) => "a tree".to_owned(),
        (1, false) => "connected".to_owned(),
        (_, true) => format!("a forest of {components} trees"),
        (_, false) => format!("{components} components"),
    };
    let facts = [
        format!("{} vertices, {}", network.count, counted(edges, "edge")),
        kind,
        format!("greatest degree {}", search.greatest_degree),
        format!("below, the vertices at each distance, 0 to {depth}"),
    ];
    let mut at_depth = vec![0; depth + 1];
    search.depths.iter().for_each(|&depth| at_depth[depth] += 1);
    let mut canvas = Canvas::titled(&network.name, &facts);
    profile(&mut canvas, &at_depth);
    canvas
}
