//! What `new` wrote.

use super::output::Report;
use super::wording::safe;
use crate::engine::new::NewPackage;

impl Report for NewPackage {
    type Json = NewPackage;

    fn text(&self) -> String {
        let (folder, quoted) = (safe(&self.folder), safe(&shell_words::quote(&self.folder)));
        let what = if self.what == "job" {
            "the job".to_owned()
        } else {
            format!("the {} `{}`", self.what, self.id)
        };
        let joined = self
            .joined
            .as_ref()
            .map_or(String::new(), |round| format!("it is listed in the round `{round}`\n"));
        format!(
            "wrote {what} in {folder}:\n  {}\n{joined}\nnext: olympack -C {quoted} check\n",
            self.files.join("\n  ")
        )
    }

    fn json(&self) -> NewPackage {
        self.clone()
    }
}
