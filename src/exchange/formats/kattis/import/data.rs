//! The folders under `data/`, each with its tests and the settings that hold in it.

use super::super::config::{self, OneOrMap, TestGroup};
use super::constants::KattisConstants;
use super::plan::Plan;
use crate::diagnostic::{Diagnostic, Result, some_of};
use crate::exchange::import::Draft;
use crate::exchange::yaml::List;

const DEEPEST_FOLDER: usize = 20;
const HARMLESS_KEYS: [&str; 4] = ["*_visualizer_args", "hint", "description", "full_feedback"];

pub struct DataTest {
    /// Its path without `.in`.
    pub stem: String,
    pub validator_args: Vec<String>,
    pub judge_args: Vec<String>,
    pub solution_args: Vec<String>,
}

pub struct DataFolder {
    /// With its slash.
    pub path: String,
    /// What its own file says.
    pub own: TestGroup,
    /// With what it inherits.
    pub settings: TestGroup,
    pub tests: Vec<DataTest>,
    /// Those that hold a test.
    pub children: Vec<DataFolder>,
}

/// What fills in the files of settings, and stands in for those that are missing.
#[derive(Clone, Copy)]
struct Context<'a> {
    constants: &'a KattisConstants,
    /// Only where it makes the tests too.
    plan: Option<&'a Plan>,
}

fn read_settings(draft: &mut Draft, name: &str, context: Context) -> Result<Option<TestGroup>> {
    let Context { constants, plan } = context;
    let Some(text) = draft.read(name)?.or_else(|| plan?.settings.get(name).cloned()) else { return Ok(None) };
    let Some(mut own) = draft.settings_in::<TestGroup>(name, &constants.fill(&text), &HARMLESS_KEYS)? else {
        return Ok(None);
    };
    if let Some(draft_keys) = own.scoring.take() {
        own.max_score = own.max_score.or(draft_keys.score);
        own.score_aggregation = own.score_aggregation.or(draft_keys.aggregation);
        own.require_pass = own.require_pass.or(draft_keys.require_pass);
    }
    draft.losses.changes_points_if(
        "reject-score",
        own.reject_score.as_ref().is_some_and(|score| score.0 > crate::score::Points::default()),
        format!("{name} gives points for a rejected test; here it earns none"),
    );
    if let Some(kind) =
        own.score_aggregation.as_ref().filter(|kind| !["sum", "min", "pass-fail"].contains(&&*kind.0))
    {
        draft.unknown("score_aggregation", &format!("`score_aggregation: {}` in {name}", kind.0));
    }
    own.output_validator_args = own.output_validator_args.or(own.output_validator_flags.take());
    own.input_validator_args = own.input_validator_args.or(own.input_validator_flags.take());
    if let Some(OneOrMap::Map(_)) = own.input_validator_args {
        draft.losses.add(format!(
            "{name} gives each input validator arguments of its own; here they all get the first one's"
        ));
    }
    Ok(Some(own))
}

impl TestGroup {
    fn inheriting(self, above: &TestGroup) -> TestGroup {
        let above = above.clone();
        TestGroup {
            on_reject: self.on_reject.or(above.on_reject),
            grading: self.grading.or(above.grading),
            grader_flags: self.grader_flags.or(above.grader_flags),
            accept_score: self.accept_score.or(above.accept_score),
            range: self.range.or(above.range),
            require_pass: self.require_pass.or(above.require_pass),
            input_validator_args: self.input_validator_args.or(above.input_validator_args),
            output_validator_args: self.output_validator_args.or(above.output_validator_args),
            args: self.args.or(above.args),
            ..self
        }
    }

    pub fn has_grader_flag(&self, flag: &str) -> bool {
        self.grader_flags.as_ref().is_some_and(|flags| flags.0.iter().any(|own| own == flag))
    }

    fn test(&self, stem: &str) -> DataTest {
        let validator_args = match &self.input_validator_args {
            Some(OneOrMap::One(line)) => Some(line),
            Some(OneOrMap::Map(table)) => table.0.values().next(),
            None => None,
        };
        let words = |line: Option<&List>| line.map(|line| line.0.clone()).unwrap_or_default();
        DataTest {
            stem: stem.to_owned(),
            validator_args: words(validator_args),
            judge_args: words(self.output_validator_args.as_ref()),
            solution_args: words(self.args.as_ref()),
        }
    }
}

