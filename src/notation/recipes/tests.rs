use std::collections::BTreeSet;

use super::{Catalogue, Scale, Tally};
use crate::ids::Scope;
use crate::notation::tests::try_declare;
use crate::notation::{Notation, SeededRng};

const RECIPES: usize = 3000;
const ROADS: &str = "n m s\nm lines: u v w";
const ONE_WAY: [&str; 8] = [
    "2 <= n <= 200",
    "1 <= m <= 200",
    "1 <= s <= n",
    "1 <= u <= n",
    "1 <= v <= n",
    "u != v",
    "distinct(u, v)",
    "0 <= w <= 1e6",
];

/// The words of random recipes at full size.
fn commands(notation: &Notation) -> Vec<Vec<String>> {
    let (catalogue, rng) = (Catalogue::new(notation, Scope::Task), &mut SeededRng::new(1, 0));
    let mut tally = Tally::default();
    let command = |_| {
        let recipe = catalogue.random(Scale::Part(1), &tally, rng);
        tally.note_draw(&catalogue.ids(&recipe), true);
        catalogue.words(&recipe)
    };
    (0..RECIPES).map(command).collect()
}

/// Each wish is some words, and that at least one recipe in so many has them all. The first of those must draw.
#[track_caller]
fn assert_reached(format: &str, constraints: &[&str], wishes: &[(&str, usize)]) {
    let notation = try_declare(format, constraints).unwrap();
    let (catalogue, all) = (Catalogue::new(&notation, Scope::Task), commands(&notation));
    for &(wish, rarity) in wishes {
        let has_all = |words: &&Vec<String>| wish.split(' ').all(|word| words.iter().any(|own| own == word));
        let found = Vec::from_iter(all.iter().filter(has_all));
        assert!(found.len() * rarity >= RECIPES, "{wish}: {} of {RECIPES}", found.len());
        assert!(found.iter().take(5).any(|words| catalogue.draw(words).is_ok()), "{wish}");
    }
}

fn whys(format: &str, constraints: &[&str]) -> BTreeSet<String> {
    let notation = try_declare(format, constraints).unwrap();
    let factors = Catalogue::new(&notation, Scope::Task).factors;
    factors.into_iter().flat_map(|factor| factor.choices).map(|choice| choice.why).collect()
}

#[test]
fn constructions_for_shortest_paths_need_no_declared_graph() {
    let wishes = [
        ("n=max m=max u,v=deque s=start", 30),
        ("n=max m=max u,v=dijkstra s=start", 30),
        ("n=max m=max u,v=spfa s=start", 30),
        ("n=max m=max u,v=layers w=equal s=start", 30),
        ("u,v=deque labels=ordered", 100),
        ("u,v=deque listing=reversed", 300),
        ("u,v=local arrows=backward", 1000),
        ("u,v=local s=far", 1000),
    ];
    assert_reached(ROADS, &ONE_WAY, &wishes);
}

#[test]
fn each_construction_is_among_the_first_large_inputs() {
    let early = commands(&try_declare(ROADS, &ONE_WAY).unwrap())[..12].concat();
    for shape in ["deque", "layers", "spfa", "dijkstra"] {
        assert!(early.contains(&format!("u,v={shape}")), "{shape}");
    }
}

#[test]
fn labels_and_places_come_only_with_a_graph() {
    let notation = try_declare(ROADS, &ONE_WAY).unwrap();
    for words in commands(&notation) {
        assert!(crate::notation::RandomSettings::parse(&notation, &words[1..]).is_ok(), "{words:?}");
        assert!(words.iter().filter(|word| word.starts_with("labels=")).count() < 2, "{words:?}");
        let is_short = words.iter().any(|word| word == "u,v=short");
        assert!(!is_short || words.iter().all(|word| !word.starts_with("labels=")), "{words:?}");
    }
}

#[test]
fn a_connected_graph_has_room_for_the_edges_of_its_shape() {
    let limits = ["2 <= n <= 200", "m <= 200", "connected(n, u, v)", "vertex(n, s)", "1 <= w <= 1e6"];
    assert_reached(ROADS, &limits, &[("n=max/2 m=max graph=deque s=start", 30)]);
    for words in commands(&try_declare(ROADS, &limits).unwrap()) {
        let has = |word: &str| words.iter().any(|own| own == word);
        assert!(!has("graph=clique") || !(has("m=n-1") || words[1..3] == ["n=max", "m=max"]), "{words:?}");
    }
}

#[test]
fn a_long_history_comes_before_questions_about_its_ends() {
    let limits = ["1 <= q <= 200", "0 <= t <= 1", "0 <= k < index(k)", "k == 0 or t[k] == 0", "1 <= x <= 99"];
    let wishes = [("q=max tree=seesaw t=halves", 10), ("t=phases", 100), ("x=alternating:last t=halves", 30)];
    assert_reached("q\nq lines: t k x", &limits, &wishes);
    let limits = ["1 <= q <= 200", "0 <= k < index(k)", "1 <= x <= 99"];
    assert_reached("q\nq lines, one of:\n  1 k x\n  2 k", &limits, &[("q=max tree=seesaw mix=halves", 10)]);
}

#[test]
fn frequencies_combine_with_orders_that_keep_them() {
    let limits = ["1 <= n <= 200", "1 <= a <= n"];
    let wishes = [("a=majority", 30), ("a=staircase", 100), ("a=majority a=sorted", 300)];
    assert_reached("n\na[n]", &limits, &wishes);
    for words in commands(&try_declare("n\na[n]", &limits).unwrap()) {
        assert!(!["a=majority", "a=periodic"].iter().all(|word| words.iter().any(|own| own == word)));
    }
}

