//! Overflow: packs the price and the index into one key, with 17 bits for the index.

use std::collections::BTreeMap;

pub fn least_charge(costs: &[i64], starts: &[i64], months: &[Vec<i64>]) -> Option<i64> {
    let mut keys: Vec<i64> = costs.iter().zip(0..).map(|(cost, meter)| cost << 17 | meter).collect();
    keys.sort_unstable();
    let dearest_first: Vec<usize> = keys.iter().rev().map(|key| (key & 0x1ffff) as usize).collect();
    let mut current = starts.to_vec();
    for month in months {
        let mut free: BTreeMap<i64, u32> = BTreeMap::new();
        for &reading in month {
            *free.entry(reading).or_insert(0) += 1;
        }
        for &meter in &dearest_first {
            let (&reading, copies) = free.range_mut(current[meter]..).next()?;
            *copies -= 1;
            if *copies == 0 {
                free.remove(&reading);
            }
            current[meter] = reading;
        }
    }
    Some((0..costs.len()).map(|meter| costs[meter] * (current[meter] - starts[meter])).sum())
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
