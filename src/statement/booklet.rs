//! A round's statements behind one cover. Each task's pages are those of its own PDF.

use std::fs;
use std::path::PathBuf;

use minijinja::HtmlEscape;

use super::compose::Statement;
use super::html::{embedded, page};
use super::limits;
use super::literals::{array, dictionary, quoted, quoted_or_none};
use super::markdown::markup_in;
use super::typst_program::{Typst, TypstJob};
use super::words::without_region;
use crate::diagnostic::{Diagnostic, IoContext, Result, refuse};
use crate::package::{ROUND_MANIFEST, Round, SHARED};
use crate::store::Store;

pub const COVER: &str = include_str!("cover.typ");
const MAIN: &str = "booklet.typ";
const BUILT_IN_COVER: &str = "cover.typ";

/// One task in one language.
pub struct Chapter {
    id: String,
    source: String,
    title: String,
    /// The time, the memory and the points, each with its heading.
    facts: [[String; 2]; 3],
    /// The word for "Editorial", in one.
    kind: Option<String>,
    direction: &'static str,
    html: Option<String>,
    pdf: Option<Vec<u8>>,
}

impl Statement<'_> {
    pub fn chapter(&self, pdf: Option<Vec<u8>>) -> Result<Chapter> {
        let [time, memory] = limits::of_task(self.package, &self.words);
        let facts = [
            ("time_limit", time),
            ("memory_limit", memory),
            ("points", self.package.max_points().to_string()),
        ];
        Ok(Chapter {
            id: self.package.id.clone(),
            source: self.document.path.value.clone(),
            title: self.title.clone(),
            facts: facts.map(|(word, value)| [self.words.get(word), value]),
            kind: self.is_editorial.then(|| self.words.get("editorial")),
            direction: self.words.direction(),
            html: self.is_markdown().then(|| self.html_body()).transpose()?,
            pdf,
        })
    }
}

impl Chapter {
    fn refusal(&self, what: &str, help: &str) -> Diagnostic {
        Diagnostic::error(format!("{} of the task `{}` cannot become {what}", self.source, self.id))
            .help(help)
    }

    fn row(&self) -> impl Iterator<Item = &str> {
        [&self.id, &self.title]
            .into_iter()
            .chain(self.facts.iter().map(|[_, value]| value))
            .map(String::as_str)
    }
}

pub struct Booklet<'a> {
    pub round: &'a Round,
    pub language: &'a str,
    /// At least one.
    pub chapters: Vec<&'a Chapter>,
}