impl DataFolder {
    pub fn read_all(draft: &mut Draft, constants: &KattisConstants, plan: &Plan) -> Result<DataFolder> {
        let unshipped = plan.unshipped(draft);
        let context = Context { constants, plan: (!unshipped.is_empty()).then_some(plan) };
        let mut stems: Vec<&str> = draft
            .tree
            .names("data/")
            .filter(|name| !name.contains(".files/"))
            .filter_map(|name| name.strip_suffix(".in"))
            .chain(unshipped)
            .collect();
        stems.sort_unstable();
        let answered = draft.tree.names("data/secret/").filter_map(|name| name.strip_suffix(".ans"));
        let lost: Vec<&str> = answered.filter(|stem| stems.binary_search(stem).is_err()).collect();
        lost.iter().for_each(|stem| draft.mark_used(&format!("{stem}.ans")));
        draft.losses.changes_points_if(
            "missing-tests",
            !lost.is_empty(),
            format!("these tests have an answer and no input, and are left out: {}", some_of(&lost, 6)),
        );
        DataFolder::read(draft, context, "data/", &stems, &TestGroup::default())
    }

    /// `stems` are those of all the tests under `path`, in order.
    fn read(
        draft: &mut Draft,
        context: Context,
        path: &str,
        stems: &[&str],
        above: &TestGroup,
    ) -> Result<DataFolder> {
        if path.matches('/').count() > DEEPEST_FOLDER {
            let error = Diagnostic::error(format!("{path} lies more than {DEEPEST_FOLDER} folders deep"));
            return Err(error.help("flatten the groups of the original package").into());
        }
        let mut own = read_settings(draft, &format!("{path}{}", config::GROUP_FILE), context)?;
        if own.is_none() {
            own = read_settings(draft, &format!("{path}{}", config::LEGACY_GROUP_FILE), context)?;
        }
        let own = own.unwrap_or_default();
        let settings = own.clone().inheriting(above);
        let (mut tests, mut children) = (Vec::new(), Vec::new());
        let child_of = |stem: &str| stem[path.len()..].find('/').map(|end| path.len() + end + 1);
        let is_same_child = |first: &&str, second: &&str| {
            child_of(first).is_some_and(|end| second.starts_with(&first[..end]))
        };
        for run in stems.chunk_by(is_same_child) {
            match child_of(run[0]) {
                Some(end) => children.push(DataFolder::read(draft, context, &run[0][..end], run, &settings)?),
                None => tests.push(match read_settings(draft, &format!("{}.yaml", run[0]), context)? {
                    Some(of_test) => of_test.inheriting(&settings).test(run[0]),
                    None => settings.test(run[0]),
                }),
            }
        }
        Ok(DataFolder { path: path.to_owned(), own, settings, tests, children })
    }

    pub fn name(&self) -> &str {
        crate::store::file_name(self.path.trim_end_matches('/'))
    }

    /// How many tests and folders lie directly in it.
    pub fn parts(&self) -> usize {
        self.tests.len() + self.children.len()
    }

    pub fn child(&self, name: &str) -> Option<&DataFolder> {
        self.children.iter().find(|child| child.name() == name)
    }

    /// Itself, and those below.
    pub fn all_folders(&self) -> Vec<&DataFolder> {
        [self].into_iter().chain(self.children.iter().flat_map(DataFolder::all_folders)).collect()
    }

    pub fn all_tests(&self) -> Vec<&DataTest> {
        let mut tests: Vec<&DataTest> =
            self.all_folders().into_iter().flat_map(|folder| &folder.tests).collect();
        tests.sort_by_key(|test| &test.stem);
        tests
    }

    /// The samples and the secret tests.
    pub fn judged_tests(&self) -> Vec<&DataTest> {
        ["sample", "secret"]
            .into_iter()
            .filter_map(|name| self.child(name))
            .flat_map(DataFolder::all_tests)
            .collect()
    }
}
