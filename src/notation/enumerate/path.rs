//! Writes the input that one path of decisions leads to.

use std::collections::BTreeSet;

use crate::diagnostic::Diagnostic;
use crate::ids::Scope;
use crate::notation::analyse::RangeSolver;
use crate::notation::analysis::Analysis;
use crate::notation::data::Data;
use crate::notation::eval::Evaluator;
use crate::notation::expr::{Expr, Unary};
use crate::notation::functions::Structure;
use crate::notation::index::{AxisId, VarId};
use crate::notation::interval::{ENDLESS, Interval};
use crate::notation::model::{FormatPart, Item, Line, Notation, ValueKind};
use crate::notation::pattern;
use crate::notation::rng::SeededRng;
use crate::notation::walk::{Visited, Visitor};

const MOST_VALUES: i128 = 10_000;
/// A range of up to so many values is sifted before one is chosen, so that fewer paths end early.
const SIFTED: i128 = 32;

/// Gets the number of a decision and of its options, and gives the index of one. With none, the path is abandoned.
pub type Decide<'a> = dyn FnMut(usize, i128) -> Option<i128> + 'a;

pub enum PathEnd {
    /// No value is left for some variable.
    Blocked,
    Abandoned,
    /// The inputs cannot be listed at all.
    Refused(Diagnostic),
}

/// What all paths share. Each list has an entry for each variable.
pub struct PathRules<'a> {
    notation: &'a Notation,
    analysis: &'a Analysis,
    ranges: Vec<Interval>,
    alphabets: Vec<Vec<u8>>,
    /// What is asked of its array as a whole.
    structures: Vec<Vec<Structure>>,
}

/// The letters that a word may have, and perhaps more.
pub fn alphabet(notation: &Notation, scope: Scope, var: VarId) -> Vec<u8> {
    let mut letters: Vec<u8> = (b'!'..=b'~').collect();
    for atom in notation.all_atoms(scope) {
        if let Expr::Unary(Unary::Matches(index), word) = &notation.atoms[atom].expr
            && word.as_var() == Some(var)
            && let Some(parsed) = pattern::parse(notation.patterns[*index].as_str())
        {
            let offered = pattern::alphabet(&parsed);
            letters.retain(|&letter| offered.contains(&letter.into()));
        }
    }
    letters.extend((notation.vars[var].kind == ValueKind::Text).then_some(b' '));
    letters
}

