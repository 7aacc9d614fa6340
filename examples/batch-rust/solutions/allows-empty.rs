//! Wrong: when all numbers are negative, it takes the empty run.

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let a: Vec<i64> = text.split_whitespace().skip(1).map(|word| word.parse().unwrap()).collect();
    let (mut best, mut here) = (0, 0);
    for value in a {
        here = value.max(here + value);
        best = here.max(best);
    }
    println!("{best}");
}
