//! From folders of tests to subtasks: one that takes the least of its tests is a group, and one that sums is taken apart.

use super::super::config::Problem;
use super::data::{DataFolder, DataTest};
use super::plan::Plan;
use super::programs::{ProgramRoles, entries};
use crate::diagnostic::Result;
use crate::exchange::import::Draft;
use crate::exchange::import::manifest::{GroupTable, Included, SubtaskTable, TestTable};
use crate::exchange::yaml::Word;
use crate::package::IncludeAs;
use crate::protocol::Role;
use crate::score::Points;

const USUAL_TOTAL: i64 = 100;

/// How a folder makes its score.
struct ScoringRule {
    sums: bool,
    /// Of the folder if it takes the least, and else of each test that lies directly in it.
    points: Points,
    is_assumed: bool,
    scorer_args: Option<Vec<String>>,
}

struct ScoringReader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    problem: &'a Problem,
    plan: &'a Plan,
    roles: ProgramRoles,
    has_legacy_scoring: bool,
    /// Judging stops at a sample that fails, so every group requires them.
    requires_samples: bool,
    /// That of each subtask so far.
    folders: Vec<String>,
}

/// Returns each subtask's folder, from `data/` on.
pub fn add_subtasks(
    draft: &mut Draft,
    problem: &Problem,
    data: &DataFolder,
    plan: &Plan,
    roles: ProgramRoles,
) -> Result<Vec<String>> {
    let has_key = |has: fn(&DataFolder) -> bool| data.all_folders().into_iter().any(has);
    let has_newer_keys = has_key(has_newer_scoring);
    let has_legacy_keys = has_key(|folder| folder.own.accept_score.is_some() || folder.own.range.is_some());
    let has_legacy_scoring = !has_newer_keys && (problem.is_legacy() || has_legacy_keys);
    let (top, is_scored) = (&data.settings, has_legacy_scoring && problem.is("scoring"));
    let counts_samples = is_scored && data.child("sample").is_some() && !top.has_grader_flag("ignore_sample");
    draft.losses.changes_points_if(
        "aggregation",
        counts_samples && ["avg", "min", "max"].iter().any(|flag| top.has_grader_flag(flag)),
        "data/ joins the scores of the samples and the secret tests; here only the secret ones count",
    );
    let requires_samples = counts_samples && !Word::is(&top.on_reject, "continue");
    let mut reader = ScoringReader {
        draft,
        problem,
        plan,
        roles,
        has_legacy_scoring,
        requires_samples,
        folders: Vec::new(),
    };
    if let Some(samples) = data.child("sample") {
        reader.draft.manifest.sample = reader.tests(&samples.all_tests())?;
        let is_worthless = data.settings.has_grader_flag("ignore_sample")
            || samples.settings.accept_score.as_ref().is_some_and(|score| score.0.is_zero())
            || top_of_range(samples).is_some_and(|top| top.is_zero());
        reader.draft.losses.changes_points_if(
            "scored-samples",
            problem.is("scoring") && has_legacy_scoring && !is_worthless,
            "data/sample/ adds to the score; here samples are worth nothing",
        );
    }
    match data.child("secret") {
        Some(secret) if problem.is("scoring") => reader.scored(secret)?,
        Some(secret) => {
            let tests = reader.tests(&secret.all_tests())?;
            let whole = SubtaskTable::of(vec![GroupTable::new(Points::whole(USUAL_TOTAL), tests)]);
            reader.add(secret, SubtaskTable { include: vec![Included::SAMPLES], ..whole });
        }
        None => {}
    }
    Ok(reader.folders)
}

/// A range that it only inherits is that of a larger whole.
fn top_of_range(folder: &DataFolder) -> Option<Points> {
    Points::parse(folder.own.range.as_ref()?.0.get(1)?)
}

impl ScoringReader<'_, '_> {
    fn tests(&mut self, tests: &[&DataTest]) -> Result<Vec<TestTable>> {
        let flags = self.problem.validator_flags.clone().unwrap_or_default().0;
        let mut tables = Vec::new();
        for DataTest { stem, validator_args, judge_args, solution_args } in tests {
            let mut table = self.plan.test(self.draft, stem)?;
            if let Some(role) = self.roles.judge {
                *table.arguments(role) = Some([&flags[..], judge_args].concat());
            }
            *table.arguments(Role::Validator) = self.roles.has_validator.then(|| validator_args.clone());
            (table.solution_args, table.solution_files) = (solution_args.clone(), self.files_of(stem));
            tables.push(table);
        }
        Ok(tables)
    }

