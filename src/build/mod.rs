//! Generate, validate, solve: a graph of cached steps, three for each test.

mod changes;
mod generate;
mod publish;
mod random;
mod select;
mod solve;
mod validate;

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};

use indexmap::IndexMap;

pub use changes::{Changes, sums_of_suite};
pub use publish::Publisher;
pub use select::{Selection, no_such_test, solutions_named, tests_named};
pub use validate::{InputFile, in_file};

use crate::diagnostic::{Diagnostic, Error, Result};
use crate::judge::{self, Judge};
use crate::notation::Facts;
use crate::package::{Content, Package, Tool};
use crate::program::{Compilers, Program, Unbuilt};
use crate::sandbox::Sandbox;
use crate::store::{Demand, Hash, Store};
use crate::work::{Budget, Graph, StepId, Workers, fill};

/// Each goal takes in those before it.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Goal {
    Inputs,
    Validity,
    Answers,
}

/// What happens to `SHA256SUMS`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Recording {
    Leave,
    Update,
    Locked,
}

#[derive(Debug, Clone, Default)]
pub struct TestState {
    /// None for a test that was not asked for.
    pub input: Option<Hash>,
    pub facts: Facts,
    /// The groups that hold it, its own first.
    pub groups: Vec<usize>,
    pub is_solved: bool,
    /// An interactive test may have none.
    pub answer: Option<Hash>,
}

#[derive(Debug, Default)]
pub struct Built {
    /// For each test of the package.
    pub tests: Vec<TestState>,
    pub changes: Changes,
    /// Given answers that the reference does not meet.
    pub disagreements: Vec<Diagnostic>,
}

pub struct Builder<'a> {
    pub compilers: &'a Compilers<'a>,
    pub package: &'a Package,
    pub store: &'a Store,
    pub sandbox: &'a Sandbox,
    pub workers: &'a Workers,
    listings: Mutex<HashMap<Hash, generate::Listing>>,
    bytes_being_validated: Budget,
}

/// Where the steps of one test leave their results.
#[derive(Default)]
struct Slots {
    input: OnceLock<Hash>,
    placed: OnceLock<Result<(Facts, Vec<usize>), Diagnostic>>,
    answer: OnceLock<solve::Answer>,
}

/// Where the compiles leave theirs.
#[derive(Default)]
struct Programs<'a> {
    generators: IndexMap<&'a str, (&'a Tool, OnceLock<Program>)>,
    validator: OnceLock<Option<Program>>,
    reference: OnceLock<Option<Program>>,
    judge: OnceLock<Judge<'a>>,
}

