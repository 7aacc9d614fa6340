//! One program's results: each test, each group and each subtask.

use std::path::Path;

use console::style;

use super::diagnostics::shortened;
use super::json;
use super::output::Report;
use super::table::Table;
use super::wording::{colored, mebibytes, safe, seconds, subtask_label};
use crate::diagnostic::some_of;
use crate::engine::grading::{GradeResult, GradedProgram};
use crate::ids::SubtaskId;
use crate::judge::{Grade, GroupResult, Suite, TestResult, main_result};
use crate::package::Package;
use crate::score::{Points, Score, Shown, Verdict};

/// More skipped tests in a row share one line, so that the failure stays on the screen.
const MOST_SKIPPED_ROWS: usize = 5;

pub struct GradeReport<'a> {
    pub package: &'a Package,
    pub result: &'a GradeResult,
    /// What leads from the current folder to the package's.
    pub prefix: &'a Path,
}

fn is_skipped(result: &TestResult) -> bool {
    result.run.verdict == Verdict::Skip
}

fn group_numbers(result: &TestResult) -> Vec<usize> {
    result.groups.iter().map(|group| group.number()).collect()
}

fn worth<'a>(package: &Package, groups: impl IntoIterator<Item = &'a GroupResult>) -> Points {
    package.points_of(groups.into_iter().map(|group| group.id))
}

fn sum<'a>(groups: impl Iterator<Item = &'a GroupResult>) -> Points {
    groups.map(|group| &group.points).sum()
}

pub fn earned<'a>(package: &Package, groups: impl Iterator<Item = &'a GroupResult> + Clone) -> Shown {
    Shown::out_of(&sum(groups.clone()), &worth(package, groups))
}

/// Such as `8 / 20`, coloured by how much that is.
fn out_of<'a>(package: &Package, groups: impl Iterator<Item = &'a GroupResult> + Clone) -> String {
    let points = earned(package, groups.clone());
    let like = if groups.clone().all(|group| group.is_full) {
        Verdict::Ok
    } else if sum(groups.clone()).is_zero() {
        Verdict::Wa
    } else {
        Verdict::Partial
    };
    colored(format!("{points} / {}", worth(package, groups)), like).to_string()
}

impl GradeReport<'_> {
    fn row(&self, result: &TestResult, is_main: bool) -> [String; 5] {
        let (test, run) = (&self.package.tests[result.test], &result.run);
        let name = if is_main {
            format!("  {}", test.name)
        } else {
            format!("    in group {}", some_of(group_numbers(result), 4))
        };
        let verdict = colored(run.verdict, run.verdict).to_string();
        if is_skipped(result) {
            return [name, verdict, String::new(), String::new(), String::new()];
        }
        let share = match &run.score {
            Score::Share(share) if run.verdict == Verdict::Partial => {
                let all = Points::whole(100);
                format!("{}% ", Shown::out_of(&(share * &all), &all))
            }
            _ => String::new(),
        };
        let input = if run.verdict == Verdict::Ok {
            String::new()
        } else {
            format!("  {}", style(safe(&self.prefix.join(test.input_path()).to_string_lossy())).dim())
        };
        [
            name,
            verdict,
            seconds(run.time_ms),
            mebibytes(run.memory_kib),
            format!("{share}{}{input}", safe(&run.message)),
        ]
    }

    fn tests(&self, grade: &Grade) -> String {
        let package = self.package;
        let mut table = Table::new(["  test", "verdict", ">time", ">memory", ""]);
        let mut owners = Vec::new();
        let mut rows: Vec<(&TestResult, bool)> = Vec::new();
        for results in &grade.tests {
            let main = main_result(results);
            let others = results.iter().filter(|result| Some(*result) != main && !is_skipped(result));
            rows.extend(main.map(|result| (result, true)));
            rows.extend(others.map(|result| (result, false)));
        }
        let owner = |result: &TestResult| package.tests[result.test].group;
        for stretch in rows.chunk_by(|(first, _), (second, _)| {
            is_skipped(first) && is_skipped(second) && owner(first) == owner(second)
        }) {
            let is_folded = stretch.len() > MOST_SKIPPED_ROWS;
            for &(result, is_main) in if is_folded { &stretch[..1] } else { stretch } {
                let mut row = self.row(result, is_main);
                if is_folded {
                    let last = &package.tests[stretch[stretch.len() - 1].0.test].name;
                    row[4] = style(format!("and {} more, to {last}", stretch.len() - 1)).dim().to_string();
                }
                table.row(row);
                owners.push(owner(result));
            }
        }
        let mut lines = table.lines().into_iter();
        let mut text = lines.next().unwrap_or_default();
        for run in owners.chunk_by(|first, second| first == second) {
            let heading = run[0].map_or("samples".to_owned(), |group| {
                format!(
                    "group {}, in {}",
                    group.number(),
                    safe(&package.describe_subtask(package.groups[group].subtask))
                )
            });
            let result = grade.groups.iter().find(|group| Some(group.id) == run[0]);
            let points =
                result.map_or(String::new(), |own| format!(": {}", out_of(package, [own].into_iter())));
            text += &format!("{}{points}\n", style(heading).bold());
            text.extend(lines.by_ref().take(run.len()));
        }
        text
    }

    fn subtasks(&self, grade: &Grade) -> String {
        let package = self.package;
        let mut table = Table::new(["subtask", ">points", ""]);
        for subtask in self.result.suite.subtasks(package) {
            let groups = grade.of_subtask(package, subtask);
            let weakest = groups.clone().filter_map(|group| group.weakest).map(|(test, verdict)| {
                let what = if verdict == Verdict::Ok { "slow".to_owned() } else { verdict.to_string() };
                format!("{what} on {}", package.tests[test].name)
            });
            table.row([subtask_label(package, subtask), out_of(package, groups), some_of(weakest, 4)]);
        }
        let remark = if self.result.suite.is_partial { "on the chosen tests only" } else { "" };
        table.row([
            style("total").bold().to_string(),
            out_of(package, grade.groups.iter()),
            remark.to_owned(),
        ]);
        table.text()
    }
}

