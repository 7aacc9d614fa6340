//! Shapes from number theory, and keys that collide in hash tables.

use std::cell::RefCell;
use std::collections::HashMap;
use std::iter::successors;

use super::{ShapeInput, Shaped};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum NumberKind {
    Primes,
    Semiprimes,
    Squares,
    PrimeSquares,
    Powers,
    NearPowers,
    Composite,
    Pseudoprimes,
    Fibonacci,
    Multiples,
    HashTable,
    HashDict,
}

pub const NAMES: [(&str, NumberKind); 12] = [
    ("primes", NumberKind::Primes),
    ("semiprimes", NumberKind::Semiprimes),
    ("squares", NumberKind::Squares),
    ("prime-squares", NumberKind::PrimeSquares),
    ("powers", NumberKind::Powers),
    ("near-powers", NumberKind::NearPowers),
    ("composite", NumberKind::Composite),
    ("pseudoprimes", NumberKind::Pseudoprimes),
    ("fibonacci", NumberKind::Fibonacci),
    ("multiples", NumberKind::Multiples),
    ("hash-table", NumberKind::HashTable),
    ("hash-dict", NumberKind::HashDict),
];

/// The sizes that a growing `unordered_map` takes in libstdc++.
const BUCKET_COUNTS: [i128; 18] = [
    13, 29, 59, 127, 257, 541, 1109, 2357, 5087, 10_273, 20_753, 42_043, 85_229, 172_933, 351_061, 712_697,
    1_447_153, 2_938_679,
];
const SMALL_PRIMES: [i128; 16] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];
/// The least that pass Miller and Rabin's test for the first 1, 2, 3, 4, 5, 6, 7 and 9 primes (OEIS A014233).
const STRONG_PSEUDOPRIMES: [i128; 8] = [
    2047,
    1_373_653,
    25_326_001,
    3_215_031_751,
    2_152_302_898_747,
    3_474_749_660_383,
    341_550_071_728_321,
    3_825_123_056_546_413_051,
];
/// Testing for primes is slow, so a long array repeats so many.
const MOST_PRIMES: usize = 4096;
const MOST_COMPOSITE: usize = 16;

/// The nearest below a random place between `low` and `high`, or else above it.
fn prime_between(low: i128, high: i128, canvas: &mut ShapeInput) -> Option<i128> {
    let (low, high) = (low.max(2), high.min(u64::MAX.into()));
    let start = (low <= high).then(|| canvas.rng.between(low, high))?;
    (low..=start).rev().chain(start..=high).find(|&number| primal_check::miller_rabin(number as u64))
}

/// Each product of falling powers of the first primes, with its number of divisors.
fn smooth_numbers(most: i128, found: &mut Vec<(i128, i128)>, at: (i128, i128), primes: &[i128], top: i128) {
    found.push(at);
    let Some((prime, rest)) = primes.split_first() else { return };
    let (divisors, mut number) = (at.0, at.1);
    for exponent in 1..=top {
        number *= prime;
        if number > most {
            break;
        }
        smooth_numbers(most, found, (divisors * (exponent + 1), number), rest, exponent);
    }
}

impl NumberKind {
    pub fn fill(self, values: &mut [i128], canvas: &mut ShapeInput) -> Shaped {
        let mut members = self.members(values.len(), canvas);
        members.retain(|&member| canvas.range.holds(member));
        if members.is_empty() {
            return Err("its range has no such number");
        }
        if matches!(self, NumberKind::HashTable | NumberKind::HashDict | NumberKind::Pseudoprimes) {
            values.iter_mut().zip(members.iter().cycle()).for_each(|(value, &key)| *value = key);
        } else {
            values.fill_with(|| members[canvas.rng.below(members.len())]);
        }
        Ok(())
    }

    /// For a list that takes a long search, and that each case of a file asks for again.
    fn remembered(self, low: i128, high: i128, search: impl FnOnce() -> Vec<i128>) -> Vec<i128> {
        const MOST_LISTS: usize = 16;
        thread_local! {
            static LISTS: RefCell<HashMap<(u8, i128, i128), Vec<i128>>> = RefCell::default();
        }
        LISTS.with_borrow_mut(|lists| {
            if lists.len() > MOST_LISTS {
                lists.clear();
            }
            lists.entry((self as u8, low, high)).or_insert_with(search).clone()
        })
    }

