//! Reads a Kattis problem, in the legacy and in the newer versions.

use super::config::{self, Name, Problem, TestGroup};
use crate::diagnostic::Result;
use crate::exchange::import::manifest::{
    Bounds, GroupTable, Included, MEBIBYTE, SubtaskTable, TestTable, ToolTable,
};
use crate::exchange::import::{Draft, Expectation, by_preference, is_header, is_source, language_called};
use crate::exchange::losses::Losses;
use crate::exchange::yaml;
use crate::exchange::yaml::{Amount, Line, Map, Word};
use crate::package::Builtin;
use crate::protocol::{Protocol, Role};
use crate::score::Points;
use crate::store::{Tree, extension, file_name, folder_of};

const UNSTATED_TIME_S: f64 = 2.0;
const MEMORY_MIB: f64 = 2048.0;
const OUTPUT_MIB: f64 = 8.0;
const DEEPEST_GROUPS: usize = 8;
const SECRET: &str = "data/secret/";
const FLAWED: [&str; 6] = [
    "partially_accepted",
    "wrong_answer",
    "time_limit_exceeded",
    "run_time_error",
    "rejected",
    "brute_force",
];

/// A folder's settings, then those of the folders above it.
#[derive(Clone, Default)]
struct Settings(Vec<TestGroup>);

impl Settings {
    fn enter(&self, tree: &Tree, folder: &str) -> Result<Settings> {
        let newer = yaml::read(tree, &format!("{folder}{}", config::GROUP_FILE))?;
        let own = newer
            .or(yaml::read(tree, &format!("{folder}{}", config::LEGACY_GROUP_FILE))?)
            .unwrap_or_default();
        Ok(Settings([vec![own], self.0.clone()].concat()))
    }

    /// From the nearest folder that sets it.
    fn get<T>(&self, key: impl Fn(TestGroup) -> Option<T>) -> Option<T> {
        self.0.iter().cloned().find_map(key)
    }

    fn judge_args(&self) -> Vec<String> {
        self.get(|own| own.output_validator_args.map(Line::from).or(own.output_validator_flags))
            .unwrap_or_default()
            .0
    }

    fn validator_args(&self) -> Vec<String> {
        self.get(|own| own.input_validator_args.map(Line::from).or(own.input_validator_flags))
            .unwrap_or_default()
            .0
    }

    fn has_grader_flag(&self, flag: &str) -> bool {
        self.get(|own| own.grader_flags).is_some_and(|flags| flags.0.iter().any(|own| own == flag))
    }
}

struct Reader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    has_judge_program: bool,
    /// Whether all tests give the output validator the same arguments, which are then its own `args`.
    shares_judge_args: bool,
    is_legacy_scoring: bool,
    /// The folder of each subtask so far.
    folders: Vec<String>,
}

/// The one source of a program that is a file or a folder under `folders`.
fn main_source<'a>(draft: &mut Draft<'a>, folders: &[&str]) -> Option<&'a str> {
    let names: Vec<&str> =
        folders.iter().flat_map(|folder| draft.tree.under(folder)).filter(|name| !is_header(name)).collect();
    let main = by_preference(names.clone()).into_iter().find(|name| is_source(name));
    for name in names.into_iter().filter(|name| Some(*name) != main) {
        draft.losses.add(format!(
            "{name} is left out: a package here has one validator and one checker, each a single source"
        ));
    }
    main
}

