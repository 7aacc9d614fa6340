use std::collections::{BTreeSet, VecDeque};
use std::io::Cursor;

use super::shapes::{self, graphs, labels, pairs};
use super::{RandomSettings, SampleError};
use crate::ids::Scope;
use crate::notation::interval::Interval;
use crate::notation::recipes::{Catalogue, Scale, Tally};
use crate::notation::tests::try_declare;
use crate::notation::{Notation, SeededRng};

fn attempt(notation: &Notation, command: &str) -> Result<String, String> {
    let mut settings = RandomSettings::parse(notation, &shell_words::split(command).unwrap())
        .map_err(|fault| fault.message)?;
    let mut output = Cursor::default();
    settings.is_hasty = true;
    match notation.sample(Scope::Task, &settings, &mut output) {
        Ok(_) => Ok(String::from_utf8(output.into_inner()).unwrap()),
        Err(SampleError::Unmet(fault)) => Err(fault.message),
        Err(SampleError::Io(error)) => panic!("{error}"),
    }
}

#[track_caller]
fn text(format: &str, constraints: &[&str], command: &str) -> String {
    attempt(&try_declare(format, constraints).unwrap(), command).unwrap()
}

#[track_caller]
fn lines(format: &str, constraints: &[&str], command: &str) -> Vec<Vec<i64>> {
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    text(format, constraints, command).lines().map(numbers).collect()
}

fn array(length: usize, constraint: &str, command: &str) -> Vec<i64> {
    lines(&format!("a[{length}]"), &[constraint], command).remove(0)
}

#[test]
fn the_manual_shows_every_shape() {
    let manual = include_str!("../../../docs/shapes.md");
    let commands: Vec<&str> = manual.split('`').collect();
    let shown: BTreeSet<&str> =
        commands.iter().flat_map(|command| command.split([' ', '=', ':', '('])).collect();
    let names = shapes::of_values().map(|(name, _)| name).chain(pairs::NAMES.map(|(name, _)| name));
    let names =
        names.chain(graphs::names().map(|(name, _)| name)).chain(labels::LABELS.map(|(name, _)| name));
    let missing: Vec<&str> = names
        .chain(labels::LISTINGS.map(|(name, _)| name))
        .chain(labels::ARROWS.map(|(name, _)| name))
        .chain(shapes::DIRECTIONS.map(|(name, _)| name))
        .chain(super::settings::SPLITS.map(|(name, _)| name))
        .chain(super::settings::PLACES.map(|(name, _)| name))
        .chain(shapes::figures::NAMES.map(|(name, _)| name))
        .chain(shapes::states::NAMES.map(|(name, _)| name))
        .filter(|name| !shown.contains(name))
        .collect();
    assert_eq!(missing, [""; 0]);
}

/// Each draws a valid input or says why not: none panics, and most succeed.
#[test]
fn every_shape_copes_with_every_size_and_range() {
    let ranges = [
        "0 <= @ <= 0",
        "1 <= @ <= 2",
        "-5 <= @ <= -1",
        "0 <= @ <= 2^64 - 1",
        "-2^63 <= @ < 2^63",
        "7 <= @ <= 1000",
    ];
    let of_values = shapes::of_values().map(|(name, shape)| match shape {
        shapes::Shape::Tie(_) => format!("b={name}(a#)"),
        _ => format!("b={name}(#)"),
    });
    let of_pairs = pairs::NAMES.iter().map(|(name, _)| *name).chain(graphs::names().map(|(name, _)| name));
    let (mut drawn, mut tried) = (0, 0);
    let commands: Vec<String> = of_values.chain(of_pairs.map(|name| format!("a,b={name}(#)"))).collect();
    for range in ranges {
        let constraints = ["0 <= n <= 9".to_owned(), range.replace('@', "a"), range.replace('@', "b")];
        let notation = try_declare("n\nn lines: a b", &constraints.each_ref().map(String::as_str)).unwrap();
        // The searches for these numbers are slow in a debug build.
        for command in commands.iter().filter(|command| {
            !((command.contains("composite") || command.contains("pseudo")) && range.contains("2^"))
        }) {
            for (length, amount) in [(0, ""), (1, ""), (2, "0"), (3, "2^64"), (9, ""), (9, "1")] {
                let amount = if command.contains("(a#") && !amount.is_empty() {
                    format!(",{amount}")
                } else {
                    amount.to_owned()
                };
                let command = format!("n={length} {}", command.replace('#', &amount).replace("()", ""));
                drawn += usize::from(attempt(&notation, &command).is_ok());
                tried += 1;
            }
        }
    }
    assert!(10 * drawn > 9 * tried, "{drawn} of {tried}");
}

