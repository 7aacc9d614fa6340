//! Makes a laid-out array meet what only the whole of it can: brackets, a number of values, a product, a region.

use std::collections::{BTreeMap, VecDeque};

use super::layout::Domain;
use super::sampler::{DeadEnd, Sampler};
use super::shapes::distinct_values;
use crate::notation::expr::Expr;
use crate::notation::functions::BRACKETS;
use crate::notation::index::VarId;
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::pattern;
use crate::notation::rng::SeededRng;

/// A product that must be met exactly is split into its primes up to this, and what is left.
const GREATEST_TRIED_FACTOR: i128 = 1_000_000;

impl Sampler<'_> {
    pub(super) fn whole_values(
        &mut self,
        var: VarId,
        domain: &Domain,
        rows: usize,
        width: usize,
    ) -> Result<Vec<i128>, DeadEnd> {
        let demands = &self.analysis.vars[var];
        if demands.is_balanced {
            // The shapes say where a bracket opens and where one closes.
            let mut values = self.shaped_values(var, &Domain::of_members(vec![0, 1]), rows, width)?;
            let letters = domain.members.clone().unwrap_or(BRACKETS[0].map(i128::from).to_vec());
            values.chunks_mut(width.max(1)).for_each(|row| balance(row, &letters, &mut self.solver.rng));
            return Ok(values);
        }
        let mut values = self.shaped_values(var, domain, rows, width)?;
        if !demands.different.is_empty() || !demands.product.is_empty() {
            let [different, product] =
                [&demands.different, &demands.product].map(|limits| self.solver.allowed_by(limits));
            for row in values.chunks_mut(width.max(1)) {
                limit_product(row, product, domain.range, &mut self.solver.rng);
                limit_different(row, different, domain, &mut self.solver.rng);
                demands.order.into_iter().for_each(|sign| row.sort_unstable_by_key(|value| value * sign));
            }
        }
        Ok(values)
    }

    /// Changes some of a word's letters until it has as many of each set as it may.
    pub(super) fn limit_letters(&mut self, var: VarId, word: &mut [u8]) {
        let counts = &self.analysis.vars[var].letter_counts;
        for (turn, (letters, limits)) in counts.iter().enumerate() {
            let (count, allowed) = (letters.count_in(word) as i128, self.solver.allowed_by(limits));
            let wanted = count.min(allowed.high).max(allowed.low);
            // The letters of an earlier set have their number already.
            let is_free = |letter: u8| counts[..turn].iter().all(|(earlier, _)| !earlier.has(letter));
            let is_surplus = |letter: u8| letters.has(letter) == (count > wanted);
            let alphabet =
                self.plan.patterns[var].iter().flat_map(pattern::alphabet).map(|letter| letter as u8);
            let others = Vec::from_iter(alphabet.filter(|&letter| is_free(letter) && !is_surplus(letter)));
            let mut places = shuffled_places(word.len(), &mut self.solver.rng);
            places.retain(|&place| is_free(word[place]) && is_surplus(word[place]));
            for place in places.into_iter().take(count.abs_diff(wanted) as usize) {
                word[place] = self.solver.rng.pick(&others).copied().unwrap_or(word[place]);
            }
        }
    }

    /// Gives each cell of a grid with regions a letter that its place allows, as on a border of walls. Says for each
    /// whether its place rules out any letter.
    pub(super) fn settle_cells(
        &mut self,
        var: VarId,
        cells: &mut [i128],
        width: usize,
        domain: &Domain,
    ) -> Vec<bool> {
        let (axis, demands) = (self.notation.vars[var].axis, &self.analysis.vars[var]);
        let mut of_places = demands.coupled.clone();
        of_places.retain(|&index| {
            self.analysis.conditions[index]
                .expr
                .any(&|part| matches!(part, Expr::At { .. } | Expr::Position(_)))
        });
        let Some(letters) =
            domain.members.as_ref().filter(|_| !demands.regions.is_empty() && !of_places.is_empty())
        else {
            return Vec::new();
        };
        let (lines, before) = (self.notation.axes[axis].parent, self.solver.evaluator.cursor.clone());
        let settle = |(index, cell): (usize, &mut i128)| {
            let (evaluator, line) = (&mut self.solver.evaluator, before[lines] + index / width);
            (evaluator.cursor[lines], evaluator.cursor[axis]) =
                (line, evaluator.data.spans[axis].record(line, width).start + index % width);
            let is_allowed =
                |&letter: &i128| self.solver.narrowed(var, Interval::point(letter), &of_places).is_some();
            let allowed = Vec::from_iter(letters.iter().copied().filter(is_allowed));
            *cell = if allowed.contains(cell) { *cell } else { allowed.last().copied().unwrap_or(*cell) };
            allowed.len() < letters.len()
        };
        let is_fixed = cells.iter_mut().enumerate().map(settle).collect();
        self.solver.evaluator.cursor = before;
        is_fixed
    }

    /// Opens the fewest cells on the way from each part of a region to its first cell. `is_fixed` may be empty.
    pub(super) fn connect_regions(
        &self,
        var: VarId,
        cells: &mut [i128],
        width: usize,
        domain: &Domain,
        is_fixed: &[bool],
    ) {
        for letters in &self.analysis.vars[var].regions {
            let is_open = |letter: i128| letters.has(letter);
            let usual =
                domain.members.clone().unwrap_or_else(|| (domain.range.low..=domain.range.high).collect());
            let Some((open, first)) = usual
                .into_iter()
                .rfind(|&letter| is_open(letter))
                .zip(cells.iter().position(|&cell| is_open(cell)))
            else {
                continue;
            };
            let (mut came_from, mut waiting) = (vec![usize::MAX; cells.len()], VecDeque::from([first]));
            came_from[first] = first;
            while let Some(cell) = waiting.pop_front() {
                let beside = [
                    (cell % width > 0).then(|| cell - 1),
                    ((cell + 1) % width > 0).then_some(cell + 1),
                    cell.checked_sub(width),
                    Some(cell + width),
                ];
                for next in beside.into_iter().flatten() {
                    if came_from.get(next) != Some(&usize::MAX) {
                        continue;
                    }
                    came_from[next] = cell;
                    if !is_open(cells[next]) {
                        waiting.extend((is_fixed.get(next) != Some(&true)).then_some(next));
                        continue;
                    }
                    waiting.push_front(next);
                    let mut wall = cell;
                    while !is_open(cells[wall]) {
                        (cells[wall], wall) = (open, came_from[wall]);
                    }
                }
            }
        }
    }
}

