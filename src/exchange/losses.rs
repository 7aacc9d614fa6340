//! What an export or an import cannot carry.

use indexmap::IndexSet;

/// For the user to read. Nothing is dropped without an entry here.
#[derive(Default)]
pub struct Losses {
    /// Those through which a program can earn other points on the other side.
    pub of_points: IndexSet<String>,
    pub others: IndexSet<String>,
}

impl Losses {
    pub fn add(&mut self, loss: impl Into<String>) {
        self.others.insert(loss.into());
    }

    pub fn add_if(&mut self, is_lost: bool, loss: impl Into<String>) {
        self.others.extend(is_lost.then(|| loss.into()));
    }

    pub fn changes_points(&mut self, loss: impl Into<String>) {
        self.of_points.insert(loss.into());
    }

    pub fn changes_points_if(&mut self, is_lost: bool, loss: impl Into<String>) {
        self.of_points.extend(is_lost.then(|| loss.into()));
    }

    /// Each loss is listed once, after the names of the tasks that have it.
    pub fn add_those_of(&mut self, tasks: &[(String, Losses)]) {
        let marked = |part: fn(&Losses) -> &IndexSet<String>| -> Vec<String> {
            let all: IndexSet<&String> = tasks.iter().flat_map(|(_, losses)| part(losses)).collect();
            let owners = |loss: &String| {
                let names = tasks.iter().filter(|(_, losses)| part(losses).contains(loss));
                names.map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ")
            };
            all.into_iter().map(|loss| format!("{}: {loss}", owners(loss))).collect()
        };
        self.of_points.extend(marked(|losses| &losses.of_points));
        self.others.extend(marked(|losses| &losses.others));
    }

    pub fn all(&self) -> Vec<String> {
        self.of_points.iter().chain(&self.others).cloned().collect()
    }
}
