//! The legacy problem package format, which both Kattis and DOMjudge read.

use std::collections::HashMap;

use super::sources::{Source, read_text};
use super::{Exporter, Item, latex, plain_stem};
use crate::diagnostic::Result;
use crate::exchange::quoted;
use crate::judge::BuiltTest;
use crate::package::{Checker, Comparison, Points, Protocol, Verdict};
use crate::store::{Hash, file_name, stem};

/// Kattis prints in the statement every test that lies directly in `data/sample`, and TeX fails on a large one.
const LARGEST_PRINTED_SAMPLE: u64 = 4 << 10;

/// Its default validator has no line structure, and accepts what ours would only by chance.
fn default_flags(how: Comparison) -> Option<String> {
    let Comparison::Tokens { ignores_case, tolerance } = how else { return None };
    let tolerances = tolerance.map(|own| {
        format!("float_absolute_tolerance {:e} float_relative_tolerance {:e}", own.absolute, own.relative)
    });
    Some(
        (!ignores_case)
            .then(|| "case_sensitive".to_owned())
            .into_iter()
            .chain(tolerances)
            .collect::<Vec<_>>()
            .join(" "),
    )
}

impl Exporter<'_> {
    pub(super) fn kattis(&mut self) -> Result<()> {
        let (package, limits) = (self.package, self.largest_limits());
        self.note_common_losses("Kattis", &[]);
        self.losses.add("Kattis derives its time limit, as twice the slowest accepted run; DOMjudge reads ours from .timelimit");
        let program = self.judge_program(Protocol::Kattis, |how| default_flags(how).is_some())?;
        let validation = match (&program, &package.checker) {
            (None, Checker::Builtin(how)) => format!(
                "validation: default\nvalidator_flags: {}\n",
                quoted(&default_flags(*how).unwrap_or_default())
            ),
            _ if package.interactor.is_some() => "validation: custom interactive score\n".to_owned(),
            (_, Checker::Program(_)) => "validation: custom score\n".to_owned(),
            _ => "validation: custom\n".to_owned(),
        };
        let hash = Hash::lasting("uuid", &(&package.id, &package.title)).to_string();
        let uuid = format!(
            "{}-{}-4{}-8{}-{}",
            &hash[..8],
            &hash[8..12],
            &hash[13..16],
            &hash[17..20],
            &hash[20..32]
        );
        let sizes = format!(
            "  memory: {}\n  output: {}\n  code: 1024\n",
            limits.memory.div_ceil(1 << 20),
            limits.output.div_ceil(1 << 20)
        );
        self.bundle.text("problem.yaml", format!("name: {}\nuuid: {uuid}\ntype: scoring\n{validation}limits:\n{sizes}  time_multiplier: 2\ngrading:\n  show_test_data_groups: true\n", quoted(&package.title)));
        self.bundle.text(".timelimit", format!("{}\n", limits.time.as_secs_f64()));
        self.kattis_tests(program.is_some());
        program.into_iter().for_each(|Source { text, extension }| {
            self.bundle.text(format!("output_validators/judge/judge.{extension}"), text)
        });
        let validators = self.validators(Protocol::Kattis)?;
        self.losses.add_if(
            validators.iter().all(Option::is_none),
            "there is no input validator, which verifyproblem asks for",
        );
        for (name, Source { text, extension }) in
            ["declared", "own"].into_iter().zip(validators).filter_map(|(name, source)| Some((name, source?)))
        {
            self.bundle.text(format!("input_validators/{name}/{name}.{extension}"), text);
        }
        self.kattis_solutions()?;
        self.public_files("attachments/")?;
        self.kattis_statement()
    }

    fn is_printable(&self, test: &BuiltTest) -> bool {
        let is_small = |hash| self.builder.store.size_of(hash) <= LARGEST_PRINTED_SAMPLE;
        is_small(test.input) && test.answer.is_none_or(is_small)
    }

    /// A shared test is a link to its first copy.
    fn kattis_tests(&mut self, has_program: bool) {
        let package = self.package;
        let range = format!("on_reject: continue\nrange: 0 {}\n", package.max_points().as_float());
        self.bundle.text("data/testdata.yaml", format!("{range}grader_flags: ignore_sample\n"));
        self.bundle.text(
            "data/secret/testdata.yaml",
            format!("{range}grader_flags: first_error accept_if_any_accepted\n"),
        );
        let width = package.groups.len().to_string().len();
        let mut first_copies = HashMap::new();
        for group in [None].into_iter().chain((0..package.groups.len()).map(Some)) {
            let (folder, tests) = group.map_or(("sample".to_owned(), self.samples()), |group| {
                (format!("secret/group{:0width$}", group + 1), self.held_by(group))
            });
            let (subtask, points) = (
                group.map(|group| package.groups[group].subtask),
                group.map_or(Points::default(), |group| package.group_points(group)).as_float(),
            );
            let arguments = subtask.iter().flat_map(|&subtask| {
                package.subtasks[subtask]
                    .checker_args
                    .iter()
                    .chain(&package.subtasks[subtask].interactor_args)
            });
            let arguments: Vec<String> = [points.to_string()].into_iter().chain(arguments.cloned()).collect();
            self.losses.add_if(
                arguments.iter().any(|word| word.split_whitespace().count() != 1),
                "Kattis splits a subtask's arguments at their spaces",
            );
            let flags = if has_program && package.referees().next().is_some() {
                format!("output_validator_flags: {}\n", quoted(&arguments.join(" ")))
            } else {
                String::new()
            };
            let rules = if group.is_some() {
                "on_reject: break\ngrader_flags: min"
            } else {
                "on_reject: continue\ngrader_flags: first_error"
            };
            let scope = subtask.map_or(0, |subtask| subtask + 1);
            if !tests.is_empty() {
                self.bundle.text(format!("data/{folder}/testdata.yaml"), format!("{rules}\naccept_score: {points}\nrange: 0 {points}\ninput_validator_flags: \"{scope}\"\n{flags}"));
            }
            for test in tests {
                // Kattis takes them in the order of their names.
                let name = format!(
                    "{:01$}-{2}",
                    test.index,
                    package.tests.len().to_string().len(),
                    self.short_name(test)
                );
                let folder = &if group.is_none() && !self.is_printable(test) {
                    self.losses
                        .add("large samples are not printed in the statement: they are in data/sample/large");
                    "sample/large".to_owned()
                } else {
                    folder.clone()
                };
                let first = first_copies.entry(test.index).or_insert_with(|| folder.clone()).clone();
                for (extension, entry) in [("in", self.input(test)), ("ans", self.answer(test))] {
                    self.bundle.add(
                        format!("data/{folder}/{name}.{extension}"),
                        if first == *folder {
                            entry
                        } else {
                            Item::Link(format!("../../{first}/{name}.{extension}"))
                        },
                    );
                }
            }
        }
    }

    fn kattis_solutions(&mut self) -> Result<()> {
        let package = self.package;
        let is_carried = |language: &str| ["cpp", "c"].contains(&language);
        for (language, grader) in &package.graders {
            self.losses.add_if(
                !is_carried(language),
                format!(
                    "the grader for {language} is left out: only C++ and C graders are carried to Kattis"
                ),
            );
            for file in grader.files.iter().filter(|_| is_carried(language)) {
                self.bundle.add(
                    format!("include/{language}/{}", file_name(file)),
                    Item::Copy(package.require(file)?),
                );
            }
        }
        for (solution, Source { text, extension }) in self.solutions(&is_carried)? {
            let [least, most] = self.declared_points(solution);
            let folder = match solution.fails_with.as_deref().unwrap_or(&[Verdict::Wa]) {
                _ if solution.is_correct(&package.max_points()) => "accepted",
                _ if !least.is_zero() && most < package.max_points() => "partially_accepted",
                [Verdict::Wa] if most.is_zero() => "wrong_answer",
                [Verdict::Tle] if most.is_zero() => "time_limit_exceeded",
                [Verdict::Re | Verdict::Mle] if most.is_zero() => "run_time_error",
                _ => {
                    self.losses.add(format!(
                        "{} is left out: its declared result fits none of Kattis's folders",
                        solution.path.value
                    ));
                    continue;
                }
            };
            let stem = if extension == "java" {
                stem(&solution.path).to_owned()
            } else {
                plain_stem(&solution.path)
            };
            let names = (1..).map(|copy| {
                format!(
                    "submissions/{folder}/{stem}{}.{extension}",
                    if copy == 1 { String::new() } else { copy.to_string() }
                )
            });
            let name = { names }.find(|name| !self.bundle.has(name)).unwrap_or_default();
            self.bundle.text(name, text);
        }
        Ok(())
    }

    fn kattis_statement(&mut self) -> Result<()> {
        let heading = format!("\\problemname{{{}}}\n\n", latex::escaped(&self.package.title));
        let body = match self.statement()? {
            Some((path, extension)) if extension == "md" => {
                let markdown = read_text(&path)?;
                self.losses.add_if(latex::has_pictures(&markdown), "the statement's pictures are left out");
                latex::from_markdown(&markdown)
            }
            Some((path, extension))
                if extension == "tex" && !read_text(&path)?.contains("\\documentclass") =>
            {
                read_text(&path)?
            }
            other => {
                self.losses.add("Kattis wants its statement as a piece of LaTeX: problem_statement/problem.en.tex has the title only");
                other.into_iter().for_each(|(path, extension)| {
                    self.bundle.add(
                        format!(
                            "problem_statement/{}.{extension}",
                            if extension == "pdf" { "problem" } else { "original" }
                        ),
                        Item::Copy(path),
                    )
                });
                String::new()
            }
        };
        self.bundle.text(
            "problem_statement/problem.en.tex",
            if body.contains("\\problemname") { body } else { heading + &body },
        );
        Ok(())
    }
}
