//! What an export or an import cannot carry.

/// What could not be carried as it is, for the user to read. Nothing is dropped without an entry here.
#[derive(Default)]
pub struct Losses(pub Vec<String>);

impl Losses {
    pub fn add(&mut self, loss: impl Into<String>) {
        let loss = loss.into();
        if !self.0.contains(&loss) {
            self.0.push(loss);
        }
    }

    pub fn add_if(&mut self, is_lost: bool, loss: impl Into<String>) {
        if is_lost {
            self.add(loss);
        }
    }
}
