//! What `new` wrote.

use super::output::PlainReport;
use super::wording::safe;
use crate::diagnostic::command_in;
use crate::engine::new::NewPackage;

impl PlainReport for NewPackage {
    fn describe(&self) -> String {
        let (folder, next) = (safe(&self.folder), safe(&command_in(&self.folder, "check")));
        let what = if self.what == "job" {
            "the job".to_owned()
        } else {
            format!("the {} `{}`", self.what, self.id)
        };
        let joined = self
            .joined
            .as_ref()
            .map_or(String::new(), |round| format!("it is listed in the round `{round}`\n"));
        format!("wrote {what} in {folder}:\n  {}\n{joined}\nnext: {next}\n", self.files.join("\n  "))
    }
}