    /// Those that a solution finds in its folder.
    fn files_of(&mut self, stem: &str) -> Vec<String> {
        let (tree, folder) = (self.draft.tree, format!("{stem}.files/"));
        let (nested, plain): (Vec<&str>, Vec<&str>) =
            tree.names(&folder).partition(|name| name[folder.len()..].contains('/'));
        let loss = format!("{folder} has folders in it, which a solution does not get here");
        self.draft.losses.changes_points_if("test-files", !nested.is_empty(), loss);
        plain
            .into_iter()
            .map(|name| self.draft.copy(name, &format!("tests-data/manual/{}", &name["data/".len()..])))
            .collect()
    }

    /// Of a folder that takes the least of groups. A group that adds up its tests is a part.
    fn least_of_groups(&mut self, folder: &DataFolder, points: &Points) -> Result<Vec<TestTable>> {
        let mut tables = self.tests(&Vec::from_iter(&folder.tests))?;
        for child in &folder.children {
            let (rule, mut own) = (newer_rule(child), self.tests(&child.all_tests())?);
            let worth = child.own.max_score.as_ref().and_then(|score| Points::parse(&score.0));
            self.draft.losses.changes_points_if(
                "aggregation",
                worth.is_some_and(|worth| worth != *points) || has_newer_groups(child),
                format!("{} takes the least of groups that differ in worth or hold groups; here each counts as a share", folder.path),
            );
            self.draft.losses.changes_points_if(
                "dependency",
                child.all_folders().iter().any(|own| own.own.require_pass.is_some()),
                format!(
                    "{} lies in a group that takes the least, where its `require_pass` is not kept",
                    child.path
                ),
            );
            own.iter_mut().filter(|_| rule.sums).for_each(|test| test.part = Some(child.name().to_owned()));
            tables.append(&mut own);
        }
        Ok(tables)
    }

    fn add(&mut self, folder: &DataFolder, mut subtask: SubtaskTable) {
        // To pass is to be accepted, with any score.
        let gives_scores = self.roles.has_own_judge && self.problem.is("scoring");
        let has_requirements = self.requires_samples || folder.settings.require_pass.is_some();
        subtask.include_as = (gives_scores && has_requirements).then_some(IncludeAs::Accepted);
        subtask.include.extend(self.requires_samples.then_some(Included::SAMPLES));
        for required in folder.settings.require_pass.iter().flat_map(|list| &list.0) {
            match self.folders.iter().position(|known| known == required) {
                Some(index) => subtask.include.push(Included::Subtask(index + 1)),
                None if required == "sample" => subtask.include.push(Included::SAMPLES),
                None => self.draft.losses.changes_points(
                    "dependency",
                    format!("{} requires `{required}`, which is no earlier group", folder.path),
                ),
            }
        }
        self.draft.losses.may_change_points_if(
            subtask.has_assumed_points,
            format!(
                "{} does not state what each of its tests is worth; the `points` here are assumed",
                folder.path
            ),
        );
        self.folders.push(folder.path["data/".len()..].trim_end_matches('/').to_owned());
        let subtasks = &mut self.draft.manifest.subtask;
        subtasks.push(subtask.named(folder.name(), subtasks));
    }

    fn scored(&mut self, folder: &DataFolder) -> Result<()> {
        let rule = if self.has_legacy_scoring { self.legacy_rule(folder) } else { newer_rule(folder) };
        let has_groups = rule.sums && (self.has_legacy_scoring || has_newer_groups(folder));
        let groups = if rule.sums {
            let tests =
                self.tests(&if has_groups { folder.tests.iter().collect() } else { folder.all_tests() })?;
            tests.into_iter().map(|test| GroupTable::new(rule.points.clone(), vec![test])).collect()
        } else if !self.has_legacy_scoring
            && has_newer_groups(folder)
            && Word::is(&folder.own.score_aggregation, "min")
        {
            let tests = self.least_of_groups(folder, &rule.points)?;
            vec![GroupTable::new(rule.points, tests)]
        } else {
            vec![GroupTable::new(rule.points, self.tests(&folder.all_tests())?)]
        };
        if !groups.is_empty() {
            let (has_assumed_points, scorer_args) = (rule.is_assumed, rule.scorer_args);
            self.add(folder, SubtaskTable { has_assumed_points, scorer_args, ..SubtaskTable::of(groups) });
        }
        folder.children.iter().filter(|_| has_groups).try_for_each(|child| self.scored(child))
    }

