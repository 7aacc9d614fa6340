//! Shrinking keeps an input's structure valid.

use crate::support::hunting::shrinking::declaring;
use crate::support::hunting::{caught, numbers};

#[test]
fn a_permutation_stays_one() {
    needs!("gcc");
    let falls_thrice = "i > 3 && v[i - 3] > v[i - 2] && v[i - 2] > v[i - 1] && v[i - 1] > v[i]";
    let task = declaring("n\np[n]", r#""1 <= n <= 200", "permutation(p)""#, "n=max", falls_thrice);
    for seed in 1..=3 {
        assert_eq!(numbers(&caught(&task, &format!("try.c --seed {seed}"))), [4, 4, 3, 2, 1]);
    }
}

#[test]
fn cases_that_do_not_matter_are_cut() {
    needs!("gcc");
    let limits = r#""1 <= t <= 20", "n >= 1", "sum(n) <= 90", "0 <= a <= 1000""#;
    let task = declaring("t\nt times:\n  n\n  a[n]", limits, "t=max", "v[i] >= 100");
    for seed in 1..=3 {
        assert_eq!(numbers(&caught(&task, &format!("try.c --seed {seed}"))), [1, 1, 100]);
    }
}
