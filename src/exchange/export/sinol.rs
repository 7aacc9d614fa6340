//! SIO2's format.

use std::collections::BTreeMap;

use super::sources::Source;
use super::{Exporter, Item, plain_stem};
use crate::diagnostic::Result;
use crate::exchange::quoted;
use crate::judge::BuiltTest;
use crate::package::{
    Comparison, Expect, Limits, MemoryMeasure, Points, Protocol, Rounding, Solution, Verdict, letters,
};
use crate::store::{extension, file_name};

const JUDGES_LANGUAGES: [&str; 4] = ["cpp", "c", "py", "java"];
const STOCK_MEMORY: u64 = 256 << 20;

/// A limit's name in config.yml, and its value there.
type Unit = (&'static str, fn(Limits) -> u128);

impl Exporter<'_> {
    pub(super) fn sinol(&mut self) -> Result<()> {
        let (package, id) = (self.package, self.id.clone());
        let kept = [
            "several copies",
            "limits for a group",
            "limits for a language",
            "the instruction clock",
            "the address-space measure",
            "the falling score",
            "rounding",
        ];
        self.note_common_losses("sinol", &kept);
        self.losses.add_if(package.memory_measure == MemoryMeasure::Resident, "SIO2 counts the address space and instructions; `memory_measure` and `clock` in [limits] do the same here");
        self.losses.add_if(
            package.referees().next().is_some() && package.scoring.round != Some(Rounding::Up),
            "SIO2 rounds partial points up; `[scoring] round = \"up\"` does the same here",
        );
        self.losses.add_if(
            self.largest_limits().memory > STOCK_MEMORY,
            "a stock SIO2 refuses more than 256 MiB of memory",
        );
        ["in", "out", "prog", "doc"].into_iter().for_each(|folder| self.bundle.add(folder, Item::Folder));
        let kind = if package.scoring.time.is_some() { "oi" } else { "default" };
        let mut config = format!(
            "title: {}\nsinol_task_id: {id}\nsinol_contest_type: {kind}\nno_outgen: true\n",
            quoted(&package.title)
        );
        config += &self.sinol_limits();
        config += "scores:\n";
        for group in 0..package.groups.len() {
            let points = package.group_points(group);
            self.losses.add_if(
                points.as_integer().is_none(),
                format!(
                    "group {} is worth {points}, and SIO2 takes whole points only: it is rounded",
                    group + 1
                ),
            );
            config += &format!("  {}: {}\n", group + 1, points.as_float().round());
        }
        config += &self.sinol_tests();
        if let Some(Source { text, extension }) =
            self.judge_program(Protocol::Sinol, |how| how == Comparison::Oi)?
        {
            self.bundle.text(
                format!("prog/{id}{}.{extension}", if package.interactor.is_some() { "soc" } else { "chk" }),
                text,
            );
        }
        config.extend(
            package.interactor.iter().map(|interactor| format!("num_processes: {}\n", interactor.copies)),
        );
        let [declared, own] = self.validators(Protocol::Sinol)?;
        self.losses.add_if(
            declared.is_some() && own.is_some(),
            "SIO2 takes one validator: it gets the one written from [input], and not the package's own",
        );
        declared.or(own).into_iter().for_each(|Source { text, extension }| {
            self.bundle.text(format!("prog/{id}inwer.{extension}"), text)
        });
        let (graders, languages) = self.sinol_graders()?;
        config += &graders;
        config += &self.sinol_solutions(&languages)?;
        if let Some((path, extension)) = self.statement()? {
            self.losses.add_if(
                !["pdf", "tex"].contains(&extension.as_str()),
                format!(
                    "SIO2 shows only a PDF or LaTeX statement; doc/{id}zad.{extension} must be converted"
                ),
            );
            self.bundle.add(format!("doc/{id}zad.{extension}"), Item::Copy(path));
        }
        self.public_files("attachments/")?;
        self.bundle.text("config.yml", config);
        self.bundle
            .text("makefile.in", format!("MODE = wer\nID = {id}\nSIG = olympack\nCXXFLAGS += -std=c++20\n"));
        Ok(())
    }

    /// Under an override, SIO2 ignores the groups' limits if there is an overall one, so each group gets its own.
    fn sinol_limits(&self) -> String {
        let package = self.package;
        let units: [Unit; 2] =
            [("time", |limits| limits.time.as_millis()), ("memory", |limits| (limits.memory >> 10).into())];
        let block = |language: &str, indent: &str| -> String {
            let of_unit = |(key, unit): Unit| {
                let overall = unit(package.limits.for_language(language));
                let each: Vec<u128> =
                    package.groups.iter().map(|group| unit(group.limits.for_language(language))).collect();
                let listed: String = [overall]
                    .iter()
                    .chain(&each)
                    .enumerate()
                    .map(|(group, value)| format!("{indent}  {group}: {value}\n"))
                    .collect();
                match (each.iter().all(|&value| value == overall), language) {
                    (true, _) => format!("{indent}{key}_limit: {overall}\n"),
                    (false, "") => format!("{key}_limit: {overall}\n{key}_limits:\n{listed}"),
                    (false, _) => format!("{indent}{key}_limits:\n{listed}"),
                }
            };
            units.into_iter().map(of_unit).collect()
        };
        let has_own = |name: &str| {
            package.groups.iter().any(|group| group.limits.languages.iter().any(|(own, _)| own == name))
        };
        let overrides = self.builder.compilers.languages.iter().filter(|language| has_own(&language.name));
        let overrides: String = overrides
            .map(|language| format!("  {}:\n{}", language.extensions[0], block(&language.name, "    ")))
            .collect();
        block("", "")
            + &if overrides.is_empty() { overrides } else { format!("override_limits:\n{overrides}") }
    }

    fn sinol_test(&mut self, name: &str, test: &BuiltTest) {
        self.bundle.add(format!("in/{}{name}.in", self.id), self.input(test));
        self.bundle.add(format!("out/{}{name}.out", self.id), self.answer(test));
    }

    /// A group depends on another where it holds all of that one's tests, and gets copies of the rest.
    /// SIO2 judges a dependency under its own limits and without the falling score, so then all are copies.
    fn sinol_tests(&mut self) -> String {
        let package = self.package;
        self.samples().into_iter().for_each(|test| self.sinol_test(self.short_name(test), test));
        let mut order: Vec<usize> = (0..package.groups.len()).collect();
        order.sort_by_cached_key(|&group| self.held_by(group).len());
        let (mut files, mut dependencies) = (BTreeMap::<usize, Vec<&BuiltTest>>::new(), BTreeMap::new());
        for group in order {
            let is_own = |test: &&BuiltTest| package.tests[test.index].group == Some(group);
            let suits = |&(&other, tests): &(&usize, &Vec<&BuiltTest>)| {
                package.scoring.time.is_none()
                    && package.groups[other].limits == package.groups[group].limits
                    && tests.iter().all(|test| test.groups.contains(&group))
            };
            let (mut tests, borrowed): (Vec<_>, Vec<_>) = self.held_by(group).into_iter().partition(is_own);
            // A group exists only if it has a test.
            let needed: Vec<(&usize, &Vec<&BuiltTest>)> =
                files.iter().filter(suits).filter(|_| !tests.is_empty()).collect();
            tests.extend(borrowed.into_iter().filter(|test| {
                !needed.iter().any(|(_, others)| others.iter().any(|other| other.index == test.index))
            }));
            dependencies.insert(group + 1, needed.iter().map(|(other, _)| *other + 1).collect::<Vec<_>>());
            tests
                .iter()
                .enumerate()
                .for_each(|(place, test)| self.sinol_test(&format!("{}{}", group + 1, letters(place)), test));
            files.insert(group, tests);
        }
        let listed: String = dependencies
            .iter()
            .filter(|(_, needed)| !needed.is_empty())
            .map(|(group, needed)| format!("  {group}: {needed:?}\n"))
            .collect();
        if listed.is_empty() { listed } else { format!("subtask_dependencies:\n{listed}") }
    }

    /// Also returns the languages whose grader is carried.
    fn sinol_graders(&mut self) -> Result<(String, Vec<String>)> {
        let (mut compiled, mut arguments, mut at_run, mut languages) =
            (Vec::new(), String::new(), String::new(), Vec::new());
        for (language, grader) in &self.package.graders {
            let names: Vec<&str> = grader.files.iter().map(|file| file_name(file)).collect();
            let sources: Vec<&&str> =
                names.iter().filter(|name| ["c", "cpp", "cc"].contains(&extension(name).as_str())).collect();
            match language.as_str() {
                "cpp" | "c" => {
                    compiled
                        .extend(names.iter().filter(|name| !compiled.contains(*name)).collect::<Vec<_>>());
                    arguments += &format!("  {language}: {sources:?}\n");
                }
                "python" if grader.main.is_none() => {
                    at_run = format!("extra_execution_files:\n  py: {names:?}\n")
                }
                _ => {
                    self.losses.add(format!("the grader for {language} is left out: SIO2 takes C++ and C graders, and Python libraries"));
                    continue;
                }
            }
            languages.push(language.clone());
            for file in &grader.files {
                self.bundle.add(format!("prog/{}", file_name(file)), Item::Copy(self.package.require(file)?));
            }
        }
        let at_compile = if compiled.is_empty() {
            String::new()
        } else {
            format!("extra_compilation_files: {compiled:?}\nextra_compilation_args:\n{arguments}")
        };
        Ok((at_compile + &at_run, languages))
    }

    fn sinol_solutions(&mut self, graders: &[String]) -> Result<String> {
        let most = self.package.max_points();
        let mut solutions = self.solutions(&|language| graders.iter().any(|known| known == language))?;
        // The model must be one that the judge can compile.
        solutions.sort_by_key(|(solution, source)| {
            !(solution.is_correct(&most) && JUDGES_LANGUAGES.contains(&source.extension.as_str()))
        });
        let (mut counts, mut expected) = (BTreeMap::new(), String::new());
        for (solution, Source { text, extension }) in solutions {
            let is_slow = solution
                .fails_with
                .as_ref()
                .is_some_and(|verdicts| verdicts.contains(&Verdict::Tle) && !verdicts.contains(&Verdict::Wa));
            let class = if solution.is_correct(&most) {
                ""
            } else if is_slow {
                "s"
            } else {
                "b"
            };
            let count = *counts.entry(class).and_modify(|count| *count += 1).or_insert(1);
            let name = if class.is_empty() && count == 1 {
                format!("{}.{extension}", self.id)
            } else {
                format!("{}{class}{count}_{}.{extension}", self.id, plain_stem(&solution.path))
            };
            self.losses.add_if(!JUDGES_LANGUAGES.contains(&extension.as_str()), format!("a stock SIO2 has no compiler for .{extension} files; they are in prog/, where it ignores them"));
            match self.sinol_expectation(solution) {
                Some(groups) => expected += &format!("  {name}:\n    expected:\n{groups}"),
                None => self.losses.add(format!("{name} has no expected scores: its declaration leaves them open; `sinol-make run` fills them in")),
            }
            self.bundle.text(format!("prog/{name}"), text);
        }
        Ok(if expected.is_empty() { expected } else { format!("sinol_expected_scores:\n{expected}") })
    }

    fn sinol_expectation(&self, solution: &Solution) -> Option<String> {
        let package = self.package;
        let failure =
            solution.fails_with.iter().flatten().next().map_or(Some("WA"), |verdict| match verdict {
                Verdict::Tle => Some("TL"),
                Verdict::Mle => Some("ML"),
                Verdict::Re | Verdict::Rv => Some("RE"),
                Verdict::Partial => None,
                _ => Some("WA"),
            });
        let has_samples = solution.is_correct(&package.max_points()) && !self.samples().is_empty();
        let mut text =
            if has_samples { "      0: {points: 0, status: OK}\n".to_owned() } else { String::new() };
        for (index, group) in package.groups.iter().enumerate() {
            let (points, status) = match solution.expected[group.subtask] {
                Expect::Pass => (package.group_points(index), "OK"),
                Expect::Fail => (Points::default(), failure?),
                Expect::Either => return None,
            };
            text += &format!(
                "      {}: {{points: {}, status: {status}}}\n",
                index + 1,
                points.as_float().round()
            );
        }
        Some(format!("{text}    points: {}\n", self.declared_points(solution)[0].as_float().round()))
    }
}