/// `row` has 0 where a bracket is to open and 1 where one is to close, which is kept as far as the balance allows.
fn balance(row: &mut [i128], letters: &[i128], rng: &mut SeededRng) {
    let pairs = Vec::from_iter(
        BRACKETS
            .iter()
            .map(|pair| pair.map(i128::from))
            .filter(|pair| pair.iter().all(|own| letters.contains(own))),
    );
    let others = Vec::from_iter(
        letters.iter().copied().filter(|&letter| !BRACKETS.as_flattened().contains(&(letter as u8))),
    );
    let (mut open, count) = (Vec::new(), row.len());
    for (place, value) in row.iter_mut().enumerate() {
        let spare = (count - place).saturating_sub(open.len());
        let is_other = !others.is_empty()
            && spare > 0
            && (pairs.is_empty() || (spare == 1 && open.is_empty()) || rng.one_in(3));
        let opens = open.is_empty() || (*value == 0 && spare > 1);
        *value = match rng.pick(&pairs) {
            _ if is_other => others[rng.below(others.len())],
            Some(&[opening, closing]) if opens => {
                open.push(closing);
                opening
            }
            _ => open.pop().unwrap_or(letters[0]),
        };
    }
}

/// Too many values merge with their neighbours in size. Where there are too few, repeats give way to new ones.
fn limit_different(row: &mut [i128], allowed: Interval, domain: &Domain, rng: &mut SeededRng) {
    let mut copies: BTreeMap<i128, usize> = BTreeMap::new();
    row.iter().for_each(|&value| *copies.entry(value).or_default() += 1);
    let (values, count) = (Vec::from_iter(copies.keys().copied()), copies.len() as i128);
    if (1..count).contains(&allowed.high) {
        let merged = |rank: i128| values[(rank * allowed.high / count * count / allowed.high) as usize];
        row.iter_mut()
            .for_each(|value| *value = merged(values.partition_point(|other| other < value) as i128));
    } else if count < allowed.low && allowed.low <= domain.range.count().min(row.len() as i128) {
        let offered = distinct_values(allowed.low as usize, domain.range, rng).into_iter();
        let offered =
            offered.map(|index| domain.members.as_ref().map_or(index, |members| members[index as usize]));
        let mut unused: Vec<i128> = offered
            .filter(|value| !copies.contains_key(value))
            .take((allowed.low - count) as usize)
            .collect();
        for place in shuffled_places(row.len(), rng) {
            if let Some(own) = copies.get_mut(&row[place]).filter(|own| **own > 1)
                && let Some(new) = unused.pop()
            {
                (*own, row[place]) = (*own - 1, new);
            }
        }
    }
}

fn shuffled_places(count: usize, rng: &mut SeededRng) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    rng.shuffle(&mut places);
    places
}

/// Brings values nearer to 1 or -1 until their product's size is within what is allowed.
fn limit_product(row: &mut [i128], allowed: Interval, range: Interval, rng: &mut SeededRng) {
    let (floor, most) = (range.abs().low.max(1), allowed.high);
    let size = row.iter().fold(1i128, |product, value| product.saturating_mul(value.abs()));
    if !(1..ENDLESS).contains(&most) || (size <= most && allowed.low < most) {
        return;
    }
    if allowed.low == most {
        return spread_factors(row, most, range, rng);
    }
    let mut left = row.iter().fold(most, |left, _| left / floor).max(1);
    for (turn, place) in shuffled_places(row.len(), rng).into_iter().enumerate() {
        // The last takes all that is left, and each of the others a random number of its bits.
        let share = if turn + 1 == row.len() { left } else { left >> rng.below(left.ilog2() as usize + 1) };
        let size = row[place].abs().min(floor.saturating_mul(share));
        (row[place], left) = (row[place].signum() * size, left * floor / size.max(floor));
    }
}

fn spread_factors(row: &mut [i128], mut product: i128, range: Interval, rng: &mut SeededRng) {
    let mut factors = Vec::new();
    for prime in 2..=GREATEST_TRIED_FACTOR.min(product.isqrt()) {
        while product % prime == 0 {
            factors.push(prime);
            product /= prime;
        }
    }
    row.fill(1);
    let places = shuffled_places(row.len(), rng);
    for factor in factors.into_iter().chain([product]).rev() {
        let lacking = places.iter().filter(|&&place| row[place] < range.low);
        let roomy = places.iter().cycle().skip(rng.below(places.len())).take(places.len());
        if let Some(&place) = lacking.chain(roomy).find(|&&place| row[place] * factor <= range.high) {
            row[place] *= factor;
        }
    }
}
