//! What `hunt` and `mutate` found.

use console::style;
use serde_json::{Value, json};

use super::grade::colored;
use super::{Report, Table, numbers, safe};
use crate::audit::hunt::Counterexample;
use crate::audit::mutate::{Mutant, MutantStatus};
use crate::diagnostic::{counted, keep_start, printable, some_of};
use crate::package::Package;

const SHOWN_LINES: usize = 25;
const SHOWN_WIDTH: usize = 160;
const LONGEST_INPUT_IN_JSON: usize = 1 << 20;

fn subtask_list(subtasks: &[usize]) -> String {
    format!("subtask{} {}", if subtasks.len() == 1 { "" } else { "s" }, some_of(numbers(subtasks), 20))
}

fn block(title: &str, bytes: &[u8]) -> String {
    let lines: Vec<&[u8]> = bytes.strip_suffix(b"\n").unwrap_or(bytes).split(|&byte| byte == b'\n').collect();
    let shown = lines.iter().take(SHOWN_LINES).map(|line| {
        format!("    {}\n", keep_start(&printable(&line[..line.len().min(4 * SHOWN_WIDTH + 4)]), SHOWN_WIDTH))
    });
    let more = lines
        .len()
        .checked_sub(SHOWN_LINES + 1)
        .map(|more| format!("    [{} more]\n", counted(more + 1, "line")));
    format!("  {}\n{}", style(title).bold(), shown.chain(more).collect::<String>())
}

fn example_text(package: &Package, example: &Counterexample) -> String {
    let heading = format!(
        "{} in {}: {}",
        colored(example.run.verdict, example.run.verdict),
        safe(&package.describe_subtask(example.subtask)),
        safe(&example.run.message)
    );
    let expected = example
        .expected
        .as_ref()
        .map(|expected| block("the reference's output", expected))
        .unwrap_or_default();
    let got = block(if package.interactor.is_some() { "the exchange" } else { "its output" }, &example.got);
    let shrunk = if package.declaration.is_some() { "shrunk " } else { "" };
    let input = block(
        &format!(
            "the input, {shrunk}from {}; it fits {}",
            safe(&example.origin),
            subtask_list(&example.fits)
        ),
        &example.input,
    );
    format!("{heading}\n{input}{expected}{got}")
}

fn example_json(example: &Counterexample) -> Value {
    json!({
        "verdict": example.run.verdict,
        "message": example.run.message,
        "subtask": example.subtask + 1,
        "fits": numbers(&example.fits),
        "origin": example.origin,
        "input": (example.input.len() <= LONGEST_INPUT_IN_JSON).then(|| String::from_utf8_lossy(&example.input)),
        "expected": example.expected.as_deref().map(String::from_utf8_lossy),
        "output": String::from_utf8_lossy(&example.got),
    })
}

/// What both commands end with.
pub struct Outcome {
    pub seed: u64,
    pub tried: u64,
    /// The entries that were added to `package.toml`.
    pub saved: Vec<String>,
}

impl Outcome {
    fn text(&self, has_found: bool) -> String {
        let saved: String =
            self.saved.iter().map(|entry| format!("added to package.toml: {}\n", safe(entry))).collect();
        let advice = if has_found && self.saved.is_empty() {
            "; --save adds what was found to package.toml"
        } else {
            ""
        };
        format!("{saved}tried {} with --seed {}{advice}\n", counted(self.tried as usize, "input"), self.seed)
    }

    fn json(&self, mut fields: Value) -> Value {
        (fields["seed"], fields["tried"], fields["saved"]) =
            (json!(self.seed), json!(self.tried), json!(self.saved));
        fields
    }
}

pub struct Hunted {
    pub name: String,
    pub examples: Vec<Counterexample>,
    /// The subtasks in which nothing was found.
    pub clean: Vec<usize>,
}

pub struct Hunts<'a> {
    pub package: &'a Package,
    pub programs: &'a [Hunted],
    pub outcome: Outcome,
}

impl Report for Hunts<'_> {
    fn text(&self) -> String {
        let one = |hunted: &Hunted| {
            let name = style(safe(&hunted.name)).bold();
            let examples: String = hunted
                .examples
                .iter()
                .map(|example| format!("{name}: {}\n", example_text(self.package, example)))
                .collect();
            if hunted.clean.is_empty() {
                examples
            } else {
                format!("{examples}{name}: nothing found in {}\n", subtask_list(&hunted.clean))
            }
        };
        if self.programs.is_empty() {
            return "no listed solution but the reference passes a subtask, so there is nothing to hunt\n"
                .to_owned();
        }
        self.programs.iter().map(one).collect::<String>()
            + &self.outcome.text(self.programs.iter().any(|hunted| !hunted.examples.is_empty()))
    }

    fn json(&self) -> Value {
        let one = |hunted: &Hunted| json!({ "solution": hunted.name, "found": hunted.examples.iter().map(example_json).collect::<Vec<_>>(), "nothing_in": numbers(&hunted.clean) });
        self.outcome.json(json!({ "results": self.programs.iter().map(one).collect::<Vec<_>>() }))
    }
}

