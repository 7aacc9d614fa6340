use std::collections::BTreeSet;

use super::*;
use crate::notation::RandomSettings;
use crate::notation::tests::try_declare;

fn enumeration(format: &str, constraints: &[&str], words: &str) -> Enumeration {
    let words = shell_words::split(words).unwrap();
    Enumeration::new(&try_declare(format, constraints).unwrap(), Scope::Task, &words).unwrap()
}

fn inputs(enumeration: &Enumeration) -> Vec<String> {
    enumeration.all(5000).unwrap().into_iter().map(|(input, _)| String::from_utf8(input).unwrap()).collect()
}

const EDGES: &str = "n m\nm lines: u v";

/// Each with the number of its inputs, which is known from a formula.
const COUNTED: [(&str, &[&str], &str, usize); 25] = [
    ("n\na[n]", &["1 <= n <= 1e5", "0 <= a <= 1e9"], "n<=3 a<=2", 3 + 9 + 27),
    ("n\na[n]", &["1 <= n <= 1e5", "1 <= a <= 1e9"], "n=7 a=1..3 sorted(a)", 36),
    ("n\np[n]", &["1 <= n <= 1e5", "permutation(p)"], "n<=5", 1 + 2 + 6 + 24 + 120),
    ("n\nn - 1 lines: u v", &["2 <= n <= 99", "tree(n, u, v)"], "n=4 u<v", 16 * 6),
    ("n\na[n]", &["n >= 1", "a >= 1", "sum(a) <= 1000"], "n<=6 sum(a)==6", 32),
    ("n\na[n]\nb[n]", &["n == 2", "a >= 0", "b >= 0", "sum(a) <= 1", "sum(b) == 2"], "", 3 * 3),
    ("n\na[n]", &["n == 4", "1 <= a <= 3", "freq(a) >= 2"], "", 3 + 3 * 6),
    ("s:string", &["len(s) <= 99", "matches(s, \"[a-z]+\")"], "len(s)<=4 s=[ab]", 30),
    ("n\ns:string", &["1 <= n <= 9", "len(s) == n", "matches(s, \"1[01]*\")"], "n<=4", 15),
    ("r c\nr lines: g[c]:char", &["r == 2", "c == 2", "g in \".#S\"", "sum(count(g == \"S\")) == 1"], "", 32),
    (
        "q\nq lines, one of:\n  \"+\" x\n  \"?\" l r",
        &["0 <= q <= 2", "1 <= x <= 2", "1 <= l <= r <= 2"],
        "",
        31,
    ),
    ("n\na[n]\nk", &["n == 2", "1 <= a <= 3", "k in a"], "", 3 + 6 * 2),
    ("t\nt times:\n  n\n  a[n]", &["1 <= t <= 9", "n >= 1", "sum(n) <= 20", "0 <= a <= 1"], "n<=3", 14),
    // Other characters may stand among brackets.
    ("s:string", &["balanced(s)"], "len(s)<=1", 94 - 6),
    ("s:line", &["balanced(s)", "matches(s, \"[() ]*\")"], "len(s)<=3", 1 + 1 + 2 + 4),
    ("s:string", &["balanced(s)", "s in [\"a\", \"()\", \"(a)\", \"((\"]"], "", 3),
    ("n\ns[n]:char", &["1 <= n <= 4", "39 <= ord(s) <= 41", "balanced(s)"], "", 1 + 2 + 4 + 9),
    ("s:line", &[], "len(s)<=2 s=[ab]", 1 + 2 + 4),
    // A graph may have no vertices, and an array no elements.
    (EDGES, &["0 <= n <= 1", "0 <= m <= 1", "bipartite(n, u, v)"], "", 2),
    (EDGES, &["0 <= n <= 1", "0 <= m <= 1", "connected(n, u, v)"], "", 3),
    (EDGES, &["0 <= n <= 1", "0 <= m <= 1", "forest(n, u, v)"], "", 2),
    (EDGES, &["0 <= n <= 1", "m == 0", "1 <= u <= n", "1 <= v <= n", "diameter(n, u, v) == 0"], "", 2),
    ("n\np[n]", &["0 <= n <= 3", "permutation(p)", "sum(p) >= 0"], "", 1 + 1 + 2 + 6),
    // A parent may come after its child.
    ("n\np[n - 1]", &["n == 4", "tree(n, p, index(p) + 1)"], "", 16),
    ("t\nt times: n", &["1 <= t <= 3", "1 <= n <= t"], "", 1 + 4 + 27),
];

#[test]
fn each_valid_input_comes_once_and_no_draw_is_missing() {
    for (format, constraints, words, count) in COUNTED {
        let enumeration = enumeration(format, constraints, words);
        let all = inputs(&enumeration);
        assert_eq!((all.len(), BTreeSet::from_iter(&all).len()), (count, count), "{format} {words}");
        for seed in (0..10).filter(|_| enumeration.case_layout().is_none()) {
            let (settings, mut drawn) =
                (RandomSettings::small(9, &mut SeededRng::new(seed, 0)), Cursor::default());
            if enumeration.notation.sample(Scope::Task, &settings, &mut drawn).is_ok() {
                assert!(all.contains(&String::from_utf8(drawn.into_inner()).unwrap()), "{format} {words}");
            }
        }
    }
}

