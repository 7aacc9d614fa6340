//! Statements as Kattis and DOMjudge show them: LaTeX in each language for the one, and a PDF or a page for the other.

use super::Dialect;
use crate::diagnostic::Result;
use crate::exchange::export::{BuiltStatement, BundleItem, Exporter};
use crate::statement::latex;

pub fn add_all(exporter: &mut Exporter, dialect: Dialect) -> Result<()> {
    let statements = std::mem::take(&mut exporter.statements);
    let shown = statements.first().and_then(|primary| primary.as_pdf().or_else(|| primary.page()));
    if dialect == Dialect::Domjudge {
        let losses = &mut exporter.losses;
        losses.add_if(shown.is_none(), "DOMjudge shows only a PDF or a page, and the package has neither");
        losses.add_if(statements.len() > 1, "DOMjudge shows one statement; the others are attachments");
        for statement in statements.iter().skip(1) {
            let Some((item, extension)) = statement.best() else { continue };
            exporter.bundle.add(format!("attachments/statement{}.{extension}", statement.suffix()), item);
        }
    } else {
        let folder = if dialect == Dialect::Newest { "statement" } else { "problem_statement" };
        if statements.is_empty() {
            add_title_only(exporter, folder, "en", &exporter.package.title.clone());
        }
        statements.iter().try_for_each(|statement| add_latex(exporter, folder, statement))?;
    }
    if let Some((item, extension)) = shown.filter(|_| dialect != Dialect::Newest) {
        exporter.bundle.add(format!("problem.{extension}"), item);
    }
    Ok(())
}

fn heading(title: &str) -> String {
    format!("\\problemname{{{}}}\n\n", latex::escaped(title))
}

fn add_title_only(exporter: &mut Exporter, folder: &str, language: &str, title: &str) {
    let place = format!("{folder}/problem.{language}.tex");
    exporter
        .losses
        .add(format!("Kattis wants its statement as a piece of LaTeX: {place} has the title only"));
    exporter.bundle.text(place, heading(title));
}

fn add_used_files(exporter: &mut Exporter, folder: &str, statement: &BuiltStatement) -> Result<()> {
    for (name, item) in statement.used_files(&exporter.package.root, &mut exporter.losses)? {
        exporter.bundle.add(format!("{folder}/{name}"), item);
    }
    Ok(())
}

fn add_latex(exporter: &mut Exporter, folder: &str, statement: &BuiltStatement) -> Result<()> {
    let language = statement.language.as_deref().unwrap_or("en");
    let typed = statement
        .source
        .as_ref()
        .filter(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("tex")));
    let text = typed.and(statement.uncommented.as_ref());
    let piece = text
        .map(|bytes| crate::text::with_unix_line_ends(&crate::text::decode(bytes)))
        .filter(|text| !text.contains("\\documentclass"));
    let Some(body) = statement.latex.clone().or(piece) else {
        // The newer version takes one file for each language, and that may be a PDF.
        if folder != "statement" || statement.pdf.is_none() {
            add_title_only(exporter, folder, language, &statement.title);
        }
        if let Some((item, extension)) = statement.best() {
            let stem = if extension == "pdf" { "problem" } else { "original" };
            exporter.bundle.add(format!("{folder}/{stem}.{language}.{extension}"), item);
        }
        return add_used_files(exporter, folder, statement);
    };
    add_used_files(exporter, folder, statement)?;
    if let Some(sign) = statement.latex.as_deref().and_then(latex::unknown_sign) {
        exporter.losses.add(format!(
            "LaTeX's fonts may lack `{sign}`; write it as a formula's command in the statement"
        ));
    }
    let text = if body.contains("\\problemname") { body } else { heading(&statement.title) + &body };
    exporter.bundle.text(format!("{folder}/problem.{language}.tex"), text);
    for (name, path) in statement.pictures.iter().flatten() {
        exporter.bundle.add(format!("{folder}/{name}"), BundleItem::Copy(path.clone()));
    }
    if statement.pictures.contains(&None) {
        exporter.losses.add("LaTeX shows no SVG, so those pictures are left out of Kattis's statement");
    }
    Ok(())
}
