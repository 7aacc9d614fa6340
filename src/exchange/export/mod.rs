//! Writes a package in another judge's format.

mod bundle;
mod cms;
mod constants;
mod kattis;
mod latex;
mod sinol;
mod sources;

use std::path::{Path, PathBuf};

pub use bundle::{Bundle, Item};
pub use constants::constants;

use super::Losses;
use crate::build::Builder;
use crate::diagnostic::Result;
use crate::judge::{BuiltTest, Suite};
use crate::package::{Clock, Expect, Group, Limits, MemoryMeasure, Package, Points, Solution};
use crate::store::{extension, file_name, stem};
use sources::Source;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// SIO2, the Polish olympiad's judge
    Sinol,
    /// Kattis and DOMjudge
    Kattis,
    /// CMS, as italy_yaml
    Cms,
    /// What contestants get: the statement, the samples and the public files
    Public,
    /// The constants, limits and points, for a statement or a program; PATH ends in .tex, .typ or .h
    Constants,
}

pub struct Exporter<'a> {
    builder: &'a Builder<'a>,
    package: &'a Package,
    suite: &'a Suite,
    /// The task's id as judges accept it; also the top folder of an archive.
    pub id: String,
    pub bundle: Bundle,
    pub losses: Losses,
}

impl<'a> Exporter<'a> {
    pub fn run(builder: &'a Builder<'a>, suite: &'a Suite, format: Format) -> Result<Exporter<'a>> {
        let package = builder.package;
        let plain: String = package.id.to_lowercase().chars().filter(char::is_ascii_alphanumeric).collect();
        let id = if format == Format::Sinol {
            plain.trim_end_matches(|last: char| last.is_ascii_digit()).to_owned()
        } else {
            plain
        };
        let mut exporter =
            Exporter { builder, package, suite, id, bundle: Bundle::default(), losses: Losses::default() };
        match format {
            Format::Sinol => exporter.sinol()?,
            Format::Kattis => exporter.kattis()?,
            Format::Cms => exporter.cms()?,
            Format::Public => exporter.public("")?,
            Format::Constants => constants::EXTENSIONS.into_iter().for_each(|extension| {
                exporter
                    .bundle
                    .text(format!("constants.{extension}"), constants(package, extension).unwrap_or_default())
            }),
        }
        for path in exporter.bundle.clashes() {
            exporter
                .losses
                .add(format!("different files would be {path}, and only one is carried; rename them"));
        }
        for path in exporter.bundle.garbled() {
            exporter
                .losses
                .add(format!("{path} has lost the letters that were not UTF-8; save its source as UTF-8"));
        }
        Ok(exporter)
    }

    fn input(&self, test: &BuiltTest) -> Item {
        Item::Copy(self.builder.store.path(test.input))
    }

    fn answer(&self, test: &BuiltTest) -> Item {
        test.answer.map_or(Item::Text(String::new()), |answer| Item::Copy(self.builder.store.path(answer)))
    }

    /// Such as `1a`.
    fn short_name(&self, test: &BuiltTest) -> &'a str {
        &self.package.tests[test.index].name[self.package.id.len()..]
    }

