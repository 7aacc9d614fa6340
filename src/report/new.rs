//! What `new` wrote.

use super::output::Report;
use super::wording::safe;
use crate::engine::new::NewPackage;

impl Report for NewPackage {
    type Json = NewPackage;

    fn text(&self) -> String {
        let (folder, quoted) = (safe(&self.folder), safe(&shell_words::quote(&self.folder)));
        format!(
            "wrote the task `{}` in {folder}:\n  {}\n\nnext: olympack -C {quoted} check\n",
            self.id,
            self.files.join("\n  ")
        )
    }

    fn json(&self) -> NewPackage {
        self.clone()
    }
}
