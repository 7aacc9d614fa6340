//! What an export or an import cannot carry.

use indexmap::{IndexMap, IndexSet};

use crate::diagnostic::{Diagnostic, Result};

/// For the user to read. Nothing is dropped without an entry here.
#[derive(Default)]
pub struct Losses {
    /// Those through which a program can earn other points on the other side, each with the name by which the user
    /// must accept it.
    of_points: IndexMap<String, Option<String>>,
    pub others: IndexSet<String>,
}

impl Losses {
    pub fn add(&mut self, loss: impl Into<String>) {
        self.others.insert(loss.into());
    }

    pub fn add_if(&mut self, is_lost: bool, loss: impl Into<String>) {
        self.others.extend(is_lost.then(|| loss.into()));
    }

    /// The command stops unless the user accepts `name`.
    pub fn changes_points(&mut self, name: &str, loss: impl Into<String>) {
        self.of_points.insert(loss.into(), Some(name.to_owned()));
    }

    pub fn changes_points_if(&mut self, name: &str, is_lost: bool, loss: impl Into<String>) {
        if is_lost {
            self.changes_points(name, loss);
        }
    }

    /// Stops nothing. It is only for what cannot give wrong points unseen: how a judge sets its own limits, a guess
    /// that stays marked in the package, or a lack that stops the package's next command.
    pub fn may_change_points(&mut self, loss: impl Into<String>) {
        self.of_points.insert(loss.into(), None);
    }

    pub fn may_change_points_if(&mut self, is_lost: bool, loss: impl Into<String>) {
        if is_lost {
            self.may_change_points(loss);
        }
    }

    /// Each loss is listed once, after the names of the tasks that have it.
    pub fn add_those_of(&mut self, tasks: &[(&str, &Losses)]) {
        let marked = |loss: &String| {
            let has_it =
                |losses: &Losses| losses.of_points.contains_key(loss) || losses.others.contains(loss);
            let owners: Vec<&str> =
                tasks.iter().filter(|(_, losses)| has_it(losses)).map(|(name, _)| *name).collect();
            format!("{}: {loss}", owners.join(", "))
        };
        for (_, losses) in tasks {
            self.of_points.extend(losses.of_points.iter().map(|(loss, name)| (marked(loss), name.clone())));
            self.others.extend(losses.others.iter().map(marked));
        }
    }

    /// `place` is where the points would differ: "here" or "there".
    pub fn require_accepted(&self, accepted: &[String], place: &str) -> Result<()> {
        let named = self.of_points.iter().filter_map(|(loss, name)| Some((name.as_deref()?, loss)));
        let open: Vec<(&str, &String)> =
            named.filter(|(name, _)| accepted.iter().all(|own| own != name)).collect();
        if open.is_empty() {
            return Ok(());
        }
        let names: IndexSet<&str> =
            accepted.iter().map(String::as_str).chain(open.iter().map(|(name, _)| *name)).collect();
        let names = Vec::from_iter(names).join(",");
        let lines: Vec<String> = open.iter().map(|(name, loss)| format!("{name}: {loss}")).collect();
        Err(Diagnostic::error(format!(
            "a solution could earn different points {place}, so nothing was written"
        ))
        .output(lines.join("\n"))
        .help(format!("remove the causes, or accept them with `--accept {}`", shell_words::quote(&names)))
        .into())
    }

    pub fn of_points(&self) -> Vec<String> {
        self.of_points.keys().cloned().collect()
    }

    pub fn all(&self) -> Vec<String> {
        self.of_points.keys().chain(&self.others).cloned().collect()
    }
}
