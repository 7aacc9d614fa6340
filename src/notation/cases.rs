//! Files that hold many cases: packs inputs of one case each into few of them.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::expr::{Comparison, Expr, Total};
use super::index::{AtomId, ROOT, VarId};
use super::model::{Form, FormatPart, Notation, ValueKind};
use super::validate::Facts;
use crate::ids::Scope;

/// Where a format has its number of cases, and what limits the cases of one file.
pub struct CaseLayout<'a> {
    notation: &'a Notation,
    scope: Scope,
    /// The variable that holds the number of cases.
    pub(super) count: VarId,
    /// How many lines come before the first case.
    head_lines: usize,
    /// The index of the count among the words of those lines.
    count_word: usize,
    /// The bounds on the count and on sums over the cases.
    capacities: Vec<Capacity>,
}

struct Capacity {
    atom: AtomId,
    /// The side of the comparison that has the count or the sum.
    side: usize,
    most: i128,
}

/// A valid input of one case.
#[derive(Clone)]
pub struct SingleCase {
    pub input: Vec<u8>,
    /// How much of each capacity it takes.
    weights: Vec<i128>,
}

pub struct PackedFile {
    pub input: Vec<u8>,
    pub cases: usize,
}

/// The indices of the cases in one file, and how much of each capacity they take.
#[derive(Clone)]
struct Bin {
    cases: Vec<usize>,
    loads: Vec<i128>,
}

impl Notation {
    /// None unless the format is some lines of single values and then `t times:`, and `t` may be 1 and more.
    pub fn case_layout(&self, scope: Scope) -> Option<CaseLayout<'_>> {
        let (FormatPart::Repeat { axis, .. }, head) = self.body.split_last()? else { return None };
        let count = self.axes[*axis].length.as_var().filter(|_| self.axes[*axis].is_cases)?;
        let mut words = Vec::new();
        for part in head {
            let FormatPart::Line(line) = part else { return None };
            words.extend(&self.items[line.clone()]);
        }
        let count_word = words.iter().position(|item| item.vars() == [count])?;
        let is_one_word = |form: &Form| match form {
            Form::Literal(_) => true,
            Form::Value(var) => self.vars[*var].kind != ValueKind::Text,
            Form::Row(_) => false,
        };
        let sized = self.axes.iter().filter(|own| own.length.vars().contains(&count));
        let range = self.analysis(scope).vars[count].range;
        if !words.iter().all(|item| is_one_word(&item.form)) || sized.count() > 1 {
            return None;
        }
        let capacity = |atom: AtomId| {
            let expr = &self.atoms[atom].expr;
            let (subject, test, limit) = expr.as_bound().filter(|_| self.atoms[atom].axis == ROOT)?;
            let adds_up = match subject {
                Expr::Total { function: Total::Sum, axis: summed, .. } => summed == axis,
                _ => subject.as_var() == Some(count),
            };
            let side = usize::from(matches!(expr.as_comparison()?.0, Expr::Const(_)));
            let is_upper = matches!(test, Comparison::Less | Comparison::AtMost);
            Some(Capacity { atom, side, most: test.edge(limit).filter(|_| adds_up && is_upper)? })
        };
        let capacities = self.all_atoms(scope).filter_map(capacity).collect();
        let layout =
            CaseLayout { notation: self, scope, count, head_lines: head.len(), count_word, capacities };
        (range.holds(1) && range.high > 1).then_some(layout)
    }
}

