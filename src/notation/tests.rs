use std::io::Cursor;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::ids::Scope;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2024), failure_persistence: None, ..Config::default() }
}

pub fn try_declare(format: &str, constraints: &[&str]) -> Result<Notation, Mistake> {
    let constants = Constants::from([("LIMIT".to_owned(), Number::whole(100))]);
    let mut notation = Notation::new(format, 1, &constants)?;
    constraints.iter().try_for_each(|text| notation.constrain(Scope::Task, text, &constants))?;
    Ok(notation)
}

fn verdict(notation: &Notation, input: &str) -> String {
    match notation.validate(&mut Cursor::new(input), Scope::Task).unwrap() {
        Ok(Validity::Valid(_)) => "valid".to_owned(),
        Err(undecided) => undecided.diagnostic("it").message,
        Ok(Validity::Invalid(fault)) => {
            format!("{}:{} {}", fault.place.line, fault.place.column, fault.message)
        }
    }
}

#[track_caller]
fn cases(format: &str, constraints: &[&str], expected: &[(&str, &str)]) {
    let notation = try_declare(format, constraints).unwrap();
    for (input, expected) in expected {
        assert_eq!(verdict(&notation, input), *expected, "for {input:?}");
    }
}

/// How an input that is valid for the task fits each of these subtasks.
fn fits(format: &str, subtasks: &[&[&str]], input: &str) -> Vec<&'static str> {
    let mut notation = try_declare(format, &[]).unwrap();
    for (number, constraints) in (1..).zip(subtasks) {
        for text in *constraints {
            notation.constrain(Scope::from_number(number), text, &Constants::new()).unwrap();
        }
    }
    let facts =
        notation.validate(&mut Cursor::new(input), Scope::Task).unwrap().unwrap().into_result().unwrap();
    let word = |fit: &Fit| match fit {
        Fit::Yes => "yes",
        Fit::No => "no",
        Fit::Undecided(_) => "undecided",
    };
    facts.fits[1..].iter().map(word).collect()
}

#[test]
fn a_costly_constraint_decides_nothing_and_spoils_no_other() {
    let (costly, cheap) = ("n % d != 0 for d in 2..n - 1", "d <= n for d in 1..3");
    assert_eq!(
        fits(
            "n",
            &[&[costly], &[costly, "n <= 1000"], &[cheap], &[costly, "d > n for d in 1..3"]],
            "1000000007\n"
        ),
        ["undecided", "no", "yes", "no"]
    );
    cases("n", &[costly, "n <= 9"], &[("1000000007\n", "1:1 n = 1000000007 breaks `n <= 9`")]);
    let undecided = verdict(&try_declare("n", &[costly]).unwrap(), "1000000007\n");
    assert!(undecided.starts_with("cannot tell whether it meets `n % d"), "{undecided}");
}

#[test]
fn an_overflow_rules_an_input_out_only_where_its_size_decides() {
    let broken: &[&[&str]] =
        &[&["2 ^ n <= 1e6"], &["k >= n ^ n - 1"], &["-(3 ^ n) / 2 > k"], &["a <= -(2 ^ n)"]];
    assert_eq!(fits("n k\na[1]", broken, "500 7\n1\n"), ["no"; 4]);
    let open: &[&[&str]] = &[&["2 ^ n >= k"], &["2 ^ n - 2 ^ n <= 5"], &["2 ^ n % 3 == 1"], &["a < 2 ^ n"]];
    assert_eq!(fits("n k\na[1]", open, "500 7\n1\n"), ["undecided"; 4]);
}

#[test]
fn a_whole_number_with_a_point_keeps_a_quotients_decimals() {
    let half: &[&[&str]] = &[
        &["k >= n / 2.0"],
        &["k >= 1.0 * n / 2"],
        &["k >= n / (2.00 * 1)"],
        &["k >= n / 2"],
        &["k >= n / 0.2e1"],
    ];
    assert_eq!(fits("n k", half, "5 2\n"), ["no", "no", "no", "yes", "yes"]);
    assert_eq!(fits("n\na[2.0]", &[&["n <= 5.0"]], "5\n1 2\n"), ["yes"]);
}