impl<'a> PathRules<'a> {
    /// `one` is a variable that is held at 1.
    pub fn new(notation: &'a Notation, scope: Scope, one: Option<VarId>) -> PathRules<'a> {
        let (analysis, vars) = (notation.analysis(scope), 0..notation.vars.len());
        let range = |var| if Some(var) == one { Interval::point(1) } else { analysis.vars[var].range };
        let structures = |var: VarId| {
            let all = notation.all_atoms(scope).filter_map(|atom| notation.atoms[atom].expr.as_structure());
            let own = all.filter(|(_, axis, of)| *axis == notation.vars[var].axis && *of == [Expr::Var(var)]);
            own.map(|(structure, ..)| structure).collect()
        };
        PathRules {
            notation,
            analysis,
            ranges: vars.clone().map(range).collect(),
            alphabets: vars.clone().map(|var| alphabet(notation, scope, var)).collect(),
            structures: vars.map(structures).collect(),
        }
    }

    /// The input need not be valid, but each valid one has exactly one path.
    pub fn follow(&self, decide: &mut Decide) -> Result<Vec<u8>, PathEnd> {
        let evaluator = Evaluator::new(self.notation, Data::new(self.notation, |_| true));
        let conditions = &self.analysis.conditions;
        let mut solver = RangeSolver::new(evaluator, conditions, self.ranges.clone(), SeededRng::new(0, 0));
        solver.knows_passes = true;
        let mut path = Path { rules: self, solver, decide, depth: 0, values: 0, out: Vec::new() };
        self.notation.walk(&mut path).map(|()| path.out)
    }
}

struct Path<'a, 'd> {
    rules: &'a PathRules<'a>,
    solver: RangeSolver<'a>,
    decide: &'a mut Decide<'d>,
    /// How many decisions have been taken.
    depth: usize,
    values: i128,
    out: Vec<u8>,
}

impl Path<'_, '_> {
    fn option(&mut self, count: i128) -> Result<i128, PathEnd> {
        if count <= 1 {
            return if count == 1 { Ok(0) } else { Err(PathEnd::Blocked) };
        }
        self.depth += 1;
        (self.decide)(self.depth - 1, count).ok_or(PathEnd::Abandoned)
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> Result<T, PathEnd> {
        Ok(options[self.option(options.len() as i128)? as usize])
    }

    fn spend(&mut self, values: i128) -> Result<(), PathEnd> {
        self.values += values;
        if self.values <= MOST_VALUES {
            return Ok(());
        }
        let fault = Diagnostic::error(format!("some of these inputs have more than {MOST_VALUES} values"));
        Err(PathEnd::Refused(fault.help("bound each size, as in `n<=5`")))
    }

    /// Whether `value` can follow the earlier values of its array.
    fn keeps_structure(&self, var: VarId, value: i128) -> bool {
        let (evaluator, declared) = (&self.solver.evaluator, &self.rules.notation.vars[var]);
        if declared.presence.is_some() || declared.kind.is_word() {
            return true;
        }
        let flats = evaluator.span(declared.axis).start..evaluator.cursor[declared.axis];
        let earlier = || flats.clone().filter_map(|flat| evaluator.data.columns[var].get(flat));
        self.rules.structures[var].iter().all(|structure| match structure {
            Structure::Distinct | Structure::Permutation => earlier().all(|other| other != value),
            Structure::Sorted { strictly } => earlier().all(|other| other + i128::from(*strictly) <= value),
            _ => true,
        })
    }

    /// The different values of an earlier array, if `var` must be one of them.
    fn source_values(&self, var: VarId) -> Option<Vec<i128>> {
        let PathRules { notation, analysis, .. } = self.rules;
        let source = analysis.vars[var].source.filter(|&source| source < var)?;
        let (evaluator, declared) = (&self.solver.evaluator, &notation.vars[source]);
        let is_whole = declared.pass != notation.vars[var].pass && declared.kind.is_number();
        let values =
            evaluator.span(declared.axis).filter_map(|flat| evaluator.data.columns[source].get(flat));
        is_whole.then(|| Vec::from_iter(BTreeSet::from_iter(values)))
    }

    /// A number, a character, an alternative, or the length of a word.
    fn number(&mut self, var: VarId) -> Result<i128, PathEnd> {
        let demands = &self.rules.analysis.vars[var];
        let range = self.solver.narrowed(var, self.solver.bounds[var], &demands.coupled);
        let range = range.ok_or(PathEnd::Blocked)?;
        let listed: Vec<i128> = match demands.members.clone().or_else(|| self.source_values(var)) {
            Some(members) => members.into_iter().filter(|&value| range.holds(value)).collect(),
            None if range.count() <= SIFTED => (range.low..=range.high).collect(),
            None if range.count() < ENDLESS => return Ok(range.low + self.option(range.count())?),
            None => {
                let size = self.rules.notation.size_name(var);
                let fault = Diagnostic::error(format!("nothing bounds {size}"));
                return Err(PathEnd::Refused(fault.help(format!("add a word such as `{size}<=3`"))));
            }
        };
        let sifted: Vec<i128> =
            listed.into_iter().filter(|&value| self.keeps_structure(var, value)).collect();
        self.one_of(&sifted)
    }

    fn word(&mut self, var: VarId) -> Result<Vec<u8>, PathEnd> {
        let PathRules { notation, analysis, alphabets, .. } = self.rules;
        if !analysis.vars[var].choices.is_empty() {
            return Ok(notation.words[self.one_of(&analysis.vars[var].choices)?].clone().into_bytes());
        }
        let length = self.number(var)?;
        self.spend(length)?;
        (0..length).map(|_| self.one_of(&alphabets[var])).collect()
    }

    fn set(&mut self, var: VarId) -> Result<(), PathEnd> {
        let declared = &self.rules.notation.vars[var];
        let flat = self.solver.evaluator.cursor[declared.axis];
        let word = declared.kind.is_word().then(|| self.word(var)).transpose()?;
        let value = word.as_ref().map_or_else(|| self.number(var), |word| Ok(word.len() as i128))?;
        if self.rules.analysis.vars[var].is_parameter {
            self.solver.bounds[var] = Interval::point(value);
            if !self.solver.settle() {
                return Err(PathEnd::Blocked);
            }
        }
        let column = &mut self.solver.evaluator.data.columns[var];
        match word {
            Some(word) => {
                column.begin_word().extend(word);
                column.end_word(flat);
            }
            None => column.set(flat, value),
        }
        self.solver.drawn[var] = flat + 1;
        Ok(())
    }

    fn put(&mut self, bytes: &[u8]) -> Result<(), PathEnd> {
        self.out.extend(bytes);
        Ok(())
    }
}

impl Visitor for Path<'_, '_> {
    type Stop = PathEnd;

    /// The solver wants the scalars of a case before its arrays, wherever they stand.
    fn begin_block(&mut self, body: &[FormatPart]) -> Visited<Self> {
        let PathRules { notation, analysis, .. } = self.rules;
        for part in body {
            let FormatPart::Line(line) = part else { continue };
            let vars = notation.items[line.clone()].iter().flat_map(Item::vars);
            vars.filter(|&&var| analysis.vars[var].is_parameter).try_for_each(|&var| self.set(var))?;
        }
        Ok(())
    }

    fn each(&mut self, axis: AxisId, mut element: impl FnMut(&mut Self) -> Visited<Self>) -> Visited<Self> {
        let length = self.solver.length_of(axis).ok_or(PathEnd::Blocked)?;
        self.spend(length)?;
        for flat in self.solver.enter(axis, length as usize) {
            self.solver.evaluator.cursor[axis] = flat;
            element(self)?;
            self.solver.end_element(axis);
        }
        self.solver.leave(axis);
        Ok(())
    }

    fn choose(&mut self, choice: VarId, _: &[Line]) -> Result<usize, PathEnd> {
        self.set(choice)?;
        Ok(self.solver.evaluator.var(choice).map_err(|_| PathEnd::Blocked)? as usize)
    }

    fn space_before(&mut self, _: usize) -> Visited<Self> {
        self.put(b" ")
    }

    fn literal(&mut self, _: usize, word: &str) -> Visited<Self> {
        self.put(word.as_bytes())
    }

    fn value(&mut self, _: usize, var: VarId) -> Visited<Self> {
        if !self.rules.analysis.vars[var].is_parameter {
            self.set(var)?;
        }
        let (evaluator, kind) = (&self.solver.evaluator, self.rules.notation.vars[var].kind);
        let value = evaluator.var(var).map_err(|_| PathEnd::Blocked)?;
        kind.write(value, || evaluator.word(value), &mut self.out).map_err(|_| PathEnd::Blocked)
    }

    fn end_line(&mut self) -> Visited<Self> {
        self.put(b"\n")
    }
}