#[test]
fn the_recipes_of_each_role_can_be_drawn() {
    let tasks: [(&str, &[&str]); 9] = [
        (
            "n m\nm lines: u v w",
            &["1 <= n <= 60", "0 <= m <= 90", "1 <= u <= n", "1 <= v <= n", "simple(u, v)", "0 <= w <= 1e9"],
        ),
        ("n m\nm lines: u v w", &["2 <= n <= 60", "m <= 90", "connected(n, u, v)", "1 <= w <= 5"]),
        (
            "n q\nn - 1 lines: u v\nq lines: a b",
            &["1 <= n <= 50", "1 <= q <= 50", "tree(n, u, v)", "1 <= a <= n", "1 <= b <= n"],
        ),
        ("t\nt times:\n  n k\n  p[n]", &["1 <= t <= 9", "1 <= k <= n", "sum(n) <= 60", "permutation(p)"]),
        (
            "r c\nr lines: g[c]:char",
            &[
                "2 <= r <= 12",
                "2 <= c <= 12",
                "g in \".#ST\"",
                "sum(count(g == \"S\")) == 1",
                "sum(count(g == \"T\")) == 1",
            ],
        ),
        (
            "s:string\nt:string",
            &["1 <= len(t) <= len(s) <= 70", "matches(s, \"[a-z]+\")", "matches(t, \"[a-z]+\")"],
        ),
        ("n\nn lines: x y", &["2 <= n <= 40", "abs(x) <= 1e9", "abs(y) <= 1e9", "distinct(x, y)"]),
        (
            "n q\nq lines, one of:\n  1 i x\n  2 l r",
            &["2 <= n <= 50", "1 <= q <= 50", "1 <= i <= n", "0 <= x <= 9", "1 <= l < r <= n"],
        ),
        (
            "n m\nn lines: s:string\nx:real(3)",
            &["1 <= n <= 9", "1 <= m <= 9", "len(s) == m", "matches(s, \"[01]+\")", "0 < x <= 10"],
        ),
    ];
    for (format, constraints) in tasks {
        let notation = try_declare(format, constraints).unwrap();
        let (catalogue, rng) = (Catalogue::new(&notation, Scope::Task), &mut SeededRng::new(1, 0));
        let scales =
            [Scale::Small(0), Scale::Small(1), Scale::Small(5), Scale::Part(1)].into_iter().cycle().take(200);
        let commands = scales.map(|scale| catalogue.words(&catalogue.random(scale, &Tally::default(), rng)));
        let refusals: Vec<String> = commands
            .filter_map(|words| {
                catalogue.draw(&words).err().map(|fault| format!("{words:?}: {}", fault.message))
            })
            .collect();
        assert!(refusals.len() < 50, "{format}: {refusals:#?}");
    }
}

#[test]
fn a_shape_that_cannot_be_met_says_why() {
    let refusal = |constraints: &[&str], command| {
        attempt(&try_declare("n\na[n]", constraints).unwrap(), command).unwrap_err()
    };
    let plain = ["n == 20", "24 <= a <= 28"];
    for (constraints, command, words) in [
        (&plain[..], "a=primes", "`a=primes` cannot be met: its range has no such number"),
        (&plain, "a=distinct", "too few values"),
        (&plain, "a=24,29", "one of these values is outside its bounds"),
        (&plain, "n=sorted", "orders an array, and this is one value"),
        (&plain, "a=sortd", "`sortd` does not suit a"),
        (&plain, "a=few(x)", "take one whole number"),
        (&plain, "a=near", "names no partner"),
        (&plain, "a=sorted:up", "unknown direction `up`"),
        (&plain, "a=sorted:down", "columns of a table"),
        (&plain, "split=first", "no constraint has one"),
        (&plain, "graph=grid", "no constraint declares any"),
        (&plain, "mix=1:2", "the input has none"),
        (&plain, "a=b+1", "in `a=b+1`, unknown name `b`"),
        (&["n == 20", "permutation(a)"], "a=equal", "its values must differ"),
        (&["n == 20", "0 <= a <= 99", "sorted(a)"], "a=reversed", "the constraints ask for another order"),
        (&["n == 20", "0 <= a <= 99", "a % 2 == 0"], "a=3,5", "it goes against `a % 2 == 0`"),
    ] {
        let refusal = refusal(constraints, command);
        assert!(refusal.contains(words), "{command}: {refusal}");
    }
}

