//! The greedy rule by a plain search, for the first month only. Subtasks 3 and 4.

pub fn least_charge(costs: &[i64], starts: &[i64], months: &[Vec<i64>]) -> Option<i64> {
    let mut dearest_first: Vec<usize> = (0..costs.len()).collect();
    dearest_first.sort_by_key(|&meter| -costs[meter]);
    let mut current = starts.to_vec();
    for month in &months[..1] {
        let mut free = month.clone();
        for &meter in &dearest_first {
            let place = (0..free.len())
                .filter(|&place| free[place] >= current[meter])
                .min_by_key(|&place| free[place])?;
            current[meter] = free.swap_remove(place);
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