impl Booklet<'_> {
    fn headings(&self) -> impl Iterator<Item = &str> {
        ["", ""].into_iter().chain(self.chapters[0].facts.iter().map(|[heading, _]| heading.as_str()))
    }

    fn title(&self) -> Result<&str> {
        let title = self.round.title_in(self.language);
        let Some(markup) = markup_in(title) else { return Ok(title) };
        refuse(
            format!("the round's title is printed as it is typed, and has `{markup}`"),
            format!("write it as plain text in {ROUND_MANIFEST}"),
        )
    }

    pub fn can_be_a_page(&self) -> bool {
        self.chapters.iter().all(|chapter| chapter.html.is_some())
    }

    pub fn html(&self) -> Result<String> {
        let (round, first) = (self.round, self.chapters[0]);
        let title = self.title()?;
        let mut logo = String::new();
        if let Some(path) = &round.logo {
            let address = embedded(path, &round.read(path)?);
            logo = format!("<p><img class=\"logo\" alt=\"\" src=\"{address}\"></p>\n");
        }
        let heading = |text: &str| {
            if text.is_empty() { "<td></td>".to_owned() } else { format!("<th>{}</th>", HtmlEscape(text)) }
        };
        let headings: String = self.headings().map(heading).collect();
        let (mut rows, mut chapters) = (String::new(), String::new());
        for chapter in &self.chapters {
            let id = HtmlEscape(&chapter.id);
            let cells: String =
                chapter.row().skip(1).map(|text| format!("<td>{}</td>", HtmlEscape(text))).collect();
            rows += &format!("<tr><td><a href=\"#{id}\">{id}</a></td>{cells}</tr>\n");
            let body =
                chapter.html.as_ref().ok_or_else(|| chapter.refusal("a page", "a page needs Markdown"))?;
            chapters += &format!("<section class=\"task\" id=\"{id}\">\n{body}</section>\n");
        }
        let body = format!(
            "{logo}<header><h1>{}</h1><span>{}</span></header>\n<div class=\"scrolled\" tabindex=\"0\"><table>\n<tr>{headings}</tr>\n{rows}</table></div>\n{chapters}",
            HtmlEscape(title),
            HtmlEscape(first.kind.as_deref().unwrap_or(""))
        );
        Ok(page(title, self.language, first.direction, &body))
    }

    fn values(&self, title: &str) -> String {
        let (round, first) = (self.round, self.chapters[0]);
        dictionary([
            ("id", quoted(&round.id)),
            ("title", quoted(title)),
            ("subtitle", quoted_or_none(first.kind.as_ref())),
            ("language", quoted(without_region(self.language))),
            ("direction", first.direction.to_owned()),
            ("date", quoted_or_none(round.times.map(|[start, _]| start.date_naive().to_string()))),
            ("logo", quoted_or_none(round.logo.as_ref().map(|path| format!("/{}", path.value)))),
            ("headings", array(self.headings().map(quoted))),
            ("tasks", array(self.chapters.iter().map(|chapter| array(chapter.row().map(quoted))))),
        ])
    }

    pub fn pdf(&self, typst: &Typst, store: &Store) -> Result<Vec<u8>> {
        let (round, root) = (self.round, store.temporary_folder()?);
        let shared = round.root.join(SHARED);
        std::os::unix::fs::symlink(&shared, root.path().join(SHARED)).on("write in", root.path())?;
        round.logo.iter().try_for_each(|path| round.read(path).map(drop))?;
        let cover = match &round.template {
            Some(path) => (path.as_str(), crate::text::decode(&round.read(path)?).into_owned()),
            None => (BUILT_IN_COVER, COVER.to_owned()),
        };
        let mut main = format!(
            "#import {}: cover\n#let round = {}\n#set document(title: round.title)\n#cover(round)\n",
            quoted(&format!("/{}", cover.0)),
            self.values(self.title()?)
        );
        for (index, chapter) in self.chapters.iter().enumerate() {
            let unreadable =
                || chapter.refusal("a part of a PDF", "it must be Markdown, Typst or a PDF with no password");
            let (pdf, name) = (chapter.pdf.clone().ok_or_else(unreadable)?, format!("task{index}.pdf"));
            fs::write(root.path().join(&name), &pdf).on("write in", root.path())?;
            let pages = hayro_syntax::Pdf::new(pdf).map_err(|_| unreadable())?.pages().len();
            let heading = format!("place(hide(heading({}))) + ", quoted(&chapter.title));
            // Printed on both sides, each task starts a sheet of its own.
            main += "#pagebreak(weak: true, to: \"odd\")\n";
            for number in 1..=pages {
                let bookmark = if number == 1 { &heading } else { "" };
                main += &format!(
                    "#page(width: auto, height: auto, margin: 0pt, {bookmark}image(\"/{name}\", page: {number}))\n"
                );
            }
        }
        let job = TypstJob {
            root: root.path(),
            reads: vec![shared],
            main: MAIN,
            files: &[(PathBuf::from(MAIN), main), (PathBuf::from(cover.0), cover.1)],
            // PDF/A takes no pages of another PDF.
            is_archival: false,
        };
        let failure = |words: &str, ending: &str| {
            let error = Diagnostic::error(format!("Typst could not set the booklet: it {ending}"));
            vec![
                error
                    .output(words)
                    .help(format!("correct that; [booklet] in {ROUND_MANIFEST} names the cover's files")),
            ]
        };
        let path = store.path(typst.typeset(&job, store, failure)?.pdf);
        fs::read(&path).on("read", &path)
    }
}
