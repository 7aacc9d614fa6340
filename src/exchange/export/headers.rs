//! Writes a C or C++ source's local headers into it.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::package::Package;
use crate::program::Grants;
use crate::store::{file_name, parent};

pub struct Inliner<'a> {
    package: &'a Package,
    /// These stay includes, by their names alone.
    kept: Vec<PathBuf>,
    /// A header under a condition may be for the jury's build alone, so it stays an include.
    is_for_contestants: bool,
    seen: Vec<PathBuf>,
}

impl<'a> Inliner<'a> {
    pub fn for_judge(package: &'a Package, kept: Vec<PathBuf>) -> Inliner<'a> {
        Inliner { package, kept, is_for_contestants: false, seen: Vec::new() }
    }

    pub fn for_contestants(package: &'a Package) -> Inliner<'a> {
        Inliner { package, kept: Vec::new(), is_for_contestants: true, seen: Vec::new() }
    }

    /// Each header is written in once, where it is first included.
    pub fn text(&mut self, path: &Path) -> Result<String> {
        let (is_main, source, mut text) = (self.seen.is_empty(), read_text(path)?, String::new());
        let lines = directives(&source);
        let mut conditions = if !is_main && has_guard(&lines) { -1 } else { 0 };
        for (line, directive) in lines {
            conditions += i32::from(directive.starts_with("if")) - i32::from(directive.starts_with("endif"));
            let header = included(directive).and_then(|name| parent(path).join(name).canonicalize().ok());
            match header.filter(|_| conditions <= 0 || !self.is_for_contestants) {
                Some(header) if self.kept.contains(&header) => {
                    text += &format!("#include \"{}\"\n", file_name(&header.to_string_lossy()))
                }
                Some(header) if self.seen.contains(&header) => {}
                Some(header) => {
                    self.check_is_own(&header, path)?;
                    self.seen.push(header.clone());
                    text += &self.text(&header)?;
                }
                None if !is_main && directive.split_whitespace().eq(["pragma", "once"]) => {}
                None => text += &format!("{line}\n"),
            }
        }
        Ok(text)
    }

    /// A stranger's package could otherwise put any of the user's files into its export.
    fn check_is_own(&self, header: &Path, source: &Path) -> Result<()> {
        if self.is_for_contestants && crate::public::is_jurys_source(self.package, header) {
            let name = header.strip_prefix(&self.package.root).unwrap_or(header).display();
            let error = Diagnostic::error(format!(
                "contestants would get {name}, which the public interactor includes"
            ));
            return Err(error.help("move what they may see to a header of its own").into());
        }
        if header.starts_with(&self.package.root) || Grants::of(self.package).lets_read(header) {
            return Ok(());
        }
        let source = source.strip_prefix(&self.package.root).unwrap_or(source).display();
        let error = Diagnostic::error(format!("{source} includes {}, outside the package", header.display()));
        Err(error.help("copy it into the package, or name it in `reads` in [sandbox]").into())
    }
}

/// Each line, with what follows its `#` if it has one and does not start within a comment.
fn directives(source: &str) -> Vec<(&str, &str)> {
    let mut is_in_comment = false;
    let read = |line| {
        let start = str::trim_start(line);
        let directive = start.strip_prefix('#').filter(|_| !is_in_comment).map_or("", str::trim_start);
        is_in_comment = ends_in_comment(line, is_in_comment);
        (line, directive)
    };
    source.lines().map(read).collect()
}

fn ends_in_comment(line: &str, mut is_in_comment: bool) -> bool {
    let (mut rest, mut quote) = (line.as_bytes(), None);
    loop {
        rest = match (rest, is_in_comment, quote) {
            ([], ..) | ([b'/', b'/', ..], false, None) => return is_in_comment,
            ([b'*', b'/', after @ ..], true, _) | ([b'/', b'*', after @ ..], false, None) => {
                is_in_comment = !is_in_comment;
                after
            }
            ([b'\\', _, after @ ..], false, Some(_)) => after,
            ([mark @ (b'"' | b'\''), after @ ..], false, _) if quote.is_none_or(|open| open == *mark) => {
                quote = quote.xor(Some(*mark));
                after
            }
            ([_, after @ ..], ..) => after,
        };
    }
}

fn included(directive: &str) -> Option<&str> {
    Some(directive.strip_prefix("include")?.trim_start().strip_prefix('"')?.split_once('"')?.0)
}

/// Whether it starts with `#ifndef NAME` and `#define NAME`.
fn has_guard(lines: &[(&str, &str)]) -> bool {
    let directives =
        lines.iter().map(|(_, directive)| directive.split_whitespace().take(2).collect::<Vec<_>>());
    let mut directives = directives.filter(|words| !words.is_empty() && words[0] != "pragma");
    match (directives.next().as_deref(), directives.next().as_deref()) {
        (Some(["ifndef", asked]), Some(["define", defined])) => asked == defined,
        _ => false,
    }
}

pub fn read_text(path: &Path) -> Result<String> {
    Ok(crate::text::read(path).on("read", path)?.replace("\r\n", "\n"))
}