impl Report for GradeReport<'_> {
    type Json = json::Grades;

    fn text(&self) -> String {
        let one = |program: &GradedProgram| {
            let body = match &program.compile_error {
                Some(words) => format!("{}\n{}\n", style("it does not compile:").red(), shortened(words)),
                None => self.tests(&program.grade),
            };
            format!(
                "{}\n\n{body}\n{}",
                style(safe(&program.name)).bold().underlined(),
                self.subtasks(&program.grade)
            )
        };
        self.result.programs.iter().map(one).collect::<Vec<_>>().join("\n")
    }

    fn json(&self) -> json::Grades {
        let entry = |GradedProgram { name, compile_error, grade }: &GradedProgram| {
            grade_json(self.package, &self.result.suite, name, compile_error.as_deref(), grade)
        };
        json::Grades { results: self.result.programs.iter().map(entry).collect() }
    }
}

pub fn grade_json(
    package: &Package,
    suite: &Suite,
    name: &str,
    compile_error: Option<&str>,
    grade: &Grade,
) -> json::ProgramGrade {
    let subtask = |subtask: SubtaskId| {
        let groups = grade.of_subtask(package, subtask);
        json::SubtaskPoints {
            number: subtask.number(),
            points: earned(package, groups.clone()),
            max_points: Shown::of(&worth(package, groups)),
        }
    };
    let group = |group: &GroupResult| json::GroupPoints {
        number: group.id.number(),
        subtask: package.groups[group.id].subtask.number(),
        points: earned(package, [group].into_iter()),
        max_points: Shown::of(&package.group_points(group.id)),
    };
    let run = |result: &TestResult| json::TestRun {
        name: package.tests[result.test].name.clone(),
        verdict: result.run.verdict,
        time_ms: result.run.time_ms,
        memory_kib: result.run.memory_kib,
        message: result.run.message.clone(),
        reused: result.run.is_reused,
        groups: group_numbers(result),
        in_other_groups: Vec::new(),
    };
    let test = |results: &Vec<TestResult>| {
        let main = main_result(results)?;
        Some(json::TestRun {
            in_other_groups: results.iter().filter(|result| *result != main).map(run).collect(),
            ..run(main)
        })
    };
    json::ProgramGrade {
        solution: name.to_owned(),
        points: earned(package, grade.groups.iter()),
        max_points: Shown::of(&worth(package, &grade.groups)),
        compile_error: compile_error.map(str::to_owned),
        subtasks: suite.subtasks(package).into_iter().map(subtask).collect(),
        groups: grade.groups.iter().map(group).collect(),
        tests: grade.tests.iter().filter_map(test).collect(),
    }
}
