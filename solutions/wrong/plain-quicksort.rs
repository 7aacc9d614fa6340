//! Too slow: its own quicksort takes the last element as the pivot.

use std::collections::BTreeMap;

fn sort_by_price(meters: &mut [usize], costs: &[i64]) {
    let Some(&pivot) = meters.last() else { return };
    let mut dearer = 0;
    for place in 0..meters.len() - 1 {
        if costs[meters[place]] > costs[pivot] {
            meters.swap(dearer, place);
            dearer += 1;
        }
    }
    meters.swap(dearer, meters.len() - 1);
    sort_by_price(&mut meters[..dearer], costs);
    sort_by_price(&mut meters[dearer + 1..], costs);
}

pub fn least_charge(costs: &[i64], starts: &[i64], months: &[Vec<i64>]) -> Option<i64> {
    let mut dearest_first: Vec<usize> = (0..costs.len()).collect();
    sort_by_price(&mut dearest_first, costs);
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