#[test]
fn shapes_meet_coupled_constraints() {
    let ranges = lines("50 lines: l r", &["1 <= l < r <= 1000"], "r=sorted");
    assert!(ranges.is_sorted_by_key(|range| range[1]));
    let summed = lines("a[50]", &["0 <= a <= 1e9", "sum(a) <= 5000"], "a=reversed").remove(0);
    assert!(summed.is_sorted_by_key(|value| -value) && summed[0] > 50);
    let tied = lines(
        "n q\na[n]\nb[n]",
        &["1 <= n <= 30", "q <= 100", "0 <= a <= 99", "0 <= b <= 50"],
        "n=max q=n/2 b=a",
    );
    assert_eq!((&tied[0][..], &tied[1]), (&[30, 15][..], &tied[2]));
    let sums = lines(
        "x[40]\ny[40]",
        &["0 <= x <= 1e9", "0 <= y <= 1e9", "sum(y) <= sum(x) <= 1e6"],
        "x=sorted y=high",
    );
    assert!(10 * sums[1].iter().sum::<i64>() > 9 * sums[0].iter().sum::<i64>());
    let ends = array(30, "-7 <= a <= 1e9", "a=ends");
    assert_eq!([ends.iter().min(), ends.iter().max()], [Some(&-7), Some(&1_000_000_000)]);
    assert_eq!(array(9, "0 <= a <= 99", "sum(a)==700").iter().sum::<i64>(), 700);
}

#[test]
fn numbers_are_of_their_kind() {
    let divisors = |number: i64| {
        (1..=number.isqrt())
            .filter(|own| number % own == 0)
            .map(|own| 1 + i64::from(own * own < number))
            .sum::<i64>()
    };
    let counts =
        |command| array(20, "1 <= a <= 1e6", command).into_iter().map(divisors).collect::<BTreeSet<_>>();
    assert_eq!(counts("a=primes"), [2].into());
    assert_eq!(array(4, "1 <= a <= 1e6", "a=pseudoprimes"), [2047, 37 * 73 * 109, 7 * 13 * 19, 561]);
    assert_eq!(counts("a=prime-squares"), [3].into());
    assert!(counts("a=semiprimes").is_subset(&[3, 4].into()));
    assert_eq!(array(1, "1 <= a <= 1e6", "a=composite").into_iter().map(divisors).max(), Some(240));
}

#[test]
fn keys_share_a_bucket_of_the_table_that_they_fill() {
    let keys: BTreeSet<i64> = array(50_000, "1 <= a <= 1e9", "a=hash-table").into_iter().collect();
    // libstdc++ has 42043 buckets from 20754 keys on.
    assert!((20_754..=42_043).contains(&keys.len()) && keys.iter().all(|key| key % 42_043 == 1));
}

#[test]
fn quicksort_takes_quadratic_time() {
    fn steps(values: &mut [i64], pivot: fn(&[i64]) -> i64) -> usize {
        if values.len() < 2 {
            return 0;
        }
        let (middle, mut left, mut right) = (pivot(values), 0, values.len() as isize - 1);
        while left <= right {
            left += values[left as usize..].iter().take_while(|&&value| value < middle).count() as isize;
            right -=
                values[..=right as usize].iter().rev().take_while(|&&value| value > middle).count() as isize;
            if left <= right {
                values.swap(left as usize, right as usize);
                (left, right) = (left + 1, right - 1);
            }
        }
        values.len()
            + steps(&mut values[..(right + 1) as usize], pivot)
            + steps(&mut values[left as usize..], pivot)
    }
    let middle = |values: &[i64]| values[(values.len() - 1) / 2];
    let median = |values: &[i64]| {
        let mut three = [values[0], values[values.len() / 2], values[values.len() - 1]];
        three.sort_unstable();
        three[1]
    };
    for (command, pivot) in [("a=quicksort", middle as fn(&[i64]) -> i64), ("a=median-of-three", median)] {
        assert!(steps(&mut array(1000, "permutation(a)", command), pivot) > 150_000, "{command}");
        assert!(steps(&mut array(1000, "permutation(a)", "a=shuffled"), pivot) < 20_000);
    }
}

