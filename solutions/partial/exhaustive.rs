//! Tries every way to hand out every month's readings, as the statement says. Subtask 2.

use std::collections::HashSet;

/// Gives the readings from `meter` on to the meters in every order, and notes those that never fall.
fn hand_out(before: &[i64], readings: &mut [i64], meter: usize, reached: &mut HashSet<Vec<i64>>) {
    if meter == readings.len() {
        reached.insert(readings.to_vec());
        return;
    }
    for other in meter..readings.len() {
        readings.swap(meter, other);
        if readings[meter] >= before[meter] {
            hand_out(before, readings, meter + 1, reached);
        }
        readings.swap(meter, other);
    }
}

pub fn least_charge(costs: &[i64], starts: &[i64], months: &[Vec<i64>]) -> Option<i64> {
    let mut states = HashSet::from([starts.to_vec()]);
    for month in months {
        let mut reached = HashSet::new();
        for state in &states {
            hand_out(state, &mut month.clone(), 0, &mut reached);
        }
        states = reached;
    }
    let charge =
        |last: &Vec<i64>| (0..costs.len()).map(|meter| costs[meter] * (last[meter] - starts[meter])).sum();
    states.iter().map(charge).min()
}

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut numbers = text.split_ascii_whitespace().map(|word| word.parse::<i64>().unwrap());
    let mut row = |length: i64| numbers.by_ref().take(length as usize).collect::<Vec<i64>>();
    let sizes = row(2);
    let (costs, starts) = (row(sizes[0]), row(sizes[0]));
    let months: Vec<Vec<i64>> = (0..sizes[1]).map(|_| row(sizes[0])).collect();
    match least_charge(&costs, &starts, &months) {
        Some(charge) => println!("{charge}"),
        None => println!("NIE"),
    }
}