    /// Some may lie outside the range.
    fn members(self, count: usize, canvas: &mut ShapeInput) -> Vec<i128> {
        let (low, high) = (canvas.range.low, canvas.range.high);
        let (least_root, root) = ((low.max(1) - 1).isqrt() + 1, high.max(0).isqrt());
        let some = 0..count.min(MOST_PRIMES);
        let base = canvas.amount.unwrap_or(2).max(2);
        let powers =
            successors(Some(1i128), |power| power.checked_mul(base)).take_while(|&power| power <= high + 1);
        match self {
            NumberKind::Primes => some.map_while(|_| prime_between(low, high, canvas)).collect(),
            NumberKind::Semiprimes => some
                .filter_map(|_| {
                    let first = prime_between(root / 2, root, canvas)?;
                    Some(first * prime_between((low + first - 1) / first, high / first, canvas)?)
                })
                .collect(),
            NumberKind::Squares => {
                (0..count).map(|_| canvas.rng.between(least_root.min(root), root).pow(2)).collect()
            }
            NumberKind::PrimeSquares => {
                some.map_while(|_| Some(prime_between(least_root, root, canvas)?.pow(2))).collect()
            }
            NumberKind::Powers => powers.collect(),
            NumberKind::NearPowers => powers.flat_map(|power| [power - 1, power, power + 1]).collect(),
            NumberKind::Composite => {
                self.remembered(low, high, || most_composite(low, high)).into_iter().take(count).collect()
            }
            NumberKind::Fibonacci => {
                let neighbours = successors(Some((1i128, 2)), |&(one, next)| Some((next, one + next)));
                neighbours.map(|(number, _)| number).take_while(|&number| number <= high).collect()
            }
            NumberKind::Multiples => {
                let factor = canvas.amount.unwrap_or_else(|| canvas.magnitude(root) + 1).max(1);
                let (first, last) = (-(-low).div_euclid(factor), high.div_euclid(factor));
                (0..count).map(|_| factor * canvas.rng.between(first.min(last), last)).collect()
            }
            NumberKind::Pseudoprimes => self.remembered(low, high, || pseudoprimes(high)),
            NumberKind::HashTable => colliding_keys(count, canvas),
            NumberKind::HashDict => long_probes(count, canvas),
        }
    }
}

/// Those with the most divisors first.
fn most_composite(low: i128, high: i128) -> Vec<i128> {
    let mut found = Vec::new();
    smooth_numbers(high, &mut found, (1, 1), &SMALL_PRIMES, 64);
    // Any multiple has as many divisors, so one that falls short of the range is raised into it.
    let raised = |(_, number): (i128, i128)| number * ((low + number - 1) / number).max(1);
    found.retain(|&entry| raised(entry) <= high);
    found.sort_unstable();
    found.into_iter().rev().take(MOST_COMPOSITE).map(raised).collect()
}

/// The strong ones up to `most`, in turn with Carmichael numbers of Chernick's form; the greatest first.
fn pseudoprimes(most: i128) -> Vec<i128> {
    let factors = (1..).map(|step| [6 * step + 1, 12 * step + 1, 18 * step + 1]);
    let fitting = factors.take_while(|three| three.iter().product::<i128>() <= most);
    let prime = fitting.filter(|three| three.iter().all(|&factor| primal_check::miller_rabin(factor as u64)));
    let mut carmichael: Vec<i128> =
        [561].into_iter().chain(prime.map(|three| three.iter().product())).collect();
    let strong = STRONG_PSEUDOPRIMES.into_iter().rev().filter(|&number| number <= most);
    let mut all: Vec<i128> = strong.flat_map(|number| [Some(number), carmichael.pop()]).flatten().collect();
    all.extend(carmichael.into_iter().rev());
    all
}

/// Enough keys of one bucket that the table grows to the size that they are made for, and no further.
fn colliding_keys(count: usize, canvas: &ShapeInput) -> Vec<i128> {
    let first = canvas.inside(0).min(canvas.range.high - 1).max(canvas.range.low);
    let first = if canvas.range.high - first < first - canvas.range.low { canvas.range.low } else { first };
    let keys = |buckets: i128| ((canvas.range.high - first) / buckets + 1).min(buckets).min(count as i128);
    let reached =
        BUCKET_COUNTS.windows(2).rfind(|sizes| keys(sizes[1]) > sizes[0] && count as i128 > 2 * sizes[0]);
    let buckets = canvas.amount.or(reached.map(|sizes| sizes[1])).unwrap_or(BUCKET_COUNTS[0]).max(1);
    (0..keys(buckets)).map(|index| first + index * buckets).collect()
}

/// CPython's `dict` goes from slot `i` to `5 * i + 1`. The first keys take each slot on the way of the last.
fn long_probes(count: usize, canvas: &ShapeInput) -> Vec<i128> {
    let slots = 1i128 << (3 * count as i128 / 2).min(canvas.range.high - 2).max(8).ilog2();
    let taken = (slots as usize / 3 + 1).min(count - 1);
    let way = successors(Some(6), |slot| Some((5 * slot + 1) % slots));
    let mut keys: Vec<i128> = [slots + 1].into_iter().chain(way).take(taken).collect();
    keys.resize(count, 1);
    keys
}