#[test]
fn spfa_scans_each_edge_many_times() {
    let scans = |command: &str| {
        let constraints = ["n == 2000", "m == 4000", "connected(n, u, v)", "simple(u, v)", "1 <= w <= 1e9"];
        let mut edges = vec![Vec::new(); 2001];
        for edge in &lines("n m\nm lines: u v w", &constraints, command)[1..] {
            edges[edge[0] as usize].push((edge[1] as usize, edge[2]));
            edges[edge[1] as usize].push((edge[0] as usize, edge[2]));
        }
        let (mut distances, mut queue, mut scans) = (vec![i64::MAX; 2001], VecDeque::from([1]), 0);
        distances[1] = 0;
        while let Some(from) = queue.pop_front() {
            for &(to, weight) in &edges[from] {
                scans += 1;
                if distances[from] + weight < distances[to] {
                    distances[to] = distances[from] + weight;
                    queue.extend((!queue.contains(&to)).then_some(to));
                }
            }
        }
        scans / 8000
    };
    let [random, grid, hub] = ["graph=random", "graph=spfa", "graph=dijkstra"].map(scans);
    assert!(grid > 3 * random && hub > 50 * random, "{random} {grid} {hub}");
}

/// How often a search from `s` scans each edge, if it puts a vertex first when that is nearer than the first.
fn scans_with_a_deque(rows: &[Vec<i64>], is_directed: bool) -> usize {
    let (mut edges, source) = (vec![Vec::new(); rows[0][0] as usize + 1], rows[0][2] as usize);
    for edge in &rows[1..] {
        edges[edge[0] as usize].push((edge[1] as usize, edge[2]));
        edges[edge[1] as usize].extend((!is_directed).then_some((edge[0] as usize, edge[2])));
    }
    let (mut distances, mut waits) = (vec![i64::MAX; edges.len()], vec![false; edges.len()]);
    let (mut queue, mut scans) = (VecDeque::from([source]), 0);
    distances[source] = 0;
    while let Some(from) = queue.pop_front() {
        waits[from] = false;
        scans += edges[from].len();
        for &(to, weight) in &edges[from] {
            if distances[from] + weight >= distances[to] {
                continue;
            }
            distances[to] = distances[from] + weight;
            match queue.front() {
                _ if std::mem::replace(&mut waits[to], true) => {}
                Some(&first) if distances[to] <= distances[first] => queue.push_front(to),
                _ => queue.push_back(to),
            }
        }
    }
    scans / (rows.len() - 1)
}

#[test]
fn dead_ends_make_a_search_with_a_deque_quadratic() {
    let common = ["n == 1500", "m == 3000", "1 <= s <= n", "0 <= w <= 1e6"];
    let one_way = [&common[..], &["1 <= u <= n", "1 <= v <= n", "u != v", "distinct(u, v)"]].concat();
    let two_way = [&common[..], &["connected(n, u, v)", "simple(u, v)"]].concat();
    let scans = |limits, words: &str| {
        let rows = lines("n m s\nm lines: u v w", limits, &format!("{words} s=start"));
        scans_with_a_deque(&rows, limits == one_way)
    };
    assert!(scans(&one_way, "u,v=dijkstra") < 5 && scans(&two_way, "graph=dijkstra") < 10);
    for words in ["", "labels=ordered", "labels=reversed listing=reversed", "labels=shuffled listing=sorted"]
    {
        assert!(scans(&one_way, &format!("u,v=deque {words}")) > 50, "{words}");
    }
    assert!(scans(&two_way, "graph=deque arrows=mixed") > 50);
}

#[test]
fn edges_keep_their_weights_in_any_order_and_direction() {
    let limits = ["1 <= u <= 12", "1 <= v <= 12", "distinct(u, v)", "1 <= w <= 1e6"];
    let edges = |words: &str| lines("16 lines: u v w", &limits, &format!("u,v=deque labels=ordered {words}"));
    let built = |rows: Vec<Vec<i64>>| {
        let heavy = rows.into_iter().filter(|row| row[2] < 100 || row[2] == 1_000_000);
        BTreeSet::from_iter(heavy.map(|row| [row[0].min(row[1]), row[0].max(row[1]), row[2]]))
    };
    for words in ["listing=reversed", "listing=shuffled", "listing=sorted", "arrows=backward", "arrows=mixed"]
    {
        assert_ne!(edges(words), edges(""), "{words}");
        assert_eq!(built(edges(words)), built(edges("")), "{words}");
    }
}

