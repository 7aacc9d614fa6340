//! What `statement` wrote.

use super::json;
use super::output::PlainReport;
use super::wording::safe;

impl PlainReport for json::StatementFiles {
    fn describe(&self) -> String {
        self.files.iter().map(|file| format!("wrote {}\n", safe(file))).collect()
    }
}
