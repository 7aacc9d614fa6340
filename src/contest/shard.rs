//! Which part of a round one machine grades.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const MOST_SHARES: usize = 10_000;

/// The share `index`, from 1, of `count`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };

    pub(super) fn exists(&self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= MOST_SHARES
    }

    /// Of the pieces of work in the order of their hashes, every `count`-th.
    pub fn select<T>(self, works: impl Iterator<Item = T>) -> Vec<T> {
        works.skip(self.index - 1).step_by(self.count).collect()
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        numbers
            .filter(Shard::exists)
            .ok_or_else(|| format!("write it like 2/5: from 1/N to N/N, with N at most {MOST_SHARES}"))
    }
}