impl<'a> Builder<'a> {
    pub fn new(compilers: &'a Compilers<'a>) -> Builder<'a> {
        let Compilers { package, store, sandbox, workers, .. } = *compilers;
        let bytes_being_validated = Budget::new(validate::MOST_BYTES_AT_ONCE);
        Builder {
            compilers,
            package,
            store,
            sandbox,
            workers,
            listings: Mutex::default(),
            bytes_being_validated,
        }
    }

    /// Nothing in `tests-data` changes unless the whole of it succeeds.
    pub fn build(&self, goal: Goal, selection: &Selection, recording: Recording) -> Result<Built> {
        let wanted: Vec<usize> =
            (0..self.package.tests.len()).filter(|&test| selection.wants_input(self.package, test)).collect();
        self.check_needs(goal, selection, &wanted)?;
        if goal >= Goal::Validity && self.package.declaration.is_none() && self.package.validator.is_none() {
            self.workers.report(
                Diagnostic::warning("nothing checks the inputs")
                    .help("declare them in [input], or add a [validator]"),
            );
        }
        let changes = OnceLock::new();
        let built = self.store.building(|| {
            let built = self.run_steps(goal, selection, &wanted)?;
            fill(&changes, self.publisher().publish(&built, recording)).map(|()| built)
        })?;
        self.publisher().report_strays();
        Ok(Built { changes: changes.into_inner().unwrap_or_default(), ..built })
    }

    fn publisher(&self) -> Publisher<'a> {
        Publisher::new(self.package, self.store, self.workers)
    }

    pub fn needs_reference(&self, tests: impl IntoIterator<Item = usize>) -> bool {
        self.package.interactor.is_none()
            && tests.into_iter().any(|test| self.package.tests[test].answer.is_none())
    }

    fn generator_of(&self, test: usize) -> Option<(&'a str, &'a Tool)> {
        let (name, tool) = self.package.generators.get_key_value(&self.package.tests[test].command()?[0])?;
        Some((name, tool))
    }

    fn check_needs(&self, goal: Goal, selection: &Selection, wanted: &[usize]) -> Result<()> {
        let package = self.package;
        let tests = || wanted.iter().map(|&test| &package.tests[test]);
        let generators =
            wanted.iter().filter_map(|&test| self.generator_of(test)).flat_map(|(_, tool)| tool.files());
        let mut paths: Vec<_> = generators.chain(tests().filter_map(|test| test.typed_file())).collect();
        if goal >= Goal::Validity {
            paths.extend(package.validator.iter().flat_map(|validator| validator.tool.files()));
        }
        if goal < Goal::Answers {
            return package.require_all(paths);
        }
        paths.extend(tests().filter_map(|test| test.answer.as_ref().and_then(Content::file)));
        paths.extend(package.reference().map(|reference| &reference.path));
        paths.extend(package.referees().flat_map(|referee| referee.tool.files()));
        paths.extend(package.graders.values().flat_map(|grader| &grader.files));
        package.require_all(paths)?;
        package.check_groups(&|subtask| selection.tests.is_empty() && selection.has_subtask(subtask))?;
        if package.reference().is_none() && self.needs_reference(wanted.iter().copied()) {
            return Err(Diagnostic::error("the package has no reference to write the answers")
                .help("add `reference = true` to one [[solution]]")
                .into());
        }
        Ok(())
    }

    /// An interactive task's answers are not its output, and given answers can do without its compiler.
    fn reference(&self, wanted: &[usize]) -> Result<Option<Program>> {
        let Some(reference) = self.package.reference().filter(|_| self.package.interactor.is_none()) else {
            return Ok(None);
        };
        match self.compilers.listed_solution(&reference.path)? {
            Err(Unbuilt::NoCompiler(_)) if !self.needs_reference(wanted.iter().copied()) => Ok(None),
            made => self.compilers.demand(&reference.path, made).map(Some),
        }
    }

    fn run_steps(&self, goal: Goal, selection: &Selection, wanted: &[usize]) -> Result<Built> {
        let generators = wanted.iter().filter_map(|&test| self.generator_of(test));
        let programs = Programs {
            generators: generators.map(|(name, tool)| (name, (tool, OnceLock::new()))).collect(),
            ..Programs::default()
        };
        let slots: Vec<Slots> = self.package.tests.iter().map(|_| Slots::default()).collect();
        let inclusion = self.package.inclusion();
        let (programs, inclusion) = (&programs, &inclusion);

        let mut graph = Graph::default();
        let compiled = programs
            .generators
            .iter()
            .map(|(name, (tool, slot))| graph.add(&[], move || fill(slot, self.compilers.tool(tool, name))));
        let compiled: Vec<StepId> = compiled.collect();
        let validator =
            (goal >= Goal::Validity).then(|| graph.add(&[], || fill(&programs.validator, self.validator())));
        let solvers = (goal == Goal::Answers).then(|| {
            let reference = graph.add(&[], || fill(&programs.reference, self.reference(wanted)));
            [
                reference,
                graph.add(&[], || {
                    fill(&programs.judge, Judge::new(self.compilers, judge::Options::UNCONFINED))
                }),
            ]
        });
        for (&test, slots) in wanted.iter().map(|test| (test, &slots[*test])) {
            let generator = self.generator_of(test).and_then(|(name, _)| programs.generators.get_full(name));
            let after = Vec::from_iter(generator.map(|(index, ..)| compiled[index]));
            let made = graph.add(&after, move || {
                fill(&slots.input, self.input(test, generator.and_then(|(.., (_, slot))| slot.get())))
            });
            let Some(validator) = validator else { continue };
            let placed = graph.add(&[made, validator], move || {
                let validator = programs.validator.get().and_then(Option::as_ref);
                slots.input.get().map_or(Ok(()), |&input| {
                    fill(&slots.placed, self.place_test(test, input, inclusion, validator))
                })
            });
            let Some([reference, judge]) = solvers else { continue };
            graph.add(&[placed, reference, judge], move || {
                match (slots.input.get(), slots.placed.get(), programs.judge.get()) {
                    (Some(&input), Some(Ok((_, groups))), Some(judge))
                        if selection.wants(self.package, groups) =>
                    {
                        fill(
                            &slots.answer,
                            self.answer(
                                test,
                                input,
                                programs.reference.get().and_then(Option::as_ref),
                                judge,
                            ),
                        )
                    }
                    _ => Ok(()),
                }
            });
        }
        graph.run(self.workers, Some("building"))?;
        self.collect(slots)
    }

    fn collect(&self, slots: Vec<Slots>) -> Result<Built> {
        self.publisher().forget_rejected();
        let (mut built, mut faults) = (Built::default(), Vec::new());
        for (index, slots) in slots.into_iter().enumerate() {
            let (test, answer) = (&self.package.tests[index], slots.answer.into_inner());
            let mut state = TestState {
                input: slots.input.into_inner(),
                is_solved: answer.is_some(),
                ..TestState::default()
            };
            match slots.placed.into_inner().zip(state.input) {
                Some((Ok((facts, groups)), _)) => (state.facts, state.groups) = (facts, groups),
                Some((Err(fault), input)) => {
                    let origin = test
                        .command()
                        .map_or(String::new(), |_| format!("\nit comes from `{}`", test.describe_origin()));
                    faults.push(in_file(
                        Diagnostic { help: fault.help.clone() + &origin, ..fault },
                        &self.publisher().show_input(test, input),
                    ));
                }
                None => state.groups.extend(test.group),
            }
            if let Some(answer) = answer {
                state.answer = answer.hash;
                built.disagreements.extend(answer.disagreement);
            }
            built.tests.push(state);
        }
        if faults.is_empty() { Ok(built) } else { Err(Error::Wrong(faults)) }
    }

    /// Lets the cache drop what the package has stopped using.
    pub fn sweep(&self) -> Result<()> {
        let package = self.package;
        self.store.sweep(|| {
            let files = package
                .ledger()
                .map(|ledger| ledger.listed().by_name().into_values().collect())
                .unwrap_or_default();
            let steps_of_a_test =
                if package.validator.is_some() { 1 + package.subtasks.len() / 4 } else { 1 };
            let programs =
                package.programs().map(|(path, binary)| (package.root.join(&**path), binary.to_owned()));
            Demand { tests: package.tests.len() * steps_of_a_test, programs: programs.collect(), files }
        })
    }
}
