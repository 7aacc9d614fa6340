//! The best run that ends here is this number, alone or after the best run before it.

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let a: Vec<i64> = text.split_whitespace().skip(1).map(|word| word.parse().unwrap()).collect();
    let (mut best, mut here) = (a[0], 0);
    for value in a {
        here = value.max(here + value);
        best = here.max(best);
    }
    println!("{best}");
}