#[test]
fn too_many_is_an_error_with_the_count() {
    let message = |words: &str| {
        enumeration("n\na[n]", &["1 <= n <= 1e5", "0 <= a <= 1e9"], words).all(100).unwrap_err().message
    };
    assert_eq!(message("n<=4 a<=3"), "there are 340 such inputs, and at most 100 are taken");
    assert!(message("n<=7 a<=9").starts_with("there are about 11111110 such"));
    assert!(message("n<=2").starts_with("there are about 1e18 such"));
    assert!(message("n<=7").starts_with("there are about 1e30 or more such"));
    assert_eq!(message("a=0"), "some of these inputs have more than 10000 values");
    assert_eq!(enumeration("x", &["x >= 0"], "").all(9).unwrap_err().message, "nothing bounds x");
}

#[test]
fn whole_files_are_listed_where_a_case_may_need_others() {
    let of = |tie: &str| enumeration("t\nt times: n", &["1 <= t <= 99", "1 <= n <= 9", tie], "");
    for tie in ["n <= t", "sum(n) >= 5", "max(n) == 9", "n[1] == 1", "n <= index(n)"] {
        assert!(of(tie).case_layout().is_none(), "{tie}");
    }
    for bound in
        ["t * n <= 20", "n <= 20 / t", "t == 1 or n <= 3", "sum(n * n) <= 90", "min(n) > 2", "n <= t + 9"]
    {
        assert!(of(bound).case_layout().is_some(), "{bound}");
    }
    assert!(
        of("n <= t").all(9).unwrap_err().help.starts_with("by `n <= t`, a case may be valid only beside")
    );
}

#[test]
fn the_greatest_value_is_no_word() {
    let fault = Enumeration::new(&try_declare("n", &[]).unwrap(), Scope::Task, &["n=max".to_owned()]);
    assert!(fault.err().unwrap().help.starts_with("only `random` knows `min` and `max`"));
}

fn files(format: &str, constraints: &[&str], words: &str) -> Vec<String> {
    let enumeration = enumeration(format, constraints, words);
    let layout = enumeration.case_layout().unwrap();
    let singles =
        enumeration.all(5000).unwrap().into_iter().map(|(input, facts)| layout.single(input, &facts));
    let cases = singles.collect::<Option<Vec<_>>>().unwrap();
    let dealt = layout.deal(&cases, 99).unwrap();
    assert_eq!(dealt.iter().map(Vec::len).sum::<usize>(), cases.len());
    let files = dealt.iter().map(|file| layout.joined(file));
    let valid = files.inspect(|file| assert!(enumeration.notation.accepts(file, Scope::Task)));
    valid.map(|file| String::from_utf8(file).unwrap()).collect()
}

#[test]
fn cases_fill_as_few_files_as_their_count_and_their_sum_allow() {
    // The 254 cases have 1538 values in all.
    let count = |limits: [&str; 2]| {
        let constraints = [limits[0], limits[1], "t >= 1", "n >= 1", "0 <= a <= 1"];
        files("t\nt times:\n  n\n  a[n]", &constraints, "n<=7").len()
    };
    assert_eq!(count(["t <= 1000", "sum(n) <= 1538"]), 1);
    assert_eq!(count(["t <= 1000", "1538 > sum(n)"]), 2);
    assert_eq!(count(["t <= 1000", "sum(n) <= 385"]), 4);
    assert_eq!(count(["t <= 50", "sum(n) <= 1e5"]), 6);
    assert_eq!(count(["t <= 64", "sum(n) <= 390"]), 4);
}

#[test]
fn cases_share_a_file_only_where_all_constraints_let_them() {
    let limits = ["1 <= t <= 9", "1 <= k <= 2", "1 <= x <= k"];
    assert_eq!(files("k t\nt times: x", &limits, ""), ["1 1\n1\n", "2 2\n1\n2\n"]);
    let limits = ["1 <= t <= 9", "1 <= x <= 2", "1 <= y <= 2", "distinct(x)"];
    assert_eq!(files("t\nt times: x y", &limits, "").len(), 4);
}

#[test]
fn tiny_words_bound_sizes_and_values_but_not_indices() {
    let constraints =
        ["1 <= t <= 9", "2 <= n <= 99", "abs(a) <= 1e9", "1 <= i <= n", "matches(s, \"[a-z]+\")"];
    let notation = try_declare("t\nt times:\n  n s:string\n  n lines: a i", &constraints).unwrap();
    let words = notation.tiny_words(Scope::Task, TinyLimits { growth: 2, values: 3 }).unwrap();
    assert_eq!(words, ["n<=4", "len(s)<=3", "s=[abc]", "a=-1..1"]);
}
