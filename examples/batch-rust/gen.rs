//! Prints COUNT numbers from LEAST to LARGEST.

fn main() {
    let arguments: Vec<i64> = std::env::args().skip(1).map(|word| word.parse().expect("a number")).collect();
    let [count, least, largest, seed] = arguments[..] else { panic!("usage: gen COUNT LEAST LARGEST SEED") };
    let mut state = seed as u128;
    let mut draw = |_| {
        state = state.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645).wrapping_add(1);
        (least + ((state >> 64) % (largest - least + 1) as u128) as i64).to_string()
    };
    println!("{count}\n{}", (0..count).map(&mut draw).collect::<Vec<_>>().join(" "));
}
