//! Shrinking keeps an input's structure valid.

use crate::support::hunting::shrinking::declaring;
use crate::support::hunting::{caught, numbers};

#[test]
fn a_tree_shrinks_to_the_star_that_matters() {
    needs!("gcc");
    let limits = r#""2 <= n <= 200", "tree(n, u, v)""#;
    let task = declaring("n\nn - 1 lines: u v", limits, "n=max tree=star", "i > 0 && ++seen[v[i]] == 6");
    for seed in 1..=3 {
        assert_eq!(numbers(&caught(&task, &format!("try.c --seed {seed}")))[0], 7);
    }
}

/// Cutting the long input never gives the short one: a value has to change too.
#[test]
fn a_short_failure_is_found_from_the_pieces_of_a_long_one() {
    needs!("gcc");
    let fails = "v[1] == 700000 && (v[0] >= 25 ? v[2] == v[1] : v[0] > 1 && v[2] == v[1] + 1)";
    let task = declaring("n\na[n]", r#""1 <= n <= 30", "0 <= a <= 1e6""#, "n=max a=700000", fails);
    assert_eq!(numbers(&caught(&task, "try.c --seed 1")), [2, 700_000, 700_001]);
}
