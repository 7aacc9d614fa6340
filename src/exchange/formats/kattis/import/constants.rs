//! The problem's constants, which Kattis writes into programs, settings and statements.

use std::path::Path;

use super::super::config::{OneOrMap, Problem};
use crate::diagnostic::{IoContext, Result};
use crate::exchange::import::{Draft, DraftContent, is_header, is_source};
use crate::exchange::yaml::Map;
use crate::store::extension;

/// Each name, such as `k` or `k.tex`, with its value.
pub struct KattisConstants(Vec<(String, String)>);

impl KattisConstants {
    pub fn of(problem: &Problem) -> KattisConstants {
        let mut all = Vec::new();
        for (name, constant) in Map::entries(&problem.constants) {
            let variants: Vec<(&str, &str)> = match constant {
                OneOrMap::One(value) => vec![("value", &value.0)],
                OneOrMap::Map(table) => table.0.iter().map(|(key, value)| (&*key.0, &*value.0)).collect(),
            };
            for (variant, value) in variants {
                all.push((format!("{name}.{variant}"), value.to_owned()));
                all.extend((variant == "value").then(|| (name.to_owned(), value.to_owned())));
            }
        }
        KattisConstants(all)
    }

    pub fn fill(&self, text: &str) -> String {
        self.0
            .iter()
            .fold(text.to_owned(), |text, (name, value)| text.replace(&format!("{{{{{name}}}}}"), value))
    }

    pub fn fill_files(&self, draft: &mut Draft) -> Result<()> {
        for (name, content) in draft.files.iter_mut().filter(|(name, _)| !name.starts_with("attachments/")) {
            let kind = extension(name);
            let is_filled = is_source(name) || is_header(name) || ["md", "tex"].contains(&kind.as_str());
            let (DraftContent::Files(parts), true) = (&*content, is_filled) else { continue };
            let text = crate::text::read(&parts[0]).on("read", Path::new(name))?;
            let filled = match kind.as_str() {
                "tex" => self.0.iter().fold(text.clone(), |text, (name, value)| {
                    text.replace(&format!("\\constant{{{name}}}"), value)
                }),
                // Here the samples stand together.
                "md" => self.fill(&text).replace("{{nextsample}}", "").replace("{{remainingsamples}}", ""),
                _ => self.fill(&text),
            };
            if filled != text {
                *content = DraftContent::Text(filled);
            }
        }
        draft.losses.add_if(
            !self.0.is_empty(),
            "`constants`: their values are written into the programs and statements",
        );
        Ok(())
    }
}
