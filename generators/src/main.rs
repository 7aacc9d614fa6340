//! Inputs for LIC. Uniformly random ones are nearly all impossible, so every family builds a possible
//! input from hidden histories, and `--break` then makes it impossible in exactly one place.

mod breaking;
mod costs;
mod families;
mod input;
mod statement;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{value_parser, Parser};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use breaking::Place;
use costs::Costs;
use families::Family;
use input::{Input, Order, LARGEST};

#[derive(Parser)]
#[command(name = "gen", about = "Prints an input for the task LIC")]
pub struct Options {
    family: Family,
    /// The number of meters
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    n: u32,
    /// The number of months
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    m: u32,
    /// Every meter starts at 0
    #[arg(long)]
    zero_start: bool,
    /// The largest reading
    #[arg(long, default_value_t = LARGEST, value_parser = value_parser!(u32).range(1..=i64::from(LARGEST)))]
    max: u32,
    /// Round readings to this many values, the least and the largest among them
    #[arg(long, value_parser = value_parser!(u32).range(2..))]
    values: Option<u32>,
    #[arg(long, default_value = "random")]
    costs: Costs,
    /// How each line is ordered
    #[arg(long, default_value = "shuffled")]
    order: Order,
    /// Make one reading of this month too low by one
    #[arg(long = "break")]
    broken_month: Option<Place>,
    /// Which of that month's readings, from the least to the largest
    #[arg(long, default_value = "middle")]
    rank: Place,
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

fn generate(options: &Options) -> Result<Input, &'static str> {
    if let Some(input) = statement::test(options.family) {
        return Ok(input);
    }
    let mut random = ChaCha8Rng::seed_from_u64(options.seed);
    let mut layers = families::layers(options, &mut random);
    if let Some(month) = options.broken_month {
        breaking::break_one(&mut layers, month, options.rank)
            .ok_or("no reading can be lowered: all are 0")?;
    }
    let costs = costs::draw(options.costs, options.n, &mut random);
    Ok(Input::arranged(costs, layers, options.order, &mut random))
}

fn main() -> ExitCode {
    let written = generate(&Options::parse()).map_err(io::Error::other).and_then(|input| {
        let mut out = BufWriter::new(io::stdout().lock());
        input.write(&mut out).and_then(|()| out.flush())
    });
    written.inspect_err(|error| eprintln!("gen: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn input(command: &str) -> Input {
        generate(&Options::parse_from(command.split(' '))).unwrap()
    }

    fn falls(input: &Input) -> usize {
        let mut layers = input.layers.clone();
        layers.iter_mut().for_each(|layer| layer.sort_unstable());
        layers
            .windows(2)
            .map(|pair| pair[0].iter().zip(&pair[1]).filter(|(old, new)| old > new).count())
            .sum()
    }

    #[test]
    fn every_family_is_possible_until_it_is_broken_in_one_place() {
        for family in ["rising", "creeping", "chain", "convoy", "apart", "still", "steep", "full"] {
            for seed in 0..30 {
                let command = format!("gen {family} --n {} --m {} --seed {seed}", 2 + seed % 7, 2 + seed % 3);
                assert_eq!(falls(&input(&command)), 0, "{command}");
                assert_eq!(falls(&input(&format!("{command} --values 4 --zero-start"))), 0, "{command}");
                for place in ["first", "second", "middle", "second-last", "last"] {
                    assert_eq!(
                        falls(&input(&format!("{command} --break {place} --rank {place}"))),
                        1,
                        "{command}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_seed_gives_the_same_bytes_everywhere() {
        let mut bytes = Vec::new();
        input("gen rising --n 3 --m 1 --max 99 --seed 7").write(&mut bytes).unwrap();
        assert_eq!(String::from_utf8(bytes).unwrap(), "3 1\n726742 36106 71165\n16 14 27\n18 70 15\n");
    }
}