impl CaseLayout<'_> {
    /// The name of the number of cases.
    pub fn count_name(&self) -> &str {
        &self.notation.vars[self.count].name
    }

    /// `facts` are those of `input`. None if it has another number of cases than one.
    pub fn single(&self, input: Vec<u8>, facts: &Facts) -> Option<SingleCase> {
        let weight = |own: &Capacity| Some((*facts.closest.get(own.atom)?)?.sides[own.side]);
        let weights = self.capacities.iter().map(weight).collect::<Option<_>>()?;
        let is_single =
            self.split(&input).0.split(u8::is_ascii_whitespace).nth(self.count_word) == Some(b"1");
        is_single.then_some(SingleCase { input, weights })
    }

    /// The lines before the cases, and the cases.
    fn split<'i>(&self, input: &'i [u8]) -> (&'i [u8], &'i [u8]) {
        let end = memchr::memchr_iter(b'\n', input).nth(self.head_lines - 1);
        input.split_at(end.map_or(input.len(), |end| end + 1))
    }

    /// One input with all these cases, under the first one's head. It need not be valid.
    pub fn joined(&self, cases: &[&SingleCase]) -> Vec<u8> {
        let mut input = Vec::new();
        let head = cases.first().map_or(&[][..], |first| self.split(&first.input).0);
        for (index, word) in head.split_inclusive(u8::is_ascii_whitespace).enumerate() {
            if index == self.count_word {
                input.extend(cases.len().to_string().bytes().chain(word.last().copied()));
            } else {
                input.extend(word);
            }
        }
        cases.iter().for_each(|case| input.extend(self.split(&case.input).1));
        input
    }

    /// The cases of each file, in their given order, such that the declaration accepts every file.
    /// Where that takes more than `most_files`, the error is a number of files that it takes at least.
    pub fn deal<'c>(
        &self,
        cases: &'c [SingleCase],
        most_files: usize,
    ) -> Result<Vec<Vec<&'c SingleCase>>, usize> {
        let mut by_head: IndexMap<&[u8], Vec<&SingleCase>> = IndexMap::new();
        cases.iter().for_each(|case| by_head.entry(self.split(&case.input).0).or_default().push(case));
        let least: usize = by_head.values().map(|alike| self.least_files(alike)).sum();
        let mut files = Vec::new();
        for alike in by_head.values().take_while(|_| least <= most_files) {
            let mut counts = self.least_files(alike)..=most_files;
            let bins = counts.find_map(|count| self.fill(alike, count)).ok_or(most_files + 1)?;
            for mut bin in bins.into_iter().filter(|bin| !bin.cases.is_empty()) {
                bin.cases.sort_unstable();
                self.add_valid(&Vec::from_iter(bin.cases.iter().map(|&index| alike[index])), &mut files);
            }
        }
        if least.max(files.len()) > most_files { Err(least.max(files.len())) } else { Ok(files) }
    }

    /// As many of the first cases as one valid file holds.
    pub fn first_file(&self, cases: &[SingleCase]) -> Option<PackedFile> {
        let head = self.split(&cases.first()?.input).0;
        let (mut bin, mut files) = (self.empty_bin(), Vec::new());
        for (index, case) in cases.iter().enumerate() {
            if self.split(&case.input).0 == head && self.has_room(&bin, case) {
                bin.add(index, case);
            }
        }
        self.add_valid(&Vec::from_iter(bin.cases.iter().map(|&index| &cases[index])), &mut files);
        files.first().map(|file| PackedFile { input: self.joined(file), cases: file.len() })
    }

    /// A constraint may tie the cases together in a way that no capacity shows. Their file is then halved.
    fn add_valid<'c>(&self, cases: &[&'c SingleCase], files: &mut Vec<Vec<&'c SingleCase>>) {
        if cases.len() <= 1 || self.notation.accepts(&self.joined(cases), self.scope) {
            return files.push(cases.to_vec());
        }
        cases.chunks(cases.len().div_ceil(2)).for_each(|half| self.add_valid(half, files));
    }

    fn least_files(&self, cases: &[&SingleCase]) -> usize {
        let needed =
            self.capacities.iter().enumerate().filter(|(_, own)| own.most > 0).map(|(index, own)| {
                let total =
                    cases.iter().fold(0, |total: i128, case| total.saturating_add(case.weights[index]));
                (total.max(0) as u128).div_ceil(own.most as u128) as usize
            });
        needed.max().unwrap_or(1).max(1)
    }

    fn empty_bin(&self) -> Bin {
        Bin { cases: Vec::new(), loads: vec![0; self.capacities.len()] }
    }

    fn has_room(&self, bin: &Bin, case: &SingleCase) -> bool {
        let mut each = self.capacities.iter().zip(&bin.loads).zip(&case.weights);
        each.all(|((capacity, load), weight)| load.saturating_add(*weight) <= capacity.most)
    }

    /// The heaviest cases go first. Filling one bin after another suits a single tight sum, and dealing them in turn
    /// suits a count and a sum that are both tight.
    fn fill(&self, cases: &[&SingleCase], count: usize) -> Option<Vec<Bin>> {
        let mut order: Vec<usize> = (0..cases.len()).collect();
        order.sort_by_key(|&index| Reverse(&cases[index].weights));
        [false, true].into_iter().find_map(|in_turn| {
            let mut bins = vec![self.empty_bin(); count];
            for (turn, &index) in order.iter().enumerate() {
                let start = if in_turn { turn % count } else { 0 };
                let bin =
                    (start..count).chain(0..start).find(|&bin| self.has_room(&bins[bin], cases[index]))?;
                bins[bin].add(index, cases[index]);
            }
            Some(bins)
        })
    }
}

impl Bin {
    fn add(&mut self, index: usize, case: &SingleCase) {
        self.cases.push(index);
        self.loads
            .iter_mut()
            .zip(&case.weights)
            .for_each(|(load, weight)| *load = load.saturating_add(*weight));
    }
}