pub struct Mutants<'a> {
    pub package: &'a Package,
    pub subtasks: Vec<usize>,
    pub mutants: &'a [Mutant],
    pub outcome: Outcome,
}

impl Mutants<'_> {
    fn diff(&self, mutant: &Mutant) -> String {
        let line = |(number, old, new): &(usize, String, String)| {
            format!(
                "@@ -{number} +{number} @@\n-{}\n+{}\n",
                printable(old.trim_end().as_bytes()),
                printable(new.trim_end().as_bytes())
            )
        };
        mutant.lines.iter().map(line).collect()
    }

    /// How many are killed, proven holes, and possibly equivalent.
    fn counts(&self, subtask: usize) -> [usize; 3] {
        let mut counts = [0; 3];
        for mutant in self.mutants {
            if let MutantStatus::Tested { unproven, survives, .. } = &mutant.status {
                counts
                    [usize::from(survives.contains(&subtask)) + usize::from(unproven.contains(&subtask))] +=
                    1;
            }
        }
        counts
    }

    fn survivor(&self, mutant: &Mutant) -> Option<String> {
        let MutantStatus::Tested { holes, unproven, survives } = &mutant.status else { return None };
        let file = safe(&self.package.reference()?.path);
        let paint = |line: &str| {
            if line.starts_with('-') {
                style(line).red()
            } else if line.starts_with('+') {
                style(line).green()
            } else {
                style(line).dim()
            }
            .to_string()
                + "\n"
        };
        let mut text = format!(
            "{}\n",
            style(format!("{file}: {} survives {}", mutant.kind, subtask_list(survives))).bold()
        );
        text.extend(self.diff(mutant).lines().map(paint));
        text.extend(holes.iter().map(|hole| {
            format!("{} {}", style("a proven hole:").red().bold(), example_text(self.package, hole))
        }));
        text.extend((!unproven.is_empty()).then(|| {
            format!("possibly equivalent in {}: no input was found that shows it\n", subtask_list(unproven))
        }));
        (!survives.is_empty()).then_some(text + "\n")
    }
}

impl Report for Mutants<'_> {
    fn text(&self) -> String {
        let mut table = Table::new(["subtask", ">killed", ">proven holes", ">possibly equivalent"]);
        for &subtask in &self.subtasks {
            table.row(
                [(subtask + 1).to_string()]
                    .into_iter()
                    .chain(self.counts(subtask).map(|count| count.to_string())),
            );
        }
        let count =
            |is: fn(&MutantStatus) -> bool| self.mutants.iter().filter(|mutant| is(&mutant.status)).count();
        let (rejected, identical) = (
            count(|status| matches!(status, MutantStatus::DoesNotCompile)),
            count(|status| matches!(status, MutantStatus::Identical)),
        );
        let totals = format!(
            "{} planted: {rejected} did not compile, {identical} gave the same binary\n",
            counted(self.mutants.len(), "bug")
        );
        let has_holes =
            count(|status| matches!(status, MutantStatus::Tested { holes, .. } if !holes.is_empty())) > 0;
        self.mutants
            .iter()
            .filter_map(|mutant| self.survivor(mutant))
            .chain([table.text(), "\n".to_owned(), totals, self.outcome.text(has_holes)])
            .collect()
    }

    fn json(&self) -> Value {
        let mutant = |mutant: &Mutant| {
            let (status, holes, unproven, survives) = match &mutant.status {
                MutantStatus::DoesNotCompile => ("does-not-compile", &[][..], &[][..], &[][..]),
                MutantStatus::Identical => ("identical", &[][..], &[][..], &[][..]),
                MutantStatus::Tested { holes, unproven, survives } => {
                    let status = if !holes.is_empty() {
                        "hole"
                    } else if survives.is_empty() {
                        "killed"
                    } else {
                        "possibly-equivalent"
                    };
                    (status, &holes[..], &unproven[..], &survives[..])
                }
            };
            let holes: Vec<Value> = holes.iter().map(example_json).collect();
            json!({ "kind": mutant.kind, "diff": self.diff(mutant), "status": status, "survives": numbers(survives), "possibly_equivalent": numbers(unproven), "holes": holes })
        };
        let subtask = |&subtask: &usize| {
            let [killed, holes, unproven] = self.counts(subtask);
            json!({ "number": subtask + 1, "killed": killed, "holes": holes, "possibly_equivalent": unproven })
        };
        self.outcome.json(json!({ "subtasks": self.subtasks.iter().map(subtask).collect::<Vec<_>>(), "mutants": self.mutants.iter().map(mutant).collect::<Vec<_>>() }))
    }
}
