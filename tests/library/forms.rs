//! States and structures, as `tests/fixtures/forms` declares them: they are drawn, varied, shrunk, worded and pictured.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::fs;
use std::io::Cursor;

use crate::ids::Scope;
use crate::notation::recipes::{Catalogue, Scale, Tally};
use crate::notation::tests::try_declare;
use crate::notation::{EditableInput, Notation, SeededRng};
use crate::package::Package;
use crate::support::harness::{Task, repository};
use crate::support::statements::{holds, read_page};

fn form(name: &str) -> Task {
    let task = Task::empty();
    task.write("package.toml", fs::read(repository(&format!("tests/fixtures/forms/{name}.toml"))).unwrap());
    task
}

fn declared(name: &str) -> Notation {
    Package::open(form(name).path("")).unwrap().declaration.unwrap().notation
}

fn each_form(test: impl Fn(&str, &Notation)) {
    for file in fs::read_dir(repository("tests/fixtures/forms")).unwrap() {
        let path = file.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        test(name, &declared(name));
    }
}

/// The lines of what `command` draws, each as its words.
#[track_caller]
fn drawn(task: &Task, command: &str) -> Vec<Vec<String>> {
    let manifest = task.read("package.toml");
    let input = manifest.split("[[subtask]]").next().unwrap();
    task.write("package.toml", format!("{input}[[subtask]]\npoints = 1\ntests = ['random {command}']\n"));
    task.run("generate").succeeds();
    task.read("tests-data/in/form1a.in")
        .lines()
        .map(|line| line.split(' ').map(str::to_owned).collect())
        .collect()
}

#[test]
fn a_plain_command_draws_each_form_at_its_greatest_sizes() {
    for (name, sizes, first_line) in [
        ("multiset", "q=max", "600"),
        ("points-set", "t=max n=max q=max", "20"),
        ("link-cut", "n=max q=max", "200 600"),
        ("dynamic-graph", "n=max m=max q=max", "100 200 600"),
        ("stack-queue", "m=max q=max", "100 600"),
        ("one-kind", "n=max q=max", "600 599"),
        ("convex", "n=max m=max", "600 100"),
        ("polygon", "n=max", "600"),
        ("letters", "n=max r=max c=max b:max", "600 25 25"),
        ("graphs", "n=max m=max d=max s=1 t=2", "300 600 299 1 2"),
        ("graphs", "n=40 m=max d=min s=1 t=2", "40 400 2 1 2"),
        ("counts", "n=max k=max m=max", "600 26 600"),
        ("links-among-queries", "n=max q=max", "200 600"),
    ] {
        assert_eq!(drawn(&form(name), sizes)[0].join(" "), first_line, "{name}");
    }
}

#[test]
fn most_recipes_of_each_form_are_drawn() {
    each_form(|name, notation| {
        let (catalogue, rng) = (Catalogue::new(notation, Scope::Task), &mut SeededRng::new(1, 0));
        let scales =
            [Scale::Small(1), Scale::Small(5), Scale::Small(12), Scale::Part(3)].into_iter().cycle().take(80);
        let commands = scales.map(|scale| catalogue.words(&catalogue.random(scale, &Tally::default(), rng)));
        let refusals = commands.filter_map(|words| match catalogue.draw(&words) {
            Ok((input, _)) => {
                assert!(notation.accepts(&input, Scope::Task), "{name}: {words:?}");
                None
            }
            Err(fault) => Some(format!("{}: {}", words.join(" "), fault.message)),
        });
        let refusals: Vec<String> = refusals.collect();
        // One `graph=` shapes every graph, and few shapes suit all three of that form.
        assert!(refusals.len() <= if name == "graphs" { 35 } else { 20 }, "{name}: {refusals:#?}");
    });
}

fn small_draw(notation: &Notation, size: u32) -> Vec<u8> {
    let catalogue = Catalogue::new(notation, Scope::Task);
    catalogue.draw(&catalogue.words(&catalogue.plain(Scale::Small(size)))).unwrap().0
}

#[test]
fn shrinking_ends_at_a_valid_input_that_is_much_smaller() {
    each_form(|name, notation| {
        let input = small_draw(notation, 12);
        let mut editable = EditableInput::read(notation, &input).unwrap();
        editable.shrink(&mut |changed| Ok::<_, Infallible>(notation.accepts(changed, Scope::Task))).unwrap();
        let shrunk = editable.to_bytes();
        assert!(notation.accepts(&shrunk, Scope::Task), "{name}");
        assert!(3 * shrunk.len() < input.len(), "{name}: {}", String::from_utf8_lossy(&shrunk));
    });
}

