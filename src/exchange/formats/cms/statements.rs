//! Statements as CMS's loader finds them: one `statement.pdf`, or a PDF under each language's English name.

use crate::diagnostic::Result;
use crate::exchange::export::{Exporter, blank_pdf};
use crate::exchange::spoken;

pub fn add_statements(exporter: &mut Exporter) -> Result<()> {
    let Exporter { package, statements, bundle, losses, .. } = exporter;
    let mut primary = "statement/statement.pdf".to_owned();
    for (index, statement) in statements.iter().enumerate() {
        let Some((item, extension)) = statement.best() else { continue };
        let code = statement.language.as_deref().filter(|_| statements.len() > 1);
        let name = code.and_then(spoken::by_code).map(|(_, name)| name);
        // The loader insists on one in the primary language.
        let stem = name.or(code.map(|code| if index == 0 { "english" } else { code })).unwrap_or("statement");
        let place = format!("statement/{stem}.{extension}");
        if let (Some(code), None) = (code, name) {
            losses.add(format!("CMS's loader knows no language `{code}`; upload {place} by hand"));
        }
        losses.add_if(extension != "pdf", format!("CMS needs statement/{stem}.pdf; make it from {place}"));
        if index == 0 {
            primary = format!("statement/{stem}.pdf");
        }
        bundle.add(place, item);
        for (name, item) in statement.used_files(&package.root, losses)? {
            bundle.add(format!("statement/{name}"), item);
        }
    }
    if !bundle.has(&primary) {
        losses.add(format!("CMS loads no task without a PDF, so {primary} is a blank page"));
        bundle.text(primary, blank_pdf());
    }
    Ok(())
}

/// English where it is not known.
pub fn primary_language(exporter: &Exporter) -> &'static str {
    let primary =
        exporter.statements.first().and_then(|primary| spoken::by_code(primary.language.as_deref()?));
    primary.map_or("en", |(code, _)| code)
}
