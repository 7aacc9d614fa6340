//! The tests that the statement gives by a formula.

use crate::families::Family;
use crate::input::Input;

pub fn test(family: Family) -> Option<Input> {
    match family {
        Family::Second => Some(by_formula(6, 10, |meter| meter + 1, |_| 0, |_, place| place)),
        Family::Third => Some(by_formula(150_000, 2, |_| 1, |meter| 2 * meter, |month, place| month * place)),
        Family::Fourth => {
            Some(by_formula(150_000, 2, |meter| meter, |_| 0, |month, place| 30 * month + place % 17 + 1))
        }
        _ => None,
    }
}

fn by_formula(
    n: u32,
    m: u32,
    cost: fn(u32) -> u32,
    start: fn(u32) -> u32,
    reading: fn(u32, u32) -> u32,
) -> Input {
    let months = (1..=m).map(|month| (1..=n).map(|place| reading(month, place)).collect());
    Input {
        costs: (1..=n).map(cost).collect(),
        layers: [(1..=n).map(start).collect()].into_iter().chain(months).collect(),
    }
}
