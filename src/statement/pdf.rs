//! A statement's PDF, which is set again only when something that it was made from has changed.

use std::path::PathBuf;

use super::compose::{SourceKind, Statement};
use super::literals::{BUILT_IN_TEMPLATE, LAYOUT, MAIN, VALUES};
use super::typst_failure::explain;
use super::typst_program::{Typeset, Typst, TypstJob};
use crate::diagnostic::{Error, IoContext, Result};
use crate::store::{Hash, Store};
use crate::work::{Event, Workers};

pub const TEMPLATE: &str = include_str!("template.typ");

impl Typst<'_> {
    /// The PDF, in the store.
    pub fn pdf(&self, statement: &Statement, store: &Store, workers: &Workers) -> Result<Hash> {
        let (package, source) = (statement.package, &statement.document.path);
        let mut files = vec![
            (VALUES.into(), statement.typst_values()),
            (BUILT_IN_TEMPLATE.into(), TEMPLATE.to_owned()),
            (LAYOUT.into(), include_str!("layout.typ").to_owned()),
        ];
        let main =
            if SourceKind::of(statement.document) == SourceKind::Typst { source.as_str() } else { MAIN };
        if main == MAIN {
            files.push((MAIN.into(), statement.typst_main()));
        }
        // Typst reads only UTF-8.
        for path in package.texts.template.iter().chain((main != MAIN).then_some(source)) {
            let full = package.require(path)?;
            files.push((PathBuf::from(path.as_str()), crate::text::read(&full).on("read", &full)?));
        }
        let key = Hash::key("pdf", &(self.identity(), main, &files));
        let is_current = |typeset: &Typeset| {
            let is_same = |(path, hash): &(PathBuf, Option<Hash>)| {
                hash.is_some() && store.hash_of(&package.root.join(path)).ok() == *hash
            };
            typeset.inputs.iter().all(is_same) && store.has(typeset.pdf)
        };
        let typeset = store.steps().get_or_compute_if(key, is_current, || {
            workers.send(Event::Doing(&format!("typesetting {}", source.value)));
            let job =
                TypstJob { root: &package.root, reads: Vec::new(), main, files: &files, is_archival: true };
            let typeset = self.typeset(&job, store, |words, ending| explain(statement, words, ending))?;
            workers.send(Event::Did(&format!("typeset {}", source.value)));
            Ok::<_, Error>(typeset)
        })?;
        Ok(typeset.pdf)
    }
}