pub fn read(draft: &mut Draft, folder: &str) -> Result<()> {
    let tree = draft.tree;
    let problem: Problem = yaml::read(tree, config::FILE)?.unwrap_or_default();
    let title = match problem.name.clone() {
        Some(Name::One(name)) => Some(name.0),
        Some(Name::ByLanguage(names)) => Map::get(&Some(names), "en").map(|name| name.0.clone()),
        None => None,
    };
    draft.name(folder, title);
    let statements = ["statement/", "problem_statement/"].into_iter().flat_map(|folder| tree.under(folder));
    draft.statement(statements.filter(|name| file_name(name).starts_with("problem")).collect());
    let kinds: Vec<&String> =
        problem.r#type.iter().chain(&problem.validation).flat_map(|line| &line.0).collect();
    let is = |kind: &str| kinds.iter().any(|own| *own == kind);
    limits(draft, &problem, is("multi-pass"))?;
    draft.losses.add_if(
        is("submit-answer")
            || Map::entries(&problem.constants).next().is_some()
            || !tree.under("graders/").is_empty(),
        "submit-answer, `constants` and custom graders have no counterpart here",
    );

    let data = Settings::default().enter(tree, "data/")?;
    let secret = data.enter(tree, SECRET)?;
    let flags = problem.validator_flags.clone().unwrap_or_default().0;
    let judge = main_source(draft, &["output_validator/", "output_validators/"]);
    // Samples have no arguments of their own here, so those that all tests share go to the program itself.
    let sample_args = data.enter(tree, "data/sample/")?.judge_args();
    let shares_judge_args = all_tests_give(tree, &data, &sample_args)?;
    if let Some(name) = judge {
        draft.losses.add_if(
            !shares_judge_args && !sample_args.is_empty(),
            "the samples' own arguments for the output validator",
        );
        let role = if is("interactive") { Role::Interactor } else { Role::Checker };
        let args = Some(if shares_judge_args { [flags, sample_args].concat() } else { flags });
        let tool = ToolTable { args, ..draft.tool(name, role.name(), Protocol::Kattis) };
        draft.manifest.set_tool(role, tool);
    } else {
        draft.manifest.checker =
            Some(default_validator(&[flags, secret.judge_args()].concat(), &mut draft.losses));
    }
    if let Some(name) = main_source(draft, &["input_validators/", "input_format_validators/"]) {
        draft.manifest.validator = Some(draft.tool(name, "validator", Protocol::Kattis));
    }

    let is_legacy_scoring = tree.under("data/").iter().all(|name| !name.ends_with(config::GROUP_FILE))
        && !Word::is(&problem.problem_format_version, "2025-09");
    let mut reader = Reader {
        draft,
        has_judge_program: judge.is_some(),
        shares_judge_args,
        is_legacy_scoring,
        folders: Vec::new(),
    };
    reader.draft.manifest.sample = reader.tests("data/sample/");
    if is("scoring") {
        reader.scored(SECRET, &secret)?;
        let counts_samples = is_legacy_scoring && !data.has_grader_flag("ignore_sample");
        draft.losses.add_if(
            counts_samples && !draft.manifest.sample.is_empty(),
            "the samples' own points: here they are worth none",
        );
    } else {
        let tests = reader.tests(SECRET);
        reader.subtask(SECRET, &secret, vec![GroupTable::new(Points::whole(100), tests)]);
        draft.manifest.subtask[0].include.push(Included::SAMPLES);
    }
    submissions(draft);
    Ok(())
}

fn limits(draft: &mut Draft, problem: &Problem, is_multi_pass: bool) -> Result<()> {
    let limits = problem.limits.clone().unwrap_or_default();
    let of_file = draft.tree.text(".timelimit")?.and_then(|text| text.trim().parse().ok());
    let of_domjudge = draft.tree.text("domjudge-problem.ini")?.and_then(|text| {
        text.lines()
            .find_map(|line| line.strip_prefix("timelimit")?.trim_matches([' ', '=', '\'', '"']).parse().ok())
    });
    let seconds = Amount::value(&limits.time_limit).or(of_file).or(of_domjudge);
    draft.losses.add_if(
        seconds.is_none(),
        format!(
            "the package states no time limit, so it is {UNSTATED_TIME_S} s; `olympack check` suggests one"
        ),
    );
    let memory = Amount::value(&limits.memory).unwrap_or(MEMORY_MIB) * MEBIBYTE;
    draft.manifest.limits.bounds =
        Bounds::new(Some(seconds.unwrap_or(UNSTATED_TIME_S) * 1000.0), Some(memory));
    draft.manifest.limits.bounds.output =
        Some(format!("{}MiB", Amount::value(&limits.output).unwrap_or(OUTPUT_MIB)));
    draft.manifest.task.runs = is_multi_pass.then(|| limits.validation_passes.unwrap_or(Amount::whole(2)));
    Ok(())
}