    fn legacy_rule(&mut self, folder: &DataFolder) -> ScoringRule {
        let (settings, path, top) = (&folder.settings, &folder.path, top_of_range(folder));
        let parts = folder.parts();
        let is_custom = Word::is(&settings.grading, "custom");
        let gives_scores =
            self.roles.has_own_judge && (self.problem.is("score") || !self.problem.is_legacy());
        let accepted = settings.accept_score.clone().map(|score| score.0);
        // What the output validator gives stands in for `accept_score`, and only the range says how much that can be.
        let needs_range = is_custom || (gives_scores && (self.problem.is("score") || accepted.is_none()));
        let is_assumed = needs_range && top.is_none() && accepted.is_none();
        let whole = top.clone().filter(|_| needs_range).or(accepted.clone());
        let mut note = |is_so: bool, loss: &str| {
            self.draft.losses.changes_points_if("aggregation", is_so, format!("{path} {loss}"))
        };
        if is_custom || settings.has_grader_flag("min") || settings.has_grader_flag("max") {
            note(
                !is_custom && settings.has_grader_flag("max") && parts > 1,
                "takes its best test; here it takes its worst",
            );
            let sums_below = |child: &DataFolder| {
                child.parts() > 1 && !["min", "max"].iter().any(|flag| child.settings.has_grader_flag(flag))
            };
            note(
                folder.children.iter().any(sums_below),
                "has groups in it that add up their tests; here it takes its worst test",
            );
            // Each test has the `accept_score` of the nearest folder that gives one.
            let holders = folder.all_folders().into_iter().filter(|own| !own.tests.is_empty());
            let of_tests = holders.filter_map(|own| Some(own.settings.accept_score.clone()?.0)).min();
            let points = if needs_range { whole.or(of_tests) } else { of_tests }
                .unwrap_or(Points::whole(if is_assumed { USUAL_TOTAL } else { 1 }));
            let scorer_args = is_custom.then(|| self.scorer_args(folder, gives_scores)).flatten();
            return ScoringRule { sums: false, points, is_assumed, scorer_args };
        }
        note(
            parts > 1 && !Word::is(&settings.on_reject, "continue"),
            "stops at its first failure; here each part is scored alone",
        );
        let averages = settings.has_grader_flag("avg");
        note(
            averages && parts > 1 && !folder.children.is_empty(),
            "takes the average of its groups; here they add up",
        );
        let count = Points::whole(folder.tests.len().max(1) as i64);
        let points = match whole {
            None if is_assumed => Points::whole(USUAL_TOTAL).share_of(&count),
            Some(whole) if needs_range && top.is_some() => whole.share_of(&count),
            each if averages => each.unwrap_or(Points::whole(1)).share_of(&count),
            each => each.unwrap_or(Points::whole(1)),
        };
        ScoringRule {
            sums: true,
            points,
            is_assumed: is_assumed || (needs_range && parts > 1 && !averages),
            scorer_args: None,
        }
    }

    /// The grader gets one test at a time, which is the same wherever only the worst test counts.
    fn scorer_args(&mut self, folder: &DataFolder, gives_scores: bool) -> Option<Vec<String>> {
        if gives_scores && self.draft.manifest.scorer.is_none() {
            let grader = entries(self.draft, &["graders/"]).first().copied();
            self.draft.manifest.scorer = grader.map(|name| self.draft.tool(name, "scorer", None));
        }
        let is_run = self.draft.manifest.scorer.is_some();
        if !is_run || folder.parts() != 1 {
            let outcome = if is_run {
                "gets each test alone here, and the group takes the least; that differs if it adds them up"
            } else {
                "is not run here: the group is worth the top of its range, and takes its worst test"
            };
            let loss = format!("the custom grader of {} {outcome}", folder.path);
            self.draft.losses.changes_points("custom-grader", loss);
        }
        is_run.then(|| folder.settings.grader_flags.clone().unwrap_or_default().0)
    }
}

fn has_newer_scoring(folder: &DataFolder) -> bool {
    folder.own.max_score.is_some() || folder.own.score_aggregation.is_some()
}

/// A folder with no scoring of its own only sorts the tests.
fn has_newer_groups(folder: &DataFolder) -> bool {
    folder.children.iter().any(has_newer_scoring)
}

fn newer_rule(folder: &DataFolder) -> ScoringRule {
    let (own, is_top) = (&folder.own, folder.path == "data/secret/");
    let sums = Word::is(&own.score_aggregation, "sum") || (is_top && own.score_aggregation.is_none());
    let stated = own.max_score.as_ref().and_then(|score| Points::parse(&score.0));
    let is_assumed = stated.is_none() && (!is_top || own.max_score.is_some());
    let count = if has_newer_groups(folder) { folder.tests.len() } else { folder.all_tests().len() };
    let whole = stated.unwrap_or(Points::whole(USUAL_TOTAL));
    let points = if sums { whole.share_of(&Points::whole(count.max(1) as i64)) } else { whole };
    ScoringRule { sums, points, is_assumed, scorer_args: None }
}
