//! What `statement` wrote.

use super::json;
use super::output::Report;
use super::wording::safe;

impl Report for json::StatementFiles {
    type Json = Self;

    fn text(&self) -> String {
        self.files.iter().map(|file| format!("wrote {}\n", safe(file))).collect()
    }

    fn json(&self) -> Self {
        self.clone()
    }
}