/// Whether every folder of secret tests gives the output validator these arguments.
fn all_tests_give(tree: &Tree, data: &Settings, arguments: &[String]) -> Result<bool> {
    let mut folders: Vec<&str> =
        tree.under(SECRET).into_iter().filter(|name| name.ends_with(".in")).map(folder_of).collect();
    folders.dedup();
    for folder in folders {
        let mut settings = data.clone();
        for (end, _) in folder.match_indices('/').skip(1) {
            settings = settings.enter(tree, &folder[..=end])?;
        }
        if settings.judge_args() != arguments {
            return Ok(false);
        }
    }
    Ok(true)
}

fn default_validator(flags: &[String], losses: &mut Losses) -> ToolTable {
    let has = |flag: &str| flags.iter().any(|own| own == flag);
    let tolerance = |flag: &str| {
        flags.windows(2).rfind(|pair| pair[0] == flag || pair[0] == "float_tolerance")?[1].parse::<f64>().ok()
    };
    let (absolute, relative) = (tolerance("float_absolute_tolerance"), tolerance("float_relative_tolerance"));
    let has_tolerance = absolute.is_some() || relative.is_some();
    let builtin = match (has("case_sensitive"), has("space_change_sensitive")) {
        _ if has_tolerance => Builtin::Floats,
        (true, true) => Builtin::Exact,
        (true, false) => Builtin::Tokens,
        (false, _) => Builtin::CaseInsensitive,
    };
    losses.add_if(
        has("space_change_sensitive") && builtin != Builtin::Exact,
        "`space_change_sensitive`: white space does not matter here",
    );
    let ignore_case = has_tolerance.then(|| !has("case_sensitive"));
    ToolTable { builtin: Some(builtin), ignore_case, absolute, relative, ..ToolTable::default() }
}

impl Reader<'_, '_> {
    /// The paths of the inputs under a folder, without their extension.
    fn inputs(&self, folder: &str) -> Vec<String> {
        let names = self.draft.tree.under(folder).into_iter();
        let mut stems: Vec<String> =
            names.filter_map(|name| name.strip_suffix(".in")).map(str::to_owned).collect();
        stems.sort();
        stems
    }

    fn test(&mut self, stem: &str) -> TestTable {
        self.draft
            .test(Some(&format!("{stem}.in")), &format!("{stem}.ans"), stem.trim_start_matches("data/"))
            .verbatim()
    }

    fn tests(&mut self, folder: &str) -> Vec<TestTable> {
        self.inputs(folder).iter().map(|stem| self.test(stem)).collect()
    }

    fn subtask(&mut self, folder: &str, settings: &Settings, groups: Vec<GroupTable>) {
        let manifest = &mut self.draft.manifest;
        let mut subtask = SubtaskTable::of(groups);
        subtask.validator_args =
            Some(settings.validator_args()).filter(|words| manifest.validator.is_some() && !words.is_empty());
        let judge_args = Some(settings.judge_args())
            .filter(|words| self.has_judge_program && !self.shares_judge_args && !words.is_empty());
        if manifest.interactor.is_some() {
            subtask.interactor_args = judge_args;
        } else {
            subtask.checker_args = judge_args;
        }
        for required in settings.get(|own| own.require_pass).unwrap_or_default().0 {
            let earlier = self.folders.iter().position(|known| *known == format!("data/{required}/"));
            let samples = (required == "sample").then_some(Included::SAMPLES);
            subtask.include.extend(earlier.map(|index| Included::Subtask(index + 1)).or(samples));
        }
        self.folders.push(folder.to_owned());
        manifest.subtask.push(subtask);
    }

