//! Too slow: tries every run.

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let a: Vec<i64> = text.split_whitespace().skip(1).map(|word| word.parse().unwrap()).collect();
    let mut best = a[0];
    for first in 0..a.len() {
        let mut sum = 0;
        for value in &a[first..] {
            sum += value;
            best = best.max(sum);
        }
    }
    println!("{best}");
}