#[test]
fn built_tests_are_strict() {
    cases(
        "n\na[n]",
        &[],
        &[
            ("2\n-1 0\n", "valid"),
            ("0\n\n", "valid"),
            ("2\n-9223372036854775808 18446744073709551615\n", "valid"),
            ("2\n1  2\n", "2:3 expected an integer for a[2], found a space"),
            ("2\n1 2 \n", "2:4 expected the end of the line, found a space"),
            ("2\n1 2 3\n", "2:4 expected the end of the line, found more values"),
            ("2\n1\n", "2:2 expected a space and a[2], found the end of the line"),
            ("2\n1 2", "2:4 expected the end of the line, found the end of the file"),
            ("2\r\n1 2\r\n", "1:2 expected the end of the line, found a carriage return"),
            ("1\n1\n\n", "3:1 expected the end of the file, found an empty line"),
            ("1\n01\n", "2:1 a[1] = 01 has a leading zero"),
            ("1\n-0\n", "2:1 a[1] = -0 is a zero with a sign"),
            ("1\n+1\n", "2:1 expected an integer for a[1], found `+1`"),
            ("1\n1.0\n", "2:1 expected an integer for a[1], found `1.0`"),
            ("1\n18446744073709551616\n", "2:1 a[1] = 18446744073709551616 is too large to hold"),
            ("\u{feff}1\n1\n", "1:1 expected an integer for n, found a byte-order mark"),
            ("-1\n\n", "2:1 the length `n` is -1, which is negative"),
            ("1000000000000000000\n1\n", "2:2 expected a space and a[2], found the end of the line"),
        ],
    );
}

#[test]
fn a_value_is_sought_in_an_array() {
    let absent = [
        ("2 1\n1 2\n3\n", "valid"),
        ("0 1\n\n3\n", "valid"),
        ("2 2\n1 2\n3 2\n", "3:3 v[2] = 2 breaks `v not in p`"),
    ];
    cases("n m\np[n]\nv[m]", &["v not in p"], &absent);
    let in_each_case =
        [("2\n1 5\n5\n1 6\n6\n", "valid"), ("2\n1 5\n5\n1 5\n6\n", "4:3 x of case 2 = 5 breaks `x in a`")];
    cases("t\nt times:\n  n x\n  a[n]", &["x in a"], &in_each_case);
    cases(
        "a[2]:string\ns:string",
        &["s in a"],
        &[("x y\ny\n", "valid"), ("x y\nz\n", "2:1 s = \"z\" breaks `s in a`")],
    );
    cases(
        "a[2]:real(1)\nx",
        &["x in a"],
        &[("0.2 2.0\n2\n", "valid"), ("0.2 1.0\n2\n", "2:1 x = 2 breaks `x in a`")],
    );
    cases(
        "a[2]",
        &["-a in a", "i in a for i in 1..1"],
        &[("-1 1\n", "valid"), ("1 1\n", "1:1 a[1] = 1 breaks `-a in a`")],
    );
    cases("2 lines: g[2]:char", &["\"#\" in g"], &[("#.\n.#\n", "valid")]);
    assert_eq!(try_declare("n m", &["n in m"]).unwrap_err().message, "`m` cannot follow `in`");
    assert_eq!(
        try_declare("v[3]\n2 lines: a[2]", &["v in a"]).unwrap_err().message,
        "`a` is several arrays here"
    );
}

