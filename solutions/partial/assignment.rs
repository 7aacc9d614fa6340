//! One month is an assignment problem, solved by the Hungarian method in O(n^3). Subtask 3.

const FORBIDDEN: i64 = 1 << 50;

pub fn least_charge(costs: &[i64], starts: &[i64], months: &[Vec<i64>]) -> Option<i64> {
    let (n, readings) = (costs.len(), &months[0]);
    let charge = |meter: usize, place: usize| match readings[place] - starts[meter] {
        used @ 0.. => costs[meter] * used,
        _ => FORBIDDEN,
    };
    // Place `n` is where the new meter waits while a path of exchanges is sought for it.
    let (mut meter_price, mut place_price, mut owner) = (vec![0; n], vec![0; n + 1], vec![None; n + 1]);
    for newcomer in 0..n {
        owner[n] = Some(newcomer);
        let (mut slack, mut came_from, mut is_seen, mut at) =
            (vec![i64::MAX; n], vec![n; n], vec![false; n + 1], n);
        while let Some(meter) = owner[at] {
            is_seen[at] = true;
            for place in (0..n).filter(|&place| !is_seen[place]) {
                let reduced = charge(meter, place) - meter_price[meter] - place_price[place];
                if reduced < slack[place] {
                    (slack[place], came_from[place]) = (reduced, at);
                }
            }
            at = (0..n).filter(|&place| !is_seen[place]).min_by_key(|&place| slack[place])?;
            let least = slack[at];
            for place in 0..=n {
                match owner[place].filter(|_| is_seen[place]) {
                    Some(meter) => {
                        (meter_price[meter], place_price[place]) =
                            (meter_price[meter] + least, place_price[place] - least)
                    }
                    None => slack[place] -= least,
                }
            }
        }
        while at != n {
            owner[at] = owner[came_from[at]];
            at = came_from[at];
        }
    }
    (0..n).map(|place| Some(charge(owner[place]?, place)).filter(|&charge| charge < FORBIDDEN)).sum()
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
