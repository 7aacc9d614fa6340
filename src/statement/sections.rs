//! What `{{limits}}`, `{{format}}`, `{{constraints}}`, `{{subtasks}}` and `{{samples}}` become.

use std::ops::Range;

use pulldown_cmark::Alignment;

use super::markdown::{self, Notes, Piece, TextOrigin};
use super::node::{Node, SampleBox, TextStyle, plain_text, without_first_paragraph as inline};
use super::samples::Sample;
use super::words::Vocabulary;
use super::{limits, restrictions};
use crate::diagnostic::{Diagnostic, Place, suggest};
use crate::ids::{Scope, SubtaskId};
use crate::notation::{Constants, Number, Worded, code_span};
use crate::package::{At, Package};

/// Longer lines do not fit half of a page.
const LONGEST_IN_COLUMN: usize = 38;

/// Within the author's words for a subtask, it stands for what the subtask declares.
const DECLARED: &str = "{{constraints}}";
const SEPARATOR: &str = ";\u{2002}";

pub struct Sections<'a> {
    package: &'a Package,
    words: &'a Vocabulary<'a>,
    samples: &'a [Sample],
    /// The statement's, with its slash.
    folder: &'a str,
    pub faults: Vec<Diagnostic>,
    pub own_wordings: Vec<OwnWording>,
}

/// The author's words, which are printed in place of declared constraints.
pub struct OwnWording {
    pub span: Range<usize>,
    /// With its placeholders filled in.
    pub printed: String,
    pub replaced: Vec<Worded>,
}

fn text(words: impl Into<String>) -> Vec<Node> {
    vec![Node::Text(words.into())]
}

impl<'a> Sections<'a> {
    pub fn new(
        package: &'a Package,
        words: &'a Vocabulary<'a>,
        samples: &'a [Sample],
        folder: &'a str,
    ) -> Self {
        Sections { package, words, samples, folder, faults: Vec::new(), own_wordings: Vec::new() }
    }
    /// None for a section that stands within the author's text.
    pub fn heading(&self, name: &str) -> Option<String> {
        match name {
            "constraints" | "subtasks" => Some(self.words.get(name)),
            "samples" if self.samples.len() == 1 => {
                Some(self.words.phrase("example", &[""]).trim().to_owned())
            }
            "samples" => Some(self.words.get("examples")),
            _ => None,
        }
    }

    /// None if the package has nothing of the kind.
    pub fn section(&mut self, name: &str, place: &Place) -> Option<Vec<Node>> {
        let package = self.package;
        match name {
            "limits" => Some(vec![self.limits()]),
            "subtasks" => Some(vec![self.subtasks(place)]),
            "samples" => (!self.samples.is_empty()).then(|| self.samples(place)),
            "format" => {
                let notation = &package.declaration.as_ref()?.notation;
                let lines = notation.format_in_words(&package.constants, &self.words.style());
                let lines = lines
                    .iter()
                    .map(|line| (line.depth, inline(self.read(&line.markdown, &package.constants, place))));
                Some(vec![Node::Layout(lines.collect())])
            }
            _ => {
                let items = self.constraints(Scope::Task, &package.constants, place);
                (!items.is_empty()).then(|| vec![Node::List { first_number: None, items }])
            }
        }
    }

    fn read(&mut self, text: &str, constants: &Constants, place: &Place) -> Vec<Node> {
        let origin =
            TextOrigin { text, folder: self.folder, constants, place: &|_: Range<usize>| place.clone() };
        let (mut notes, mut nodes) = (Notes::default(), Vec::new());
        for (piece, _) in markdown::read(self.package, &self.words.style(), &origin, &mut notes) {
            match piece {
                Piece::Node(node) => nodes.push(node),
                Piece::Section(name) => {
                    let error =
                        Diagnostic::error(format!("`{{{{{name}}}}}` belongs in the statement's own file"));
                    notes.faults.push(error.at(place.clone()).help("move it there"));
                }
            }
        }
        self.faults.append(&mut notes.faults);
        nodes
    }

    fn read_own(&mut self, text: &At<String>, constants: &Constants) -> Vec<Node> {
        self.read(text, constants, &self.package.source.place(&text.span))
    }

    fn limits(&self) -> Node {
        let package = self.package;
        let limits = limits::NAMES.into_iter().zip(limits::of_task(package, self.words).map(text));
        let files = [("input_file", &package.input_file), ("output_file", &package.output_file)];
        let files =
            files.into_iter().filter_map(|(word, name)| Some((word, vec![Node::Code(name.clone()?)])));
        Node::Limits(limits.chain(files).map(|(word, value)| [text(self.words.get(word)), value]).collect())
    }

