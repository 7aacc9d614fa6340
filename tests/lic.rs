//! Holds LIC's reference to the search that follows the statement directly.

// Each is a whole program, whose `main` is not used here.
#[allow(dead_code)]
#[path = "../solutions/partial/exhaustive.rs"]
mod exhaustive;
#[allow(dead_code)]
#[path = "../solutions/greedy.rs"]
mod reference;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[test]
fn the_reference_agrees_with_the_exhaustive_search() {
    let mut random = ChaCha8Rng::seed_from_u64(31);
    let mut below = |bound: i64| (random.next_u64() % bound as u64) as i64;
    let (mut possible, mut impossible) = (0, 0);
    for _ in 0..10_000 {
        let (n, m, step) = (1 + below(5), 1 + below(4), [2, 6, 200_000][below(3) as usize]);
        let costs: Vec<i64> = (0..n).map(|_| 1 + below(step)).collect();
        let starts: Vec<i64> = (0..n).map(|_| below(step)).collect();
        // Hidden rising histories, since uniform inputs are nearly all impossible; now and then one falls.
        let mut current = starts.clone();
        let month = |_| {
            current.iter_mut().for_each(|reading| {
                *reading = if below(12) == 0 { below(*reading + 1) } else { *reading + below(step) }
            });
            current.rotate_left(below(n) as usize);
            current.clone()
        };
        let months: Vec<Vec<i64>> = (0..m).map(month).collect();
        let expected = exhaustive::least_charge(&costs, &starts, &months);
        assert_eq!(
            reference::least_charge(&costs, &starts, &months),
            expected,
            "{costs:?} {starts:?} {months:?}"
        );
        *if expected.is_some() { &mut possible } else { &mut impossible } += 1;
    }
    assert!(possible > 2000 && impossible > 1000, "{possible} possible and {impossible} impossible");
}