    /// Whether a folder sums its tests, and its points.
    fn scoring(&mut self, folder: &str, settings: &Settings) -> (bool, Points) {
        if !self.is_legacy_scoring {
            let own = &settings.0[0];
            let sums = Word::is(&own.score_aggregation, "sum")
                || (folder == SECRET && own.score_aggregation.is_none());
            return (sums, own.max_score.clone().unwrap_or(Amount::whole(100)).0);
        }
        self.draft.losses.add_if(
            settings.has_grader_flag("max"),
            format!("{folder} takes its best test; here it takes the sum"),
        );
        let takes_least = settings.has_grader_flag("min");
        let most = settings.get(|own| own.range).and_then(|range| Points::parse(range.0.get(1)?));
        let stated = settings.get(|own| own.accept_score).map(|points| points.0);
        (
            !takes_least,
            stated.or(most.filter(|_| takes_least && self.has_judge_program)).unwrap_or(Points::whole(1)),
        )
    }

    /// A folder that takes the least of its tests is a group; one that sums is taken apart.
    fn scored(&mut self, folder: &str, settings: &Settings) -> Result<()> {
        let (stems, (sums, points)) = (self.inputs(folder), self.scoring(folder, settings));
        if stems.is_empty() {
            return Ok(());
        }
        if !sums || folder.matches('/').count() > DEEPEST_GROUPS {
            let tests = self.tests(folder);
            self.subtask(folder, settings, vec![GroupTable::new(points, tests)]);
            return Ok(());
        }
        let (nested, direct): (Vec<&String>, Vec<&String>) =
            stems.iter().partition(|stem| stem[folder.len()..].contains('/'));
        if !direct.is_empty() {
            let stops_early =
                self.is_legacy_scoring && !Word::is(&settings.get(|own| own.on_reject), "continue");
            self.draft.losses.add_if(
                stops_early,
                format!("{folder} stops at its first failure; here each test is scored alone"),
            );
            let is_shared_out = !self.is_legacy_scoring || settings.has_grader_flag("avg");
            let each =
                if is_shared_out { points.share_of(&Points::whole(direct.len() as i64)) } else { points };
            let groups =
                direct.iter().map(|stem| GroupTable::new(each.clone(), vec![self.test(stem)])).collect();
            self.subtask(folder, settings, groups);
        }
        let mut children: Vec<String> = nested
            .iter()
            .filter_map(|stem| Some(format!("{folder}{}/", stem[folder.len()..].split_once('/')?.0)))
            .collect();
        children.dedup();
        children.iter().try_for_each(|child| self.scored(child, &settings.enter(self.draft.tree, child)?))
    }
}

fn submissions(draft: &mut Draft) {
    let tree = draft.tree;
    let mut included: Vec<&str> =
        tree.under("include/").into_iter().filter_map(|name| name.split('/').nth(1)).collect();
    included.dedup();
    for folder in included {
        match language_called(folder) {
            Some(language) => _ = draft.grader(language, &tree.under(&format!("include/{folder}/")), None),
            None => draft.losses.add(format!("include/{folder} is left out: its language is not built in")),
        }
    }
    draft.losses.add_if(
        tree.has("submissions/submissions.yaml"),
        "submissions.yaml: solutions are declared by their folders alone",
    );
    for name in by_preference(tree.under("submissions/")).into_iter().filter(|name| !is_header(name)) {
        let [_, folder, _, deeper @ ..] = &name.split('/').collect::<Vec<_>>()[..] else { continue };
        let is_alone = || tree.under(folder_of(name)).iter().filter(|other| is_source(other)).count() == 1;
        let first_line = || Some(tree.text(name).ok()??.lines().next()?.to_owned());
        let is_old_python =
            extension(name) == "py" && first_line().is_some_and(|line| line.contains("python2"));
        if (!deeper.is_empty() && !is_alone()) || is_old_python {
            draft.losses.add(format!("{name} is left out: it is one of several sources, or Python 2"));
            continue;
        }
        let expectation = match *folder {
            "accepted" => Expectation::Correct,
            _ if FLAWED.contains(folder) => Expectation::Flawed,
            _ => Expectation::Unknown,
        };
        draft.solution(name, &format!("solutions/{folder}"), expectation);
    }
}
