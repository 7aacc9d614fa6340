//! One program's results: each test, each group and each subtask.

use console::{StyledObject, style};
use serde_json::{Value, json};

use super::diagnostics::shortened;
use super::{Report, Table, mebibytes, numbers, safe, seconds, subtask_label};
use crate::judge::{Grade, GroupResult, Suite, TestResult, main_result};
use crate::package::{Package, Points, Verdict};

pub struct Graded {
    pub name: String,
    pub compile_error: Option<String>,
    pub grade: Grade,
}

pub struct Grades<'a> {
    pub package: &'a Package,
    pub suite: &'a Suite,
    pub programs: &'a [Graded],
    /// What to put before a path in the package so that it leads there from here.
    pub prefix: String,
}

pub fn colored<T>(text: T, verdict: Verdict) -> StyledObject<T> {
    match verdict {
        Verdict::Ok => style(text).green(),
        Verdict::Partial => style(text).yellow(),
        Verdict::Skip => style(text).dim(),
        _ => style(text).red(),
    }
}

fn worth<'a>(package: &Package, groups: impl IntoIterator<Item = &'a GroupResult>) -> Points {
    package.points_of(groups.into_iter().map(|group| group.index))
}

pub fn earned<'a>(groups: impl IntoIterator<Item = &'a GroupResult>) -> Points {
    groups.into_iter().map(|group| &group.points).sum()
}

/// Such as `8 / 20`, coloured by how much that is.
fn out_of<'a>(package: &Package, groups: impl Iterator<Item = &'a GroupResult> + Clone) -> String {
    let points = earned(groups.clone());
    let like = if groups.clone().all(|group| group.is_full) {
        Verdict::Ok
    } else if points.is_zero() {
        Verdict::Wa
    } else {
        Verdict::Partial
    };
    colored(format!("{points} / {}", worth(package, groups)), like).to_string()
}

impl Grades<'_> {
    fn row(&self, result: &TestResult, is_main: bool) -> [String; 5] {
        let (test, run) = (&self.package.tests[result.index], &result.run);
        let name = if is_main {
            format!("  {}", test.name)
        } else {
            format!("    in group {}", crate::diagnostic::some_of(numbers(&result.groups), 4))
        };
        let verdict = colored(run.verdict, run.verdict).to_string();
        if run.verdict == Verdict::Skip {
            return [name, verdict, String::new(), String::new(), String::new()];
        }
        let share = if run.verdict == Verdict::Partial && !run.is_absolute {
            format!("{}% ", &run.score * &Points::whole(100))
        } else {
            String::new()
        };
        let input = if run.verdict == Verdict::Ok {
            String::new()
        } else {
            format!("  {}", style(safe(&format!("{}{}", self.prefix, test.input_path()))).dim())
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
        for results in &grade.tests {
            let main = main_result(results);
            for result in main.into_iter().chain(
                results.iter().filter(|result| Some(*result) != main && result.run.verdict != Verdict::Skip),
            ) {
                table.row(self.row(result, Some(result) == main));
                owners.push(package.tests[result.index].group);
            }
        }
        let mut lines = table.lines().into_iter();
        let mut text = lines.next().unwrap_or_default();
        for run in owners.chunk_by(|first, second| first == second) {
            let heading = run[0].map_or("samples".to_owned(), |group| {
                format!(
                    "group {}, in {}",
                    group + 1,
                    safe(&package.describe_subtask(package.groups[group].subtask))
                )
            });
            let result = grade.groups.iter().filter(|group| Some(group.index) == run[0]);
            let points = if result.clone().count() > 0 {
                format!(": {}", out_of(package, result))
            } else {
                String::new()
            };
            text += &format!("{}{points}\n", style(heading).bold());
            text.extend(lines.by_ref().take(run.len()));
        }
        text
    }

    fn subtasks(&self, grade: &Grade) -> String {
        let package = self.package;
        let mut table = Table::new(["subtask", ">points", ""]);
        for subtask in self.suite.subtasks(package) {
            let groups = grade.of_subtask(package, subtask);
            let weakest = groups.clone().filter_map(|group| group.weakest).map(|(test, verdict)| {
                let what = if verdict == Verdict::Ok { "slow".to_owned() } else { verdict.to_string() };
                format!("{what} on {}", package.tests[self.suite.tests[test].index].name)
            });
            table.row([
                subtask_label(package, subtask),
                out_of(package, groups),
                crate::diagnostic::some_of(weakest, 4),
            ]);
        }
        let remark = if self.suite.is_partial { "on the chosen tests only" } else { "" };
        table.row([
            style("total").bold().to_string(),
            out_of(package, grade.groups.iter()),
            remark.to_owned(),
        ]);
        table.text()
    }
}

impl Report for Grades<'_> {
    fn text(&self) -> String {
        let one = |program: &Graded| {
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
        self.programs.iter().map(one).collect::<Vec<_>>().join("\n")
    }

    fn json(&self) -> Value {
        let results = self.programs.iter().map(|program| {
            json(self.package, self.suite, &program.name, program.compile_error.as_deref(), &program.grade)
        });
        json!({ "results": results.collect::<Vec<_>>() })
    }
}

pub fn json(
    package: &Package,
    suite: &Suite,
    name: &str,
    compile_error: Option<&str>,
    grade: &Grade,
) -> Value {
    let subtask = |&subtask: &usize| {
        let groups = grade.of_subtask(package, subtask);
        json!({ "number": subtask + 1, "points": earned(groups.clone()), "max_points": worth(package, groups) })
    };
    let group = |group: &GroupResult| {
        let declared = &package.groups[group.index];
        json!({ "number": group.index + 1, "subtask": declared.subtask + 1, "points": group.points, "max_points": package.group_points(group.index) })
    };
    let run = |result: &TestResult| {
        let run = &result.run;
        json!({
            "name": package.tests[result.index].name,
            "verdict": run.verdict,
            "time_ms": run.time_ms,
            "memory_kib": run.memory_kib,
            "message": run.message,
            "groups": numbers(&result.groups),
        })
    };
    let test = |results: &Vec<TestResult>| {
        let main = main_result(results)?;
        let mut fields = run(main);
        if results.len() > 1 {
            fields["in_other_groups"] = results.iter().filter(|result| *result != main).map(run).collect();
        }
        Some(fields)
    };
    json!({
        "solution": name,
        "points": grade.points(),
        "max_points": worth(package, &grade.groups),
        "compile_error": compile_error,
        "subtasks": suite.subtasks(package).iter().map(subtask).collect::<Vec<_>>(),
        "groups": grade.groups.iter().map(group).collect::<Vec<_>>(),
        "tests": grade.tests.iter().filter_map(test).collect::<Vec<_>>(),
    })
}
