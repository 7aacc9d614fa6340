//! How the problem's own tools make its tests. No judge reads that, and a repository often holds nothing else.

use std::collections::{BTreeMap, HashMap};

use crate::diagnostic::{Diagnostic, Result, some_of};
use crate::exchange::import::manifest::TestTable;
use crate::exchange::import::{Draft, DraftContent, SEED, StatedCommand};
use crate::package::show_command;
use crate::store::{file_name, stem};

const MOST_TESTS: usize = 100_000;
const MOST_DOUBTS_SHOWN: usize = 3;
/// The name under which BAPCtools takes a test that its generator writes as a file.
pub const WRITTEN_STEM: &str = "testcase";

#[derive(Clone)]
pub struct Invocation {
    /// The generator's name in the plan, and its source.
    pub generator: String,
    pub source: String,
    /// `{seed}` stands for the seed.
    pub arguments: Vec<String>,
    pub seed: u32,
}

#[derive(Clone)]
pub enum Origin {
    Run(Invocation),
    /// A file of the original.
    Copy(String),
    Text(String),
}

#[derive(Clone)]
pub struct PlannedTest {
    /// Its path without `.in`, in the first folder that holds it.
    pub stem: String,
    pub input: Origin,
    /// With none, the reference writes it.
    pub answer: Option<Origin>,
}

#[derive(Default)]
pub struct Plan {
    /// The file that it was read from.
    pub name: String,
    /// By their paths without `.in`.
    pub tests: BTreeMap<String, PlannedTest>,
    /// The text of each file of settings that it writes.
    pub settings: HashMap<String, String>,
    /// The source of the solution that writes the answers.
    pub reference: Option<String>,
    /// What it does beyond all this. That matters only where the tests are not shipped.
    pub doubts: Vec<String>,
    /// The paths in `tests`, by their names without the number in front.
    by_name: HashMap<String, Vec<String>>,
}

fn unnumbered(stem: &str) -> &str {
    let name = file_name(stem);
    let is_number = |start: &str| start.bytes().all(|byte| byte.is_ascii_digit());
    name.split_once('-').filter(|(start, _)| is_number(start)).map_or(name, |(_, rest)| rest)
}

impl Invocation {
    fn command(&self, draft: &mut Draft) -> StatedCommand {
        let generator = draft.generator_like(stem(&self.generator), &self.source, "generators");
        let seeded = self.arguments.iter().map(|word| word.replace(SEED, &self.seed.to_string()));
        StatedCommand {
            words: [generator].into_iter().chain(seeded).collect(),
            with_seed: self.arguments.clone(),
        }
    }

    fn writes(&self, draft: &Draft, extension: &str) -> bool {
        let text = draft.text_of(&self.source);
        let is_told_name = self.arguments.iter().any(|word| word.contains(WRITTEN_STEM));
        text.contains(&format!("{WRITTEN_STEM}.{extension}"))
            || (is_told_name && text.contains(&format!(".{extension}")))
    }
}

impl Plan {
    pub fn of_file(name: &str) -> Plan {
        Plan { name: name.to_owned(), ..Plan::default() }
    }

    pub fn add(&mut self, stem: String, test: PlannedTest) -> Result<()> {
        if self.tests.len() == MOST_TESTS {
            let error = Diagnostic::error(format!("{} lists more than {MOST_TESTS} tests", self.name));
            return Err(error.help("list fewer in the original package").into());
        }
        if stem == test.stem {
            self.by_name.entry(unnumbered(&stem).to_owned()).or_default().push(stem.clone());
        }
        self.tests.insert(stem, test);
        Ok(())
    }

    /// Versions of the tools number and nest their tests differently, so a name will do if only one test has it.
    fn test_at(&self, stem: &str) -> Option<&PlannedTest> {
        let named = [unnumbered(stem), file_name(stem)].into_iter().find_map(|name| self.by_name.get(name));
        let only = named.filter(|stems| stems.len() == 1).map(|stems| &*stems[0]);
        self.tests.get(stem).or_else(|| self.tests.get(only?))
    }

    /// The tests in those of `data/sample/` and `data/secret/` in which the original ships none.
    pub fn unshipped(&self, draft: &mut Draft) -> Vec<&str> {
        let mut stems: Vec<&str> = Vec::new();
        for folder in ["data/sample/", "data/secret/"] {
            if !draft.tree.names(folder).any(|name| name.ends_with(".in")) {
                stems.extend(self.tests.keys().map(String::as_str).filter(|stem| stem.starts_with(folder)));
            }
        }
        let (name, makes_secret) = (&self.name, stems.iter().any(|stem| stem.starts_with("data/secret/")));
        draft.losses.add_if(
            makes_secret,
            format!("the original ships no secret tests, so they are made as {name} says"),
        );
        draft.losses.changes_points_if(
            "missing-tests",
            makes_secret && !self.doubts.is_empty(),
            format!(
                "the tests may differ from the original's, since in {name} {}",
                some_of(&self.doubts, MOST_DOUBTS_SHOWN)
            ),
        );
        stems
    }

    /// The test at `stem`, from its files or else from the plan.
    pub fn test(&self, draft: &mut Draft, stem: &str) -> Result<TestTable> {
        let is_shipped = |stem: &str| draft.tree.has(&format!("{stem}.in"));
        match self.test_at(stem) {
            Some(planned) if !is_shipped(stem) && !is_shipped(&planned.stem) => self.made(draft, planned),
            planned => {
                let stem = planned.filter(|_| !is_shipped(stem)).map_or(stem, |planned| &planned.stem);
                let (input, answer) = (format!("{stem}.in"), format!("{stem}.ans"));
                let table = draft.test(Some(&input), &answer, &stem["data/".len()..])?.verbatim();
                draft.losses.add_if(
                    table.answer_file.is_none(),
                    format!("{answer} is missing, so the reference writes it"),
                );
                match planned.map(|planned| &planned.input) {
                    Some(Origin::Run(invocation)) => {
                        let command = invocation.command(draft);
                        draft.made_by(&table, command);
                    }
                    Some(Origin::Copy(name)) => draft.mark_used(name),
                    _ => {}
                }
                Ok(table)
            }
        }
    }

    fn made(&self, draft: &mut Draft, planned: &PlannedTest) -> Result<TestTable> {
        let place = |draft: &mut Draft, origin: &Origin, extension: &str| {
            let wanted = format!("tests-data/manual/{}.{extension}", &planned.stem["data/".len()..]);
            match origin {
                Origin::Copy(name) => Some(draft.copy(name, &wanted)),
                Origin::Text(text) => Some(draft.place(&wanted, DraftContent::Text(text.clone()))),
                Origin::Run(_) => None,
            }
        };
        let answer_file = planned.answer.as_ref().and_then(|answer| place(draft, answer, "out"));
        let table =
            TestTable { file: place(draft, &planned.input, "in"), answer_file, ..TestTable::default() };
        let Origin::Run(invocation) = &planned.input else { return Ok(table.verbatim()) };
        draft.losses.changes_points_if(
            "missing-tests",
            invocation.writes(draft, "ans"),
            format!("{} may write answers of its own; here the reference writes them", invocation.source),
        );
        let files = invocation.writes(draft, "in").then(|| format!("{WRITTEN_STEM}.in"));
        Ok(TestTable { files, ..table.running(&show_command(&invocation.command(draft).words)) })
    }
}