#[test]
fn scalars_take_places_in_edges_that_no_constraint_declares() {
    let limits = ["1 <= s <= 30", "1 <= t <= 30", "s != t", "1 <= u <= 30", "1 <= v <= 30"];
    let path = lines("s t\n29 lines: u v", &limits, "u,v=path listing=ordered s=start t=end");
    assert_eq!(path[0], [path[1][0], path[29][1]]);
    let star = lines("s t\n29 lines: u v", &limits, "u,v=star t=hubs");
    assert!(star[1..].iter().all(|edge| edge[0] == star[0][1]));
}

#[test]
fn values_occur_as_often_as_asked() {
    let copies = |command: &str| {
        let mut values = array(101, "1 <= a <= 1e9", command);
        values.sort_unstable();
        let mut copies = Vec::from_iter(values.chunk_by(i64::eq).map(<[i64]>::len));
        copies.sort_unstable();
        copies
    };
    assert_eq!(copies("a=equal a=majority"), [50, 51]);
    assert_eq!(copies("a=near-majority"), [vec![1; 51], vec![50]].concat());
    assert_eq!(copies("a=majority(3)").last(), Some(&34));
    assert_eq!(copies("a=equal a=once"), [1, 100]);
    assert_eq!(copies("a=equally(3)"), [33, 34, 34]);
    assert_eq!(copies("a=staircase"), Vec::from_iter((1..=12).chain([23])));
}

#[test]
fn a_corridor_joins_the_start_and_the_target() {
    let constraints = ["g in \".#ST\"", "sum(count(g == \"S\")) == 1", "sum(count(g == \"T\")) == 1"];
    assert_eq!(text("5 lines: g[4]:char", &constraints, "g:snake"), "S...\n###.\n....\n.###\n...T\n");
}

#[test]
fn the_halves_of_a_thue_morse_word_hash_alike() {
    let word = text("s:string", &["len(s) == 4096"], "s:thue-morse");
    let hash = |part: &str| {
        part.bytes().fold(0u64, |hash, letter| hash.wrapping_mul(131).wrapping_add(letter.into()))
    };
    let (first, second) = word.trim().split_at(2048);
    assert!(first != second && hash(first) == hash(second));
}

#[test]
fn named_pairs_become_edges_among_large_labels() {
    let edges = lines("20 lines: u v", &["1 <= u <= 1e9", "1 <= v <= 1e9", "u != v"], "u,v=star");
    assert!(edges.iter().all(|edge| edge[0] == 1));
    assert_eq!(edges.iter().map(|edge| edge[1]).collect::<BTreeSet<_>>().len(), 20);
}

const POINTS: &str = "n\nn lines: x y";

#[test]
fn each_figure_is_valid_at_every_size_that_it_claims_room_for() {
    use shapes::figures::FigureShape::*;
    for (name, shape) in shapes::figures::NAMES {
        let rule = match shape {
            Convex | Tight | Sliver => "convex(x, y)",
            Scattered => "no_three_collinear(x, y)",
            _ => "simple_polygon(x, y)",
        };
        for [width, height] in [[1, 1], [3, 3], [4, 9], [12, 7], [30, 30], [1000, 5], [1 << 62, 1 << 63]] {
            let bounds = [format!("-2 <= x <= {width} - 2"), format!("0 <= y <= {height}")];
            let notation = try_declare(POINTS, &["n <= 99", &bounds[0], &bounds[1], rule]).unwrap();
            let most = shape.capacity([width, height].map(|side| Interval::new(0, side)), 40);
            for count in 3..=most {
                let result = attempt(&notation, &format!("n={count} x,y={name} --seed {count}"));
                assert!(result.is_ok(), "{name}, {count} points in {width} by {height}: {result:?}");
            }
        }
    }
}

#[test]
fn a_convex_polygon_has_a_hundred_thousand_lattice_points() {
    let limits = ["n <= 1e5", "abs(x) <= 2.5e6", "abs(y) <= 2.5e6", "convex(x, y)"];
    assert_eq!(text(POINTS, &limits, "n=max").lines().count(), 100_001);
}