#[test]
fn an_element_knows_its_index() {
    let parents = [
        ("3\n3 1\n", "valid"),
        ("3\n3 2\n", "2:3 p[2] = 2 breaks `tree(n, p, index(p) + 1)`: this edge closes a cycle"),
    ];
    cases("n\np[n - 1]", &["tree(n, p, index(p) + 1)"], &parents);
    let rows = [
        ("2\n1 1\n3 1 2 3\n", "valid"),
        ("2\n1 1\n2 1 3\n", "3:5 a[2][2] = 3 breaks `a <= index(a)`: index(a) is 2"),
    ];
    cases("n\nn lines: k a[k]", &["a <= index(a)"], &rows);
}

#[test]
fn a_forest_has_no_cycle_and_may_be_apart() {
    cases(
        "n m\nm lines: u v",
        &["forest(n, u, v)"],
        &[
            ("5 2\n1 2\n4 5\n", "valid"),
            ("100000000 1\n1 100000000\n", "valid"),
            ("5 2\n1 2\n2 1\n", "3:3 u[2] = 2, v[2] = 1 break `forest(n, u, v)`: this edge closes a cycle"),
        ],
    );
}

#[test]
fn a_huge_graph_is_not_walked_vertex_by_vertex() {
    let format = "n\n1 lines, one of:\n  1 u[2]\n  2";
    cases(format, &["degree(n, u, u) <= 2"], &[("1000000000000\n2\n", "valid")]);
    let notation = try_declare(format, &["degree(n, u, u) <= 2"]).unwrap();
    assert!(verdict(&notation, "1000000000000\n1 1 1\n").contains("100 million vertices"));
}

#[test]
fn a_violation_names_the_element_the_value_and_the_constraint() {
    cases(
        "n m\ns[n]\nm lines: a[n]",
        &["n * m <= LIMIT", "0 <= a <= 1e6", "a >= s"],
        &[
            ("2 1\n1 2\n1 2\n", "valid"),
            ("2 2\n0 0\n1 2\n3 1000001\n", "4:3 a[2][2] = 1000001 breaks `0 <= a <= 1e6`"),
            ("2 2\n0 5\n1 5\n3 4\n", "4:3 a[2][2] = 4, s[2] = 5 break `a >= s`"),
            (
                "1000000000000000000 1\n",
                "1:21 n = 1000000000000000000, m = 1 break `n * m <= LIMIT`: n * m is 1000000000000000000, LIMIT is 100",
            ),
        ],
    );
}

#[test]
fn arithmetic_is_exact() {
    let value = |text| {
        evaluate(text, &Constants::new()).map(|number| number.to_string()).map_err(|mistake| mistake.message)
    };
    for (text, expected) in [
        ("-7 / 2", "-4"),
        ("-7 % 2", "1"),
        ("7 % -2", "-1"),
        ("-2 ^ 2", "-4"),
        ("2 ^ 3 ^ 2", "512"),
        ("2.5e5 + 1_000", "251000"),
        ("1e18 * 1e18 + 1", "1000000000000000000000000000000000001"),
        ("0.1 + 0.2", "0.3"),
        ("1 / 0.8", "1.25"),
        ("2 · 10^5", "200000"),
    ] {
        assert_eq!(value(text).as_deref(), Ok(expected), "{text}");
    }
    assert_eq!(value("2 ^ 200").unwrap_err(), "`2 ^ 200` has no value: the arithmetic overflows 128 bits");
    cases(
        "n",
        &["n ^ 40 > 0"],
        &[("1000\n", "cannot tell whether it meets `n ^ 40 > 0`: the arithmetic overflows 128 bits")],
    );
}

#[test]
fn totals_work_along_the_innermost_axis() {
    cases(
        "t\nt times:\n  n\n  a[n]",
        &["sum(n) <= 4", "sum(a) <= 10", "sum(sum(a)) <= 15", "a <= n + 4"],
        &[
            ("2\n2\n5 5\n1\n5\n", "valid"),
            ("2\n2\n1 1\n3\n1 1 1\n", "4:1 sum(n) = 5 breaks `sum(n) <= 4`"),
            ("2\n1\n1\n2\n5 6\n", "5:3 sum(a) = 11 breaks `sum(a) <= 10`"),
            ("2\n2\n5 5\n2\n5 1\n", "1:1 sum(sum(a)) = 16 breaks `sum(sum(a)) <= 15`"),
            ("2\n2\n1 1\n1\n6\n", "5:1 a[1] of case 2 = 6, n of case 2 = 1 break `a <= n + 4`: n + 4 is 5"),
        ],
    );
}

