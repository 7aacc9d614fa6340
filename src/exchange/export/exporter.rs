//! An export being put together, with the views of a package that every format needs.

use serde::Serialize;

use super::bundle::{Bundle, BundleItem};
use super::services::Services;
use crate::diagnostic::Result;
use crate::exchange::losses::Losses;
use crate::ids::GroupId;
use crate::judge::{BuiltTest, Suite};
use crate::package::{Expect, Limits, Package, PackagePath, Round, Solution};
use crate::program::{Languages, Session};
use crate::public;
use crate::score::Points;
use crate::store::{Store, first_free, stem};

pub struct Exporter<'a> {
    pub package: &'a Package,
    pub languages: &'a Languages,
    pub suite: &'a Suite,
    pub store: &'a Store,
    pub services: &'a dyn Services,
    /// Of the format, if the user chose one.
    pub version: Option<&'a str>,
    /// Which of the graders' headers the judge puts beside a source.
    pub kept_headers: fn(&str) -> bool,
    /// The task's id as judges accept it; also the top folder of an archive.
    pub id: String,
    /// The primary one first.
    pub statements: Vec<super::BuiltStatement>,
    /// For each sample of an interactive task, its name and what is said on it.
    pub transcripts: Vec<(String, String)>,
    pub bundle: Bundle,
    pub losses: Losses,
}

impl<'a> Exporter<'a> {
    pub fn new(session: &'a Session, suite: &'a Suite, services: &'a dyn Services) -> Exporter<'a> {
        let Session { package, languages, store, .. } = session;
        let id = package.id.to_lowercase().chars().filter(char::is_ascii_alphanumeric).collect();
        Exporter {
            package,
            languages,
            suite,
            store,
            services,
            version: None,
            kept_headers: |_| true,
            id,
            statements: Vec::new(),
            transcripts: Vec::new(),
            bundle: Bundle::default(),
            losses: Losses::default(),
        }
    }

    pub fn input(&self, test: &BuiltTest) -> BundleItem {
        BundleItem::Copy(self.store.path(test.input))
    }

    pub fn answer(&self, test: &BuiltTest) -> BundleItem {
        test.answer
            .map_or(BundleItem::Text(String::new()), |answer| BundleItem::Copy(self.store.path(answer)))
    }

    pub fn answer_size(&self, test: &BuiltTest) -> u64 {
        test.answer.map_or(0, |answer| self.store.size_of(answer))
    }

    pub fn short_name(&self, test: &BuiltTest) -> &'a str {
        self.package.short_name(&self.package.tests[test.id])
    }

    /// None, which stands for the samples, and then each group.
    pub fn samples_and_groups(&self) -> impl Iterator<Item = Option<GroupId>> + use<'a> {
        [None].into_iter().chain(self.package.groups.keys().map(Some))
    }

    /// With no group, the samples.
    pub fn held_by(&self, group: Option<GroupId>) -> Vec<&'a BuiltTest> {
        self.suite.tests.iter().filter(|test| holders(self.package, test).any(|own| own == group)).collect()
    }

    pub fn add_yaml(&mut self, path: impl Into<String>, settings: &impl Serialize) -> Result<()> {
        self.bundle.text(path, crate::exchange::yaml::to_text(settings)?);
        Ok(())
    }

    pub fn add_file(&mut self, place: String, file: &PackagePath) -> Result<()> {
        self.bundle.add(place, BundleItem::Copy(self.package.require(file)?));
        Ok(())
    }

    /// The samples, and in an output-only task all the inputs.
    pub fn add_public_tests(&mut self, folder: &str) {
        for test in &self.suite.tests {
            let sides = [
                ("in", public::input(self.package, test)),
                ("out", public::answer(self.package, self.suite, test)),
            ];
            let name = &self.package.tests[test.id].name;
            for (extension, hash) in sides {
                let Some(hash) = hash else { continue };
                self.bundle
                    .add(format!("{folder}{name}.{extension}"), BundleItem::Copy(self.store.path(hash)));
            }
        }
    }

    pub fn add_public_files(&mut self, folder: &str) -> Result<()> {
        for file in public::files(self.package, self.languages, self.store, self.suite)? {
            self.bundle.add(format!("{folder}{}", file.name), BundleItem::with_mode(file.path));
        }
        self.losses.add_if(public::withholds_arguments(self.package), super::tester::WITHOUT_ARGUMENTS);
        let samples = self.held_by(None);
        self.losses.add_if(
            samples.iter().any(|test| self.package.tests[test.id].overrides.solution != Default::default()),
            "contestants do not get a sample's `solution_args` and `solution_files`; state them, or list them as attachments",
        );
        let transcripts =
            self.transcripts.iter().map(|(name, text)| (format!("{name}.transcript"), format!("{text}\n")));
        for (name, text) in transcripts.chain(super::tester_files(self.package)?) {
            if !self.bundle.has(&format!("{folder}{name}")) {
                self.bundle.text(format!("{folder}{name}"), text);
            }
        }
        Ok(())
    }

    /// The least and the most that its declaration allows.
    pub fn declared_points(&self, solution: &Solution) -> [Points; 2] {
        let package = self.package;
        let sum = |counts: fn(Expect) -> bool| {
            let is_counted = |&group: &GroupId| counts(solution.expected[package.groups[group].subtask]);
            package.points_of(package.groups.keys().filter(is_counted))
        };
        let by_subtasks = || [sum(|expect| expect == Expect::Pass), sum(|expect| expect != Expect::Fail)];
        solution.total.clone().unwrap_or_else(by_subtasks)
    }

    pub fn largest_limits(&self) -> Limits {
        let package = self.package;
        let of_tests = package.tests.iter().map(|test| package.limits_of_test(test, test.group, None));
        let all = package.groups.iter().map(|group| group.limits.base).chain(of_tests);
        all.reduce(|first, second| Limits {
            time: first.time.max(second.time),
            memory: first.memory.max(second.memory),
            output: first.output.max(second.output),
        })
        .unwrap_or(self.package.limits.base)
    }
}

/// A file's stem in the letters that every judge accepts.
pub fn plain_stem(path: &str) -> String {
    stem(path).replace(|letter: char| !letter.is_ascii_alphanumeric(), "_").trim_matches('_').to_owned()
}

/// The first of `stem.cpp`, `stem2.cpp` and so on that is free.
pub fn free_name(stem: &str, extension: &str, is_free: impl Fn(&str) -> bool) -> String {
    let number = |copy: usize| if copy == 1 { String::new() } else { copy.to_string() };
    first_free(|copy| format!("{stem}{}.{extension}", number(copy)), is_free)
}

/// A sample is in no group first, and then in those that include it.
pub fn holders<'t>(
    package: &Package,
    test: &'t BuiltTest,
) -> impl Iterator<Item = Option<GroupId>> + use<'t> {
    let as_sample = package.tests[test.id].group.is_none().then_some(None);
    as_sample.into_iter().chain(test.groups.iter().copied().map(Some))
}

/// For judges that take no fractions. The samples are worth nothing.
pub fn whole_points(package: &Package, group: Option<GroupId>) -> Points {
    Points(package.points_of(group).0.round())
}

/// What a format needs to describe a round.
pub struct RoundExporter<'a> {
    pub round: &'a Round,
    /// The folder of each task in the export, and its title.
    pub tasks: Vec<(String, String)>,
    pub bundle: Bundle,
    pub losses: Losses,
}
