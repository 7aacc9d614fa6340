mod solution;

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let a: Vec<u32> = text.split_whitespace().skip(1).map(|word| word.parse().unwrap()).collect();
    println!("{}", solution::inversions(&a));
}