#[test]
fn order_and_repeats() {
    let row = "n\na[n]";
    cases(
        row,
        &["permutation(a)"],
        &[
            ("3\n2 3 1\n", "valid"),
            ("3\n2 4 1\n", "2:3 a[2] = 4 breaks `permutation(a)`: it is outside 1..3"),
        ],
    );
    cases(
        row,
        &["distinct(a)"],
        &[("3\n2 9 2\n", "2:5 a[3] = 2 breaks `distinct(a)`: it repeats an earlier one")],
    );
    cases(
        row,
        &["sorted(a)"],
        &[
            ("3\n1 1 2\n", "valid"),
            ("2\n2 1\n", "2:3 a[2] = 1 breaks `sorted(a)`: it is less than the one before it"),
        ],
    );
    cases(
        row,
        &["increasing(a)"],
        &[("2\n1 1\n", "2:3 a[2] = 1 breaks `increasing(a)`: it is equal to the one before it")],
    );
    cases(
        row,
        &["freq(a) == 2"],
        &[("4\n1 2 2 1\n", "valid"), ("3\n1 2 1\n", "2:3 freq(a) = 1, a[2] = 2 break `freq(a) == 2`")],
    );
    cases(
        row,
        &["count(a == max(a)) == 1"],
        &[
            ("3\n1 3 2\n", "valid"),
            ("2\n3 3\n", "2:3 count(a == max(a)) = 2 breaks `count(a == max(a)) == 1`"),
        ],
    );
    cases(
        row,
        &["a[i] < i for i in 2..n"],
        &[("3\n0 1 2\n", "valid"), ("3\n0 1 3\n", "2:5 a[3] = 3 breaks `a[i] < i for i in 2..n`")],
    );
    cases(
        row,
        &["a[a] != 0"],
        &[("2\n2 3\n", "2:3 a[2] = 3 breaks `a[a] != 0`: an index is outside its array")],
    );
    cases(row, &["sum(a[i] * i for i in 1..n) == 5", "a in [1, 2]"], &[("2\n1 2\n", "valid")]);
}

#[test]
fn graphs() {
    let graph = "n m\nm lines: u v";
    cases(
        graph,
        &["tree(n, u, v)"],
        &[
            ("1 0\n", "valid"),
            ("3 2\n1 2\n3 2\n", "valid"),
            ("3 2\n1 2\n2 1\n", "3:3 u[2] = 2, v[2] = 1 break `tree(n, u, v)`: this edge closes a cycle"),
            ("3 2\n1 2\n2 4\n", "3:3 u[2] = 2, v[2] = 4 break `tree(n, u, v)`: the vertex 4 is outside 1..3"),
            (
                "1000000000000 1\n1 2\n",
                "2:1 the input breaks `tree(n, u, v)`: 1 edges cannot connect 1000000000000 vertices",
            ),
        ],
    );
    cases(
        graph,
        &["connected(n, u, v)"],
        &[(
            "3 2\n1 2\n1 2\n",
            "3:1 the input breaks `connected(n, u, v)`: no path joins the vertices 1 and 3",
        )],
    );
    cases(
        graph,
        &["simple(u, v)"],
        &[
            (
                "3 2\n1 2\n2 1\n",
                "3:3 u[2] = 2, v[2] = 1 break `simple(u, v)`: this edge repeats an earlier one",
            ),
            ("3 1\n2 2\n", "2:3 u[1] = 2, v[1] = 2 break `simple(u, v)`: this edge is a loop"),
        ],
    );
    cases(
        graph,
        &["dag(n, u, v)"],
        &[
            ("3 3\n1 2\n2 3\n1 3\n", "valid"),
            ("3 3\n1 2\n2 3\n3 2\n", "4:1 the input breaks `dag(n, u, v)`: a cycle leads to the vertex 2"),
        ],
    );
    cases(
        graph,
        &["1 <= degree(n, u, v) <= 2"],
        &[
            ("3 2\n1 2\n2 3\n", "valid"),
            ("3 1\n1 2\n", "2:1 degree(n, u, v) of vertex 3 = 0 breaks `1 <= degree(n, u, v) <= 2`"),
        ],
    );
}

