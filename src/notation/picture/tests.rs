//! What is drawn for each role.

use proptest::prelude::*;

use crate::ids::Scope;
use crate::notation::tests::{seeded, try_declare};

fn drawn(format: &str, constraints: &[&str], input: &str) -> Option<String> {
    try_declare(format, constraints).unwrap().picture(input.as_bytes(), Scope::Task)
}

/// Its texts, in order. It must be well-formed, with every figure a finite number.
fn texts(picture: &str) -> Vec<String> {
    assert!(!picture.contains("NaN") && !picture.contains("inf"), "{picture}");
    let document = roxmltree::Document::parse(picture).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or("").to_owned()).collect()
}

#[track_caller]
fn shows(format: &str, constraints: &[&str], input: &str, expected: &str) {
    assert_eq!(texts(&drawn(format, constraints, input).unwrap()).join("|"), expected);
}

#[test]
fn graphs_have_their_weights_and_their_vertices_values() {
    shows(
        "n\nc[n]\nn - 1 lines: u v w",
        &["tree(n, u, v)"],
        "3\n7 8 9\n1 2 50\n3 1 60\n",
        "u v w c|50|60|1|7|2|8|3|9",
    );
    shows("n\np[n - 1]", &["tree(n, p, index(p) + 1)"], "3\n1 2\n", "p|1|2|3");
    shows("n\np[n]", &["tree(n + 1, p + 1, index(p) + 1)"], "2\n0 1\n", "p|0|1|2");
    let loose = ["1 <= n <= 9", "1 <= u <= n", "1 <= v <= n"];
    shows("n m\nm lines: u v", &loose, "4 3\n1 2\n2 1\n3 3\n", "u v|\u{d7}2|1|2|3|4");
}

#[test]
fn arrays_ranges_points_and_grids_are_told_apart() {
    shows("n\na[n]:real(1)", &[], "2\n-1.5 4\n", "a|-1.5|4");
    shows("q\nq lines: l r", &["1 <= l <= r <= 9"], "2\n1 4\n2 9\n", "l r|1|4|2|9");
    shows("n\nn lines: x y", &[], "2\n0 5\n3 7\n", "x y|1|2|0|3|5|7");
    shows("r c\nr lines: g[c]:char", &[], "2 2\n<&\n.#\n", "g|<|&|.|#");
    shows("t\nt times:\n  s:string", &[], "2\nab\nc\n", "#1 / 2|s|a|b|#2 / 2|s|c");
    assert_eq!([drawn("a b", &[], "1 2\n"), drawn("n\na[n]", &[], "3\n1\n")], [None, None]);
}

#[test]
fn a_large_input_is_summed_up_in_a_small_picture() {
    let edges: String = (1..5000).map(|vertex| format!("{vertex} {} {vertex}\n", vertex + 1)).collect();
    let picture = drawn("n\nn - 1 lines: u v w", &["tree(n, u, v)"], &format!("5000\n{edges}")).unwrap();
    let text = texts(&picture).join("|");
    for fact in
        ["5000 vertices, 4999 edges; a tree; greatest degree 2", "0 to 4999", "w from 1 to 4999; rising"]
    {
        assert!(text.contains(fact), "{text}");
    }
    assert!(picture.len() < 20_000);
}

proptest! {
    #![proptest_config(seeded(40))]
    #[test]
    fn any_pairs_make_a_sound_picture(pairs in prop::collection::vec((-3i64..12, prop_oneof![-3i64..12, any::<i64>()]), 1..30)) {
        let lines: String = pairs.iter().map(|(first, second)| format!("{first} {second}\n")).collect();
        for constraints in [&["dag(n, x, y)"][..], &["x <= y"], &[]] {
            let picture = drawn("n\nn lines: x y", constraints, &format!("{}\n{lines}", pairs.len()));
            prop_assert!(!texts(&picture.unwrap()).is_empty());
        }
    }
}