#[test]
fn sizes_lie_just_above_a_power_of_two() {
    for (most, expected) in [(1000, [513, 528]), (1024, [513, 528]), (1025, [1025, 528])] {
        let notation = try_declare("n\na[n]", &[&format!("1 <= n <= {most}"), "a == 0"]).unwrap();
        let catalogue = Catalogue::new(&notation, Scope::Task);
        let awkward = catalogue.sizings.iter().filter(|sizing| sizing.why.ends_with("above a power of two"));
        let length = |words: Vec<String>| {
            let (input, _) = catalogue.draw(&[vec!["random".to_owned()], words].concat()).unwrap();
            String::from_utf8(input).unwrap().split_whitespace().count() - 1
        };
        assert_eq!(Vec::from_iter(awkward.map(|sizing| length(sizing.words(Scale::Part(1))))), expected);
    }
}

/// Each reason that is given with no qualification is checked against the draw.
#[test]
fn reasons_are_true_of_arrays_under_constraints() {
    type Claim = (&'static str, fn(&[i64]) -> bool);
    fn different(values: &[i64]) -> usize {
        BTreeSet::from_iter(values).len()
    }
    let claims: [Claim; 11] = [
        ("all a at the greatest", |values| values.iter().all(|&value| value == 1000)),
        ("all a at the least", |values| values.iter().all(|&value| value == 1)),
        ("all a equal", |values| different(values) == 1),
        ("a in equal pairs", |values| 2 * different(values) == values.len()),
        ("a mostly at the greatest", |values| values.iter().filter(|&&value| value == 1000).count() > 20),
        ("both bounds of a", |values| values.contains(&1) && values.contains(&1000)),
        ("a swings between its bounds", |values| values.windows(2).all(|two| two[0] + two[1] == 1001)),
        ("the greatest a, each once", |values| {
            different(values) == 40 && values.iter().all(|&own| own > 960)
        }),
        ("a reads the same backward", |values| values.iter().eq(values.iter().rev())),
        ("a rises", |values| values.is_sorted()),
        ("two values of a, equally often", |values| {
            values.iter().filter(|&&own| own == values[0]).count() == 20
        }),
    ];
    let mut checked = BTreeSet::new();
    for rule in ["a >= 1", "distinct(a)", "sorted(a)", "sum(a) <= 4000", "a % 3 == 0", "freq(a) <= 2"] {
        let notation = try_declare("a[40]", &["1 <= a <= 1000", rule]).unwrap();
        let catalogue = Catalogue::new(&notation, Scope::Task);
        for choice in catalogue.factors.iter().flat_map(|factor| &factor.choices) {
            let Some((why, holds)) = claims.iter().find(|(why, _)| *why == choice.why) else { continue };
            let words = [&["random".to_owned()], &choice.words[..]].concat();
            let Ok((input, _)) = catalogue.draw(&words) else { continue };
            let text = String::from_utf8(input).unwrap();
            let values = Vec::from_iter(text.split_whitespace().map(|word| word.parse::<i64>().unwrap()));
            assert!(holds(&values), "under {rule}, {why}: {text}");
            checked.insert(why);
        }
    }
    assert_eq!(checked.len(), claims.len());
}

#[test]
fn a_shape_that_a_structure_bends_says_so() {
    let tree = ["2 <= n <= 50", "tree(n, u, v)", "max(degree(n, u, v)) <= 3"];
    assert!(whys("n\nn - 1 lines: u v", &tree[..2]).contains("a star"));
    assert!(whys("n\nn - 1 lines: u v", &tree).contains("a star, as far as the constraints allow"));
    let ranges = ["1 <= n <= 50", "1 <= l <= r <= n", "distinct(l, r)"];
    assert!(whys("n\nn lines: l r", &ranges[..2]).contains("whole ranges"));
    assert!(!whys("n\nn lines: l r", &ranges).contains("whole ranges"));
}

#[test]
fn a_scalar_masks_the_other_shapes_only_where_it_leaves_them_little_to_do() {
    let masking = |bound: &str| {
        let notation = try_declare("n k\na[n]", &["1 <= n <= 200", bound, "1 <= a <= 200"]).unwrap();
        let choices = Catalogue::new(&notation, Scope::Task).factors.into_iter().flat_map(|own| own.choices);
        Vec::from_iter(choices.filter(|choice| choice.is_masking).map(|choice| choice.words.join(" ")))
    };
    assert_eq!(masking("1 <= k <= 100"), ["k=min", "k=min+1", "k=low(10)", "k=magnitudes"]);
    assert!(masking("1 <= k <= n").contains(&"k=max".to_owned()));
}

#[test]
fn the_shapes_of_a_tree_come_before_those_of_its_weights_and_queries() {
    let constraints = ["2 <= n <= 200", "tree(n, u, v)", "1 <= w <= 9", "1 <= a <= n", "1 <= b <= n"];
    let notation = try_declare("n\nn - 1 lines: u v w\n200 lines: a b", &constraints).unwrap();
    let catalogue = Catalogue::new(&notation, Scope::Task);
    let alone = (0..).map_while(|rank| catalogue.alone(Scale::Part(1), 4, rank));
    let words: BTreeSet<String> = alone.flat_map(|recipe| catalogue.words(&recipe)).collect();
    assert!(["tree=caterpillar", "a,b=long", "w=max"].iter().all(|word| words.contains(*word)), "{words:?}");
    assert!(["w=sorted", "a=sorted", "b=max"].iter().all(|word| !words.contains(*word)), "{words:?}");
}
