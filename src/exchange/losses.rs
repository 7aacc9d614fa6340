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

    pub fn all(&self) -> Vec<String> {
        self.of_points.iter().chain(&self.others).cloned().collect()
    }
}