    fn declared(&self, scope: Scope, constants: &Constants) -> Vec<Worded> {
        let notation = self.package.declaration.as_ref().map(|declaration| &declaration.notation);
        notation
            .map(|notation| notation.constraints_in_words(scope, constants, &self.words.style()))
            .unwrap_or_default()
    }

    fn note_wording(&mut self, own: &At<String>, nodes: &[Node], replaced: Vec<Worded>) {
        self.own_wordings.push(OwnWording { span: own.span.clone(), printed: plain_text(nodes), replaced });
    }

    fn constraints(&mut self, scope: Scope, constants: &Constants, place: &Place) -> Vec<Vec<Node>> {
        let mut items = Vec::new();
        if let Some(seen) = self.package.declaration.as_ref().and_then(|own| own.seen_in(scope).next()) {
            let message = "the statement would promise a limit that is only seen in the tests";
            let help = "hold each line of `seen` against what the task means, and move it to `constraints`";
            let fault = self.package.source.error(&seen.span, message, help);
            if !self.faults.contains(&fault) {
                self.faults.push(fault);
            }
        }
        for worded in self.declared(scope, constants) {
            let mut own = self.words.own.iter().flat_map(|own| &own.constraints);
            items.push(inline(match own.find(|(written, _)| written.trim() == worded.written) {
                Some((_, own)) => {
                    let nodes = self.read_own(own, constants);
                    self.note_wording(own, &nodes, vec![worded]);
                    nodes
                }
                None => self.read(&worded.markdown, constants, place),
            }));
        }
        items.retain(|item| !item.is_empty());
        items
    }

    /// The author's words for a subtask, with its declared constraints where they ask for those.
    fn own_row(&mut self, id: SubtaskId, own: &At<String>, place: &Place) -> Vec<Vec<Node>> {
        let (constants, own_place) =
            (&self.package.subtasks[id].constants, self.package.source.place(&own.span));
        let Some((before, after)) = own.split_once(DECLARED).or(own.trim().is_empty().then_some(("", "")))
        else {
            let nodes = inline(self.read_own(own, constants));
            self.note_wording(own, &nodes, self.declared(id.into(), constants));
            return vec![nodes];
        };
        let [before, after] = [before, after]
            .map(|part| inline(self.read(part.trim_matches([' ', ';', ',']), constants, &own_place)));
        [vec![before], self.constraints(id.into(), constants, place), vec![after]].concat()
    }

    fn ask_for_words(&mut self, id: SubtaskId, reason: &str) {
        let (package, language) = (self.package, self.words.language);
        let message =
            format!("the table of subtasks has no words for {}, and {reason}", package.describe_subtask(id));
        let mut help = format!(
            "add `subtasks.{} = \"...\"` to [wording.{language}]; there {DECLARED} stands for what it declares, and \"\" says that there is no more",
            id.number()
        );
        if !package.validators.is_empty() && !package.texts.validators_ignore_subtask {
            help += "\nif no validator looks at the subtask that it is told, set `validators_ignore_subtask = true` in [typesetting]";
        }
        self.faults.push(package.source.error(&package.subtasks[id].span, message, help));
    }

    fn row(&mut self, id: SubtaskId, place: &Place) -> Vec<Node> {
        let package = self.package;
        let is_its = |name: &String| package.find_subtask(name).is_ok_and(|named| named == id);
        let mut parts =
            match self.words.own.and_then(|own| own.subtasks.iter().find(|(name, _)| is_its(name))) {
                Some((_, own)) => self.own_row(id, own, place),
                None => {
                    if let Some(reason) = restrictions::unworded(package, id) {
                        self.ask_for_words(id, &reason);
                    }
                    self.constraints(id.into(), &package.subtasks[id].constants, place)
                }
            };
        parts.extend(limits::of_subtask(package, self.words, id).into_iter().map(text));
        parts.retain(|part| !part.is_empty());
        if parts.is_empty() {
            text(self.words.get("none"))
        } else {
            parts.join(&Node::Text(SEPARATOR.to_owned()))
        }
    }

