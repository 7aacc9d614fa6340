//! When all meters start at 0, the dearest can keep the least reading in every month. Subtask 1.

pub fn least_charge(costs: &[i64], starts: &[i64], months: &[Vec<i64>]) -> Option<i64> {
    let mut previous = vec![0; starts.len()];
    for month in months {
        let mut readings = month.clone();
        readings.sort_unstable();
        if previous.iter().zip(&readings).any(|(old, new)| old > new) {
            return None;
        }
        previous = readings;
    }
    let mut prices = costs.to_vec();
    prices.sort_unstable();
    Some(prices.iter().rev().zip(&previous).map(|(price, reading)| price * reading).sum())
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