#[test]
fn a_deletion_is_shrunk_together_with_its_insertion() {
    let task = form("multiset");
    drawn(&task, "q=300 S=grow-drain S=oldest");
    let notation = declared("multiset");
    let mut editable =
        EditableInput::read(&notation, task.read("tests-data/in/form1a.in").as_bytes()).unwrap();
    let mut deletes =
        |input: &[u8]| Ok::<_, Infallible>(input.contains(&b'-') && notation.accepts(input, Scope::Task));
    editable.shrink(&mut deletes).unwrap();
    assert_eq!(String::from_utf8(editable.to_bytes()).unwrap(), "2\n+ 1\n- 1\n");
}

#[test]
fn varying_gives_many_valid_inputs() {
    each_form(|name, notation| {
        let (input, rng) = (small_draw(notation, 8), &mut SeededRng::new(1, 0));
        let mut valid = BTreeSet::new();
        for _ in 0..100 {
            let mut editable = EditableInput::read(notation, &input).unwrap();
            editable.vary(Scope::Task, rng);
            valid.extend(Some(editable.to_bytes()).filter(|varied| notation.accepts(varied, Scope::Task)));
        }
        assert!(valid.len() >= 15, "{name}: only {} of 100 are valid and new", valid.len());
    });
}

#[test]
fn states_and_polygons_are_pictured() {
    let picture = |name: &str| {
        let notation = declared(name);
        notation.picture(Cursor::new(small_draw(&notation, 5)), Scope::Task).unwrap()
    };
    assert!(picture("multiset").contains("size(S)"));
    assert!(picture("dynamic-graph").contains("G at the end"));
    // The two pictures differ only by the polygon's eight sides.
    let (input, polygon) = (small_draw(&declared("polygon"), 5), picture("polygon"));
    let points =
        try_declare("n\nn lines: x y", &[]).unwrap().picture(Cursor::new(input), Scope::Task).unwrap();
    assert_eq!(polygon.matches("<path").count() - points.matches("<path").count(), 8);
}

/// The size of the multiset after each line, and for each deletion, what was there in the order of arrival.
fn course(shapes: &str) -> (Vec<usize>, Vec<(i64, Vec<i64>)>) {
    let (mut held, mut sizes, mut deletions) = (Vec::new(), Vec::new(), Vec::new());
    for line in &drawn(&form("multiset"), &format!("q=600 {shapes}"))[1..] {
        let value: i64 = line[1].parse().unwrap();
        match line[0].as_str() {
            "+" => held.push(value),
            "-" => {
                deletions.push((value, held.clone()));
                held.remove(held.iter().position(|&own| own == value).unwrap());
            }
            _ => assert!((1..=held.len() as i64).contains(&value)),
        }
        sizes.push(held.len());
    }
    (sizes, deletions)
}

#[test]
fn a_state_takes_the_course_that_its_shape_names() {
    let peak = |sizes: &[usize]| *sizes.iter().max().unwrap();
    assert!(course("S=grow").1.is_empty());
    let (sizes, _) = course("S=grow-drain");
    assert!(peak(&sizes) > 150 && sizes[599] < 20, "{sizes:?}");
    assert_eq!(peak(&course("S=hover(2)").0), 2);
    let (sizes, deletions) = course("S=plateau");
    assert!(sizes[300..].iter().all(|&size| size > 150) && deletions.len() > 60);
    assert_eq!([239, 359, 479, 599].map(|line| course("S=phases").0[line]), [240, 240, 120, 120]);
    type Picker = fn(&[i64]) -> Option<&i64>;
    let picks: [(&str, Picker); 4] = [
        ("newest", <[i64]>::last),
        ("oldest", <[i64]>::first),
        ("least", |held| held.iter().min()),
        ("greatest", |held| held.iter().max()),
    ];
    for (pick, expected) in picks {
        let (_, deletions) = course(&format!("S=plateau S={pick}"));
        assert!(
            deletions.len() > 60 && deletions.iter().all(|(value, held)| expected(held) == Some(value)),
            "{pick}"
        );
    }
    let (_, deletions) = course("S=waves S=again");
    let values: BTreeSet<i64> = deletions.iter().map(|(value, _)| *value).collect();
    assert!(2 * values.len() < deletions.len());
}