    fn samples(&self) -> Vec<&'a BuiltTest> {
        self.suite.tests.iter().filter(|test| self.package.tests[test.index].group.is_none()).collect()
    }

    fn held_by(&self, group: usize) -> Vec<&'a BuiltTest> {
        self.suite.tests.iter().filter(|test| test.groups.contains(&group)).collect()
    }

    /// Its file and its extension.
    fn statement(&self) -> Result<Option<(PathBuf, String)>> {
        self.package
            .statement
            .as_ref()
            .map(|path| Ok((self.package.require(path)?, extension(path))))
            .transpose()
    }

    /// An output-only task's inputs are all public.
    fn public(&mut self, folder: &str) -> Result<()> {
        let package = self.package;
        if let Some((path, extension)) = self.statement()?.filter(|_| folder.is_empty()) {
            self.bundle.add(format!("statement.{extension}"), Item::Copy(path));
        }
        for test in self
            .suite
            .tests
            .iter()
            .filter(|test| package.is_output_only || package.tests[test.index].group.is_none())
        {
            let declared = &package.tests[test.index];
            self.bundle.add(format!("{folder}{}.in", declared.name), self.input(test));
            if declared.group.is_none() && test.answer.is_some() {
                self.bundle.add(format!("{folder}{}.out", declared.name), self.answer(test));
            }
        }
        self.public_files(folder)
    }

    fn public_files(&mut self, folder: &str) -> Result<()> {
        for file in self.package.graders.values().flat_map(|grader| &grader.public) {
            self.bundle.add(format!("{folder}{}", file_name(file)), Item::Copy(self.package.require(file)?));
        }
        Ok(())
    }

    /// The least and the most that its declaration allows.
    fn declared_points(&self, solution: &Solution) -> [Points; 2] {
        let sum = |counts: fn(Expect) -> bool| {
            self.package.points_of(
                (0..self.package.groups.len())
                    .filter(|&group| counts(solution.expected[self.package.groups[group].subtask])),
            )
        };
        solution
            .total
            .clone()
            .unwrap_or_else(|| [sum(|expect| expect == Expect::Pass), sum(|expect| expect != Expect::Fail)])
    }

    /// Those that can be carried, the reference first. `has_grader` says whether a language's grader was.
    fn solutions(&mut self, has_grader: &dyn Fn(&str) -> bool) -> Result<Vec<(&'a Solution, Source)>> {
        let mut carried = Vec::new();
        for solution in &self.package.solutions {
            let language = self
                .builder
                .compilers
                .language_of(Path::new(solution.path.as_str()))
                .map_or("", |language| &language.name);
            if self.package.graders.is_empty() || has_grader(language) {
                carried.extend(self.source(&solution.path)?.map(|source| (solution, source)));
            } else {
                self.losses.add(format!("{} is left out with its language's grader", solution.path.value));
            }
        }
        carried.sort_by_key(|(solution, _)| !solution.is_reference);
        Ok(carried)
    }

    /// What no judge here takes from a package, or `judge` does not; `keeps` names those that it does.
    fn note_common_losses(&mut self, judge: &str, keeps: &[&str]) {
        let package = self.package;
        let differs = |group: &Group| group.limits.base != package.limits.base;
        let features = [
            (
                "named files",
                package.input_file.is_some() || package.output_file.is_some(),
                "solutions must use standard input and output",
            ),
            ("output-only tasks", package.is_output_only, "contestants hand in programs"),
            ("several runs", package.runs > 1, "the solution runs once, so the points will differ"),
            (
                "several copies",
                package.interactor.as_ref().is_some_and(|interactor| interactor.copies > 1),
                "one copy runs, so the points will differ",
            ),
            ("limits for a group", package.groups.iter().any(differs), "the largest hold for all"),
            (
                "limits for a language",
                package.groups.iter().any(|group| !group.limits.languages.is_empty()),
                "set them on the judge",
            ),
            ("the instruction clock", package.clock == Clock::Instructions, "it measures CPU time"),
            (
                "the address-space measure",
                package.memory_measure == MemoryMeasure::AddressSpace,
                "it measures resident memory",
            ),
            (
                "the falling score",
                package.scoring.time.is_some(),
                "any run within the limit earns all its points",
            ),
            (
                "rounding",
                package.scoring.round.is_some() && package.referees().next().is_some(),
                "partial points stay exact",
            ),
            ("compiler settings", !package.languages.is_empty(), "it uses its own"),
        ];
        for (feature, _, result) in
            features.into_iter().filter(|(feature, is_used, _)| *is_used && !keeps.contains(feature))
        {
            self.losses.add(format!("{feature}: not in a {judge} package; {result}"));
        }
    }

    fn largest_limits(&self) -> Limits {
        let all = self.package.groups.iter().map(|group| group.limits.base);
        all.reduce(|first, second| Limits {
            time: first.time.max(second.time),
            memory: first.memory.max(second.memory),
            output: first.output.max(second.output),
        })
        .unwrap_or(self.package.limits.base)
    }
}

/// A file's stem in the letters that every judge accepts.
fn plain_stem(path: &str) -> String {
    stem(path)
        .chars()
        .map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' })
        .collect::<String>()
        .trim_matches('_')
        .to_owned()
}
