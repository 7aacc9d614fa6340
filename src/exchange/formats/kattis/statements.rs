//! Statements as Kattis and DOMjudge show them: LaTeX in each language for the one, and a PDF or a page for the other.

use crate::diagnostic::Result;
use crate::exchange::export::{BuiltStatement, Exporter, Item, read_text};
use crate::statement::latex;

const FOLDER: &str = "problem_statement";

pub fn add_statements(exporter: &mut Exporter) -> Result<()> {
    let statements = std::mem::take(&mut exporter.statements);
    if statements.is_empty() {
        add_title_only(exporter, "en", &exporter.package.title.clone());
    }
    for statement in &statements {
        add_latex(exporter, statement)?;
    }
    if let Some((item, extension)) =
        statements.first().and_then(|primary| primary.as_pdf().or_else(|| primary.page()))
    {
        exporter.bundle.add(format!("problem.{extension}"), item);
    }
    Ok(())
}

fn heading(title: &str) -> String {
    format!("\\problemname{{{}}}\n\n", latex::escaped(title))
}

fn add_title_only(exporter: &mut Exporter, language: &str, title: &str) {
    let place = format!("{FOLDER}/problem.{language}.tex");
    exporter
        .losses
        .add(format!("Kattis wants its statement as a piece of LaTeX: {place} has the title only"));
    exporter.bundle.text(place, heading(title));
}

fn add_latex(exporter: &mut Exporter, statement: &BuiltStatement) -> Result<()> {
    let language = statement.language.as_deref().unwrap_or("en");
    let typed = statement
        .source
        .as_ref()
        .filter(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("tex")));
    let piece =
        typed.map(|path| read_text(path)).transpose()?.filter(|text| !text.contains("\\documentclass"));
    let Some(body) = statement.latex.clone().or(piece) else {
        add_title_only(exporter, language, &statement.title);
        if let Some((item, extension)) = statement.best() {
            let stem = if extension == "pdf" { "problem" } else { "original" };
            let dotted = statement.language.as_ref().map_or(String::new(), |language| format!(".{language}"));
            exporter.bundle.add(format!("{FOLDER}/{stem}{dotted}.{extension}"), item);
        }
        return Ok(());
    };
    let text = if body.contains("\\problemname") { body } else { heading(&statement.title) + &body };
    exporter.bundle.text(format!("{FOLDER}/problem.{language}.tex"), text);
    for (name, path) in &statement.pictures {
        match name {
            Some(name) => exporter.bundle.add(format!("{FOLDER}/{name}"), Item::Copy(path.clone())),
            None => exporter
                .losses
                .add("LaTeX shows no SVG, so those pictures are left out of Kattis's statement"),
        }
    }
    Ok(())
}