#[test]
fn a_broken_need_is_named_at_its_line() {
    for (name, lines, words) in [
        ("multiset", "3|+ 5|- 5|- 5", "x[3] = 5 breaks `x in S`"),
        ("multiset", "2|+ 5|? 2", "k[2] = 2, size(S) = 1 break `1 <= k <= size(S)`"),
        ("link-cut", "3 3|link 1 2|link 3 2|link 3 1", "u[3] = 3, v[3] = 1 break `not linked(G, u, v)`"),
        ("link-cut", "3 3|link 1 2|cut 2 1|path 1 2", "wrong.in:4:"),
        ("one-kind", "2 1|1 2|1 3", "the graph has no such vertex"),
        ("points-set", "2|0 1|1 1 1|0 1|2 1 1", "x[1] of case 2 = 1, y[1] of case 2 = 1 break `(x, y) in P`"),
        ("points-set", "1|0 1|3", "`H -= min(H)`: it needs a member of a state that is empty"),
        ("stack-queue", "0 3|push 1|push 2|move 1", "`x == top(T)`"),
        ("stack-queue", "0 1|move 1", "wrong.in:2:"),
        ("stack-queue", "99 1|push 2", "c = 101 breaks `0 <= c <= 100`"),
        ("stack-queue", "1 3|join a|join b|reset", "`m != 1`"),
        ("convex", "3 1|0 0|0 1|1 0|0 0", "the boundary turns clockwise here"),
        ("polygon", "4|0 0|2 2|2 0|0 2", "meets the side from vertex 1"),
        ("letters", "4 2 2|([)]|()|S.|..|11|11|a", "s[3] = \")\" breaks `balanced(s)`"),
        ("letters", "2 2 2|()|()|S#|#.|11|11| a  b ", "no path joins the cells [1][1] and [2][2]"),
        (
            "counts",
            "1 1 5|1|a|1000000000 1000000000 1000000000 1000000000 1000000000|2 2 900",
            "`product(b) <= 1e18`",
        ),
    ] {
        let task = form(name);
        task.write("wrong.in", format!("{}\n", lines.replace('|', "\n")))
            .run("validate wrong.in")
            .exits(1)
            .says(words);
    }
}

#[test]
fn a_mistake_in_a_state_or_a_step_is_named_at_its_place() {
    for (old, new, words) in [
        ("\"multiset\" }", "\"bag\" }", "unknown kind of state `bag`"),
        ("\"multiset\" }", "\"set from x\" }", "`S` cannot start so"),
        ("{ S =", "{ q = \"set\", S =", "the name `q` is taken"),
        ("\"?\" = {", "\"!\" = {", "no repeated line starts with `!`"),
        ("S += x", "S += k", "this rests on values that the line does not have"),
        ("S += x", "T += x", "`T` is not in `state`"),
        ("S += x", "pop(S)", "does not suit the multiset `S`"),
        ("S -= x", "S -= (x, x)", "`(x, x)` does not fit `S`"),
        ("S -= x", "S - x", "expected `+=` or `-=`"),
        ("\"x in S\"", "\"all(x in S)\"", "no function of an array may hold a state"),
        ("\"x in S\"", "\"x < S\"", "`S` is not a value"),
    ] {
        form("multiset").change(old, new).run("generate").exits(2).says(words).says("package.toml:");
    }
}

#[test]
fn the_statement_says_what_each_line_needs_and_does_in_every_language() {
    let page = |name: &str, language: &str| {
        let task = form(name);
        task.write("s.md", "{{format}}\n{{constraints}}\n{{subtasks}}\n")
            .add(&format!("[statement]\n{language} = \"s.md\""));
        read_page(&task, "")
    };
    let text = page("multiset", "en");
    holds(
        &text,
        &[
            "the multiset S is empty at first",
            "a line that starts with + adds xi to S",
            "just before each line that starts with -: xi∈S",
            "a line that starts with - removes one copy of xi from S",
            "at all times: |S|≤3",
            "just before each operation: if the line starts with +, then xi∉S",
        ],
    );
    each_form(|name, _| {
        for language in ["en", "pl", "de", "fr", "es", "it", "ru", "uk"] {
            let text = page(name, language);
            assert!(!text.contains(['$', '\\', '_']), "{text}");
        }
    });
}

#[test]
fn a_state_bounds_a_shared_variable_only_on_the_lines_that_use_it() {
    let ranks = form("multiset");
    ranks.change("\"?\" k", "\"?\" x").change("1 <= k <= size(S)", "x <= size(S)");
    let lines = drawn(&ranks, "q=50 x=max");
    assert!(lines[1..].iter().all(|line| (line[0] == "?") != (line[1] == "1000000000")), "{lines:?}");

    let weights = form("link-cut");
    weights.change("vertex(n, v)", "1 <= v <= 1e9");
    let lines = drawn(&weights, "n=9 q=200");
    let greatest = |kind: &str| {
        lines.iter().filter(|line| line[0] == kind).map(|line| line[2].parse::<i64>().unwrap()).max()
    };
    assert!(greatest("link") == Some(9) && greatest("ask") > Some(1000), "{lines:?}");
}