    fn subtasks(&mut self, place: &Place) -> Node {
        let mut rows = vec![["subtask", "further", "points"].map(|word| text(self.words.get(word))).to_vec()];
        for id in self.package.subtasks.keys() {
            let points = Number::parse(&self.package.subtask_points(id).to_string());
            let points = points.map(|points| self.words.style().number_as_text(points)).unwrap_or_default();
            rows.push(vec![text(id.number().to_string()), self.row(id, place), text(points)]);
        }
        Node::Table {
            alignments: vec![Alignment::Center, Alignment::None, Alignment::Center],
            rows,
            is_left_to_right: false,
        }
    }

    /// One row for each turn of a transcript.
    fn turns(&self, transcript: &str) -> Vec<[Vec<Node>; 2]> {
        let lines: Vec<(&str, bool, &str)> = (transcript.lines())
            .filter_map(|line| {
                let (copy, rest) = line.split_at(line.find(['<', '>'])?);
                Some((copy, rest.starts_with('>'), rest.get(2..).unwrap_or_default()))
            })
            .collect();
        let turns = lines.chunk_by(|first, second| (first.0, first.1) == (second.0, second.1)).map(|turn| {
            let (copy, is_written, _) = turn[0];
            let label = (!copy.is_empty())
                .then(|| Node::Styled(TextStyle::Emphasis, text(self.words.phrase("copy", &[copy]))));
            let said = Node::CodeBlock(turn.iter().map(|(.., line)| format!("{line}\n")).collect());
            let cell = label.into_iter().chain([said]).collect();
            if is_written { [Vec::new(), cell] } else { [cell, Vec::new()] }
        });
        turns.collect()
    }

    fn check_names_of_samples(&mut self) {
        for (name, shown) in &self.package.texts.shown {
            if self.samples.iter().all(|sample| sample.short_name != *name) {
                let help = suggest(name, self.samples.iter().map(|sample| sample.short_name.as_str()));
                self.faults.push(self.package.source.error(
                    &shown.span,
                    format!("the sample `{name}` does not exist"),
                    help,
                ));
            }
        }
        for wanted in &self.package.texts.pictures {
            let is_named = |sample: &&Sample| [&sample.short_name, &sample.name].contains(&&wanted.value);
            let names = self.samples.iter().map(|sample| sample.short_name.as_str());
            let (fault, help) = match self.samples.iter().find(is_named) {
                Some(Sample { picture: Some(_), .. }) => continue,
                Some(_) => (
                    "has nothing to draw",
                    "a picture shows what [input] declares beyond single numbers".to_owned(),
                ),
                None => ("does not exist", suggest(wanted, names)),
            };
            let message = format!("the sample `{}` {fault}", wanted.value);
            self.faults.push(self.package.source.error(&wanted.span, message, help));
        }
    }

    fn samples(&mut self, place: &Place) -> Vec<Node> {
        let (package, mut nodes) = (self.package, Vec::new());
        self.check_names_of_samples();
        for (number, sample) in (1..).zip(self.samples) {
            let title =
                (self.samples.len() > 1).then(|| self.words.phrase("example", &[&format!("{number}")]));
            let mut side = |printed: &Option<String>, word: &str, extension: &str| match printed {
                Some(printed) => vec![Node::CodeBlock(printed.clone())],
                None => {
                    let words =
                        self.words.phrase(word, &[&code_span(&format!("{}.{extension}", sample.name))]);
                    inline(self.read(&words, &package.constants, place))
                }
            };
            let (headings, rows) = match &sample.transcript {
                Some(transcript) => (["you_read", "you_write"], self.turns(transcript)),
                None => {
                    let input = side(&sample.input, "large_sample", "in");
                    let output = side(&sample.output, "large_output", "out");
                    (["input", "output"], vec![[input, output]])
                }
            };
            let mut lines = sample.input.iter().chain(&sample.output).flat_map(|side| side.lines());
            let explanation = self.words.own.and_then(|own| own.samples.get(&sample.short_name));
            nodes.push(Node::Sample(SampleBox {
                title,
                headings: headings.map(|word| self.words.get(word)),
                rows,
                picture: sample.picture.clone(),
                is_explained: explanation.is_some(),
                is_wide: sample.transcript.is_none()
                    && lines.any(|line| line.chars().count() > LONGEST_IN_COLUMN),
                is_plain: sample.is_as_judged
                    && sample.transcript.is_none()
                    && sample.input.is_some()
                    && sample.output.is_some(),
            }));
            if let Some(explanation) = explanation {
                nodes.extend(self.read_own(explanation, &package.constants));
            }
        }
        nodes
    }
}