#[test]
fn words_decimals_and_grids() {
    cases(
        "\"BEGIN\" s:string x:real(2)",
        &["matches(s, \"[a-z]+\")", "len(s) <= 3", "-1 < x <= 2.5"],
        &[
            ("BEGIN abc -0.99\n", "valid"),
            ("BEGIN abc 2.50\n", "valid"),
            ("BEGINS abc 1\n", "1:1 expected `BEGIN`, found `BEGINS`"),
            ("BEGIN abC 1\n", "1:7 s = \"abC\" breaks `matches(s, \"[a-z]+\")`"),
            ("BEGIN abc 2.51\n", "1:11 x = 2.51 breaks `-1 < x <= 2.5`"),
            ("BEGIN abc 0.001\n", "1:11 x = 0.001 has too many digits after the point"),
            ("BEGIN abc -0.0\n", "1:11 x = -0.0 is a zero with a sign"),
        ],
    );
    cases(
        "r c\nr lines: g[c]:char",
        &["g in \".#S\"", "sum(count(g == \"S\")) == 1", "g[1][1] != \"#\""],
        &[
            ("2 2\n.#\nS.\n", "valid"),
            ("2 2\n.#\nSx\n", "3:2 g[2][2] = \"x\" breaks `g in \".#S\"`"),
            ("2 2\n.#\nS\n", "3:2 expected a character for g[2][2], found the end of the line"),
            ("1 2\n#S\n", "2:1 g[1][1] = \"#\" breaks `g[1][1] != \"#\"`"),
        ],
    );
    cases(
        "n\nn lines: w:string",
        &["distinct(w)", "sorted(w)"],
        &[
            ("2\nab\nb\n", "valid"),
            ("2\nab\nab\n", "3:1 w[2] = \"ab\" breaks `distinct(w)`: it repeats an earlier one"),
        ],
    );
    cases(
        "title:text",
        &["len(title) == 5"],
        &[("a b c\n", "valid"), ("a b c \n", "1:6 expected the end of the line, found a space")],
    );
}

#[test]
fn alternatives_share_names_and_pass_over_what_a_line_lacks() {
    let format = "q\nq lines, one of:\n  \"+\" x\n  \"?\" l r\n  \"set\" r l k b[k]";
    cases(
        format,
        &["1 <= x <= 9", "l <= r", "count(\"?\") >= 1", "sum(b) >= 1", "sum(x) <= 10"],
        &[
            ("3\n+ 5\n? 1 2\nset 4 3 2 0 1\n", "valid"),
            ("2\n? 1 2\nset 3 4 1 1\n", "3:5 l[2] = 4, r[2] = 3 break `l <= r`"),
            ("2\n? 1 2\n- 3\n", "3:1 expected one of `+`, `?`, `set`, found `-`"),
            ("1\n+ 5\n", "2:1 count(\"?\") = 0 breaks `count(\"?\") >= 1`"),
            ("3\n+ 5\n? 1 1\n+ 6\n", "1:1 sum(x) = 11 breaks `sum(x) <= 10`"),
        ],
    );
}

