//! The lists of tests in `gen/GEN` and in task-maker's `gen/cases.gen`.

use std::collections::HashMap;

use crate::diagnostic::{Diagnostic, Result};
use crate::score::Points;

pub enum Planned {
    Copy(String),
    /// The generator's source, unless it is the package's only one, and its arguments.
    Run(Option<String>, String),
}

#[derive(Default)]
pub struct PlannedSubtask {
    pub points: Points,
    pub name: String,
    pub first_test: usize,
    /// The names of those whose tests it holds too.
    pub needs: Vec<String>,
    /// Its source, and its arguments.
    pub validator: Option<(String, Vec<String>)>,
}

#[derive(Default)]
pub struct Plan {
    pub tests: Vec<Planned>,
    pub subtasks: Vec<PlannedSubtask>,
    /// The lines that nothing here does.
    pub unused: Vec<String>,
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

impl Plan {
    fn start_subtask(&mut self, points: Points, name: &str) {
        let (name, first_test) = (name.trim().to_owned(), self.tests.len());
        self.subtasks.push(PlannedSubtask { points, name, first_test, ..PlannedSubtask::default() });
    }

    pub fn of_gen(text: &str) -> Plan {
        let mut plan = Plan::default();
        for line in text.lines() {
            let (arguments, comment) = line.split_once('#').unwrap_or((line, ""));
            let (command, rest) = comment.trim().split_once(':').unwrap_or(("", ""));
            match (command, Points::parse(rest), plan.subtasks.last_mut()) {
                _ if !arguments.trim().is_empty() => {
                    plan.tests.push(Planned::Run(None, arguments.trim().to_owned()))
                }
                ("ST", Some(points), _) => plan.start_subtask(points, ""),
                ("COPY", ..) => plan.tests.push(Planned::Copy(rest.trim().to_owned())),
                ("STNAME", _, Some(subtask)) => subtask.name = rest.trim().to_owned(),
                ("STDEP", _, Some(subtask)) => subtask.needs.extend(words(rest)),
                _ => {}
            }
        }
        plan
    }

    pub fn of_cases(text: &str) -> Result<Plan> {
        let mut plan = Plan::default();
        let (mut generators, mut validators) = (Programs::default(), Programs::default());
        for (line, number) in text.lines().zip(1..) {
            let broken = |fault: &str| {
                Diagnostic::error(format!("line {number} of gen/cases.gen {fault}"))
                    .help("correct it in the original package")
            };
            let line = line.split('#').next().unwrap_or("").trim();
            let (command, rest) = match line.strip_prefix(':').map(str::trim_start) {
                Some(command) => first_word(command),
                None if line.is_empty() => continue,
                None => ("", line),
            };
            let (name, arguments) = first_word(rest);
            match command {
                "GEN" => {
                    generators.take(name, arguments).ok_or_else(|| broken("names an unknown generator"))?
                }
                "VAL" => {
                    validators.take(name, arguments).ok_or_else(|| broken("names an unknown validator"))?
                }
                "SUBTASK" => {
                    let points = Points::parse(name).ok_or_else(|| broken("has no points"))?;
                    plan.start_subtask(points, arguments);
                    (generators.chosen, validators.chosen) = (None, None);
                }
                "STDEP" => {
                    let subtask = plan.subtasks.last_mut().ok_or_else(|| broken("is in no subtask"))?;
                    subtask.needs.extend(words(rest));
                }
                "COPY" => plan.tests.push(Planned::Copy(rest.to_owned())),
                "RUN" | "" => {
                    let (generator, arguments) = if command == "RUN" {
                        (generators.all.get(name), arguments)
                    } else {
                        (generators.current(), rest)
                    };
                    let (path, _) = generator.ok_or_else(|| broken("has no generator"))?;
                    plan.tests.push(Planned::Run(Some(path.clone()), arguments.to_owned()));
                }
                "CONSTRAINT" => plan.unused.push(format!(": {command} {rest}")),
                _ => return Err(broken("has an unknown command").into()),
            }
            if let Some(subtask) = plan.subtasks.last_mut() {
                subtask.validator = validators.current().cloned();
            }
        }
        Ok(plan)
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(first, rest)| (first, rest.trim()))
}

/// The generators, or the validators.
#[derive(Default)]
struct Programs {
    all: HashMap<String, (String, Vec<String>)>,
    default: Option<String>,
    /// For the subtask at hand.
    chosen: Option<String>,
}

impl Programs {
    /// A name with a path defines one, and a name alone chooses it.
    fn take(&mut self, name: &str, definition: &str) -> Option<()> {
        if definition.is_empty() {
            self.chosen = Some(name.to_owned());
            return self.all.contains_key(name).then_some(());
        }
        let (path, arguments) = first_word(definition);
        self.all.insert(name.to_owned(), (path.to_owned(), words(arguments)));
        if self.default.is_none() || name == "default" {
            self.default = Some(name.to_owned());
        }
        Some(())
    }

    fn current(&self) -> Option<&(String, Vec<String>)> {
        self.all.get(self.chosen.as_ref().or(self.default.as_ref())?)
    }
}