#[test]
fn a_vertex_is_put_at_its_place_in_the_graph() {
    let limits = ["n == 50", "tree(n, u, v)", "vertex(n, s)", "vertex(n, t)", "vertex(n, z)", "s != t"];
    let degrees = |command: &str| {
        let rows = lines("n s t\nn - 1 lines: u v\nz[1]", &limits, command);
        [rows[0][1], rows[0][2], rows[50][0]]
            .map(|own| rows[1..50].iter().flatten().filter(|&&end| end == own).count())
    };
    assert_eq!(degrees("tree=path s=far t=far z=hubs"), [1, 1, 2]);
    assert_eq!(degrees("tree=star s=hubs t=leaves z=hubs"), [49, 1, 49]);
}

#[test]
fn alternating_lines_are_of_every_kind_from_the_third_version_on() {
    let kinds = |version| {
        lines("6 lines, one of:\n  1\n  2\n  3", &[], &format!("mix=alternating --sampler {version}"))
            .concat()
    };
    assert_eq!([2, 3].map(kinds), [[1, 3, 1, 3, 1, 3], [1, 2, 3, 1, 2, 3]]);
}

#[test]
fn undoing_lines_take_back_what_earlier_ones_gave() {
    let format = "300 lines, one of:\n  1 x\n  2 x\n  3 k";
    let (mut held, mut undone) = (Vec::new(), 0);
    for line in lines(format, &["1 <= x <= 1e9", "1 <= k <= 300"], "mix=undo") {
        match line[0] {
            1 => held.push(line[1]),
            2 => undone += held.remove(held.iter().position(|&own| own == line[1]).unwrap()).signum(),
            _ => assert!(line[1] <= held.len() as i64),
        }
    }
    assert!(undone > 50);
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_constraints() {
    for (format, constraints, command, expected) in [
        (
            "n m",
            &["1 <= n <= 9", "m <= 100", "m >= 3", "n * m <= 2"][..],
            "",
            "no input meets `1 <= n <= 9`, `m >= 3`, `n * m <= 2` together",
        ),
        (
            "a b c",
            &["0 <= a <= 1e18", "a < b", "b <= c", "c <= a"],
            "",
            "no input meets `a < b`, `b <= c`, `c <= a` together",
        ),
        (
            "n\nn lines: u v",
            &["n <= 9", "tree(9, u, v)", "n >= 9"],
            "",
            "no input meets `n >= 9`, `tree(9, u, v)` together",
        ),
        (
            "n\nn lines: a[n]",
            &["1 <= n <= 1e5", "0 <= a <= 1"],
            "n=max",
            "or shaped values, under `1 <= n <= 1e5`",
        ),
    ] {
        let message = attempt(&try_declare(format, constraints).unwrap(), command).unwrap_err();
        assert!(message.ends_with(expected), "{message}");
    }
}

#[test]
fn recipes_take_on_the_shape_that_a_constraint_needs() {
    let tasks: [(&str, &[&str]); 3] = [
        ("n\na[n]", &["2 <= n <= 300", "1 <= a <= 1e9", "freq(a) >= 2"]),
        ("n\nn - 1 lines: u v", &["2 <= n <= 300", "tree(n, u, v)", "u == n or v == n"]),
        ("n k\nn - 1 lines: u v", &["2 <= n <= 300", "1 < k < n", "tree(n, u, v)", "u == k or v == k"]),
    ];
    for (format, constraints) in tasks {
        let notation = try_declare(format, constraints).unwrap();
        assert_eq!(
            Catalogue::new(&notation, Scope::Task).top_scale().unwrap().0,
            Scale::Part(1),
            "{constraints:?}"
        );
        let plain = RandomSettings::parse(&notation, &["n=max".to_owned()]).unwrap();
        assert!(notation.sample(Scope::Task, &plain, &mut Cursor::default()).is_ok(), "{constraints:?}");
    }
}

#[test]
fn a_region_keeps_clear_of_the_cells_that_must_be_walls() {
    let walls = [
        "g[1][j] == '#' and g[30][j] == '#' for j in 1..30",
        "g[i][1] == '#' and g[i][30] == '#' for i in 1..30",
    ];
    let limits =
        ["g in '.#S'", "region(g, '.S')", "sum(count(g == 'S')) == 1", "g[2][2] == '.'", walls[0], walls[1]];
    let grid = text("30 lines: g[30]:char", &limits, "");
    assert!((400..700).contains(&grid.matches('.').count()), "{grid}");
}