#[test]
fn lengths_may_rest_on_anything_read_before() {
    cases(
        "n\nk[n]\nn lines: a[k]\nsum(k) lines: z",
        &["a <= k"],
        &[
            ("2\n1 2\n1\n2 2\n7\n7\n7\n", "valid"),
            ("2\n1 2\n2\n2 2\n7\n7\n7\n", "3:1 a[1][1] = 2, k[1] = 1 break `a <= k`"),
        ],
    );
    cases("n\nn lines as i: a[i]", &["a <= i"], &[("2\n1\n2 1\n", "valid")]);
    cases(
        "k (x y)[k]",
        &["x < y"],
        &[("0\n", "valid"), ("2 1 2 4 3\n", "1:9 x[2] = 4, y[2] = 3 break `x < y`")],
    );
}

#[test]
fn an_input_knows_the_other_scopes_that_it_fits() {
    let mut notation = try_declare("n\na[n]", &["n <= LIMIT"]).unwrap();
    for (scope, text) in [(1, "a == 0"), (2, "n <= 2"), (3, "sorted(a)")] {
        notation.constrain(Scope::from_number(scope), text, &Constants::new()).unwrap();
    }
    let facts = notation
        .validate(&mut Cursor::new("2\n0 1\n"), Scope::from_number(2))
        .unwrap()
        .unwrap()
        .into_result()
        .unwrap();
    assert_eq!(facts.fits, [Fit::Yes, Fit::No, Fit::Yes, Fit::Yes]);
    assert_eq!(facts.scalars, [("n".to_owned(), "2".to_owned())]);
    assert_eq!(
        notation
            .validate(&mut Cursor::new("2\n0 1\n"), Scope::from_number(1))
            .unwrap()
            .unwrap()
            .into_result()
            .unwrap_err()
            .rule,
        Some((Scope::from_number(1), 0))
    );
}

#[test]
fn mistakes_in_a_declaration_are_named() {
    let deep = format!("{}n{} > 0", "(".repeat(40), ")".repeat(40));
    let chained = format!("{}n{}", "0 <= (".repeat(20), ") <= 9".repeat(20));
    for (format, constraint, expected) in [
        ("n", "m > 0", "unknown name `m`"),
        ("n", "n + 1", "`n + 1` is not a condition"),
        ("n", "n = 1", "unexpected `=`"),
        ("n m", "1 <= n, m <= 5", "expected an operator, found `,`"),
        ("n m\na[n]\nb[m]", "a < b", "these arrays do not pair up: `a` has n elements and `b` has m"),
        ("n", "sum(n) > 0", "`n` is a single value"),
        ("n", &deep, "this is nested more than 32 deep"),
        ("n", &chained, "this has more than 2000 operations"),
        ("a[n]\nn", "n > 0", "unknown name `n`"),
        ("n n", "n > 0", "the name `n` is taken"),
        ("n\nn lines u v", "n > 0", "this repetition lacks its colon"),
        ("n\nk[n]\nb[k]", "n > 0", "`k` is not one known number here"),
        ("s:string", "matches(s, \"a)|(b\")", "this is not a regular expression"),
        (
            "q\nq lines, one of:\n  \"a\" x\n  \"a\" y",
            "q > 0",
            "nothing tells this alternative from the others",
        ),
    ] {
        assert_eq!(try_declare(format, &[constraint]).unwrap_err().message, expected);
    }
}

#[test]
fn typed_tests_are_tidied() {
    let tidied = |bytes: &[u8], kept| {
        let mut output = Vec::new();
        let changes = tidy(bytes, &mut output, kept, |_| false).unwrap();
        (String::from_utf8(output).unwrap(), changes.len())
    };
    assert_eq!(tidied(b"1 2\n3\n", 0), ("1 2\n3\n".to_owned(), 0));
    assert_eq!(tidied(b"\xef\xbb\xbf1\t2 \r\n3", 0), ("1 2\n3\n".to_owned(), 5));
    assert_eq!(tidied(b"\xff\xfe1\0\r\0\n\0\r\0\n\0", 0).0, "1\n");
    assert_eq!(tidied(b"0\n\n\n", 1).0, "0\n\n");
}

const FORMATS: [&str; 4] = [
    "n m\na[n]\nm lines: u v",
    "m\nm times:\n  n\n  a[n]\n  n lines as j: u v",
    "n m\nn lines, one of:\n  1 u v\n  2 v a[v]",
    "n m\nm lines: a[n]\nu:real(2) v",
];

fn any_expression() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["n", "m", "a", "u", "v", "0", "1", "2", "1e30", "0.5", "LIMIT"])
        .prop_map(str::to_owned);
    leaf.prop_recursive(4, 12, 3, |inner| {
        let shapes = vec![
            "(A + B)",
            "(A * B)",
            "(A / B)",
            "(A % B)",
            "(A ^ B)",
            "(A <= B)",
            "(A < B or C > 1)",
            "-A",
            "abs(A)",
            "sum(A)",
            "max(A)",
            "freq(A)",
            "distinct(A, B)",
            "sorted(A)",
            "permutation(A)",
            "tree(A, B, C)",
            "dag(A, B, C)",
            "forest(A, B, C)",
            "index(A)",
            "(A in B)",
            "degree(A, B, C)",
            "a[A]",
            "sum(A for i in B..min(C, 9))",
        ];
        (prop::sample::select(shapes), [inner.clone(), inner.clone(), inner]).prop_map(|(shape, parts)| {
            shape
                .chars()
                .map(|letter| "ABC".find(letter).map_or(letter.to_string(), |index| parts[index].clone()))
                .collect()
        })
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_declaration_is_accepted_or_refused_at_a_place_in_it(format in "([a-c\\[\\]():\"1 ,\n-]|lines|times|one of|:real|:char|ż){0,14}", constraint in "([a-c\\[\\](),\"1 <=.^-]|sum|for| in |ż){0,12}") {
        if let Err(mistake) = try_declare(&format, &[&constraint]) {
            prop_assert!(format.get(mistake.span.clone()).or(constraint.get(mistake.span)).is_some());
        }
    }

    /// The quick pass, which finds the scopes that an input fits, must agree with the exact one.
    #[test]
    fn fitting_a_scope_is_the_same_as_being_valid_in_it(format in prop::sample::select(&FORMATS[..]), left in any_expression(), right in any_expression()) {
        let Ok(mut notation) = try_declare(format, &[]) else { unreachable!() };
        let constants = Constants::from([("LIMIT".to_owned(), Number::whole(100))]);
        if notation.constrain(Scope::from_number(1), &format!("{left} <= {right}"), &constants).is_ok() {
            let input = ["3 2\n1 3 2\n1 2\n2 3\n", "2\n1\n1\n1 1\n2\n2 0\n1 2\n2 2\n", "3 1\n1 1 2\n2 2 5 1\n2 0\n", "2 2\n1 2\n2 0\n0.5 2\n"];
            let mut input = Cursor::new(input[FORMATS.iter().position(|known| *known == format).unwrap()]);
            let fit = notation.validate(&mut input, Scope::Task).unwrap().unwrap().into_result().unwrap().fits.remove(1);
            let own = match notation.validate(&mut input, Scope::from_number(1)).unwrap() {
                Ok(validity) => if validity.is_valid() { Fit::Yes } else { Fit::No },
                Err(undecided) => Fit::Undecided(undecided),
            };
            prop_assert_eq!(own, fit);
        }
    }

    #[test]
    fn any_input_gets_a_verdict_with_a_place_in_it(format in prop::sample::select(&FORMATS[..]), input in "([0-3] |[0-3]\n|[-.\r x]|99999999999999999999){0,16}") {
        if let Validity::Invalid(fault) = try_declare(format, &["a >= 0", "u <= v"]).unwrap().validate(&mut Cursor::new(&input), Scope::Task).unwrap().unwrap() {
            let line = input.split('\n').nth(fault.place.line as usize - 1).unwrap();
            prop_assert!(fault.place.column as usize <= line.len() + 1 && !fault.message.is_empty());
        }
    }
}
