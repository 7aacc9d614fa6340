//! What `{{limits}}`, `{{format}}`, `{{constraints}}`, `{{subtasks}}` and `{{samples}}` become.

use std::ops::Range;

use pulldown_cmark::Alignment;

use super::markdown::{self, Notes, Piece, TextOrigin};
use super::node::{Node, SampleBox};
use super::samples::Sample;
use super::words::Vocabulary;
use crate::diagnostic::{Diagnostic, Place, suggest};
use crate::ids::{Scope, SubtaskId};
use crate::notation::{Constants, Number, code_span};
use crate::package::{At, Package};

/// Longer lines do not fit half of a page.
const LONGEST_IN_COLUMN: usize = 38;

pub struct Sections<'a> {
    pub package: &'a Package,
    pub words: &'a Vocabulary<'a>,
    pub samples: &'a [Sample],
    /// The statement's, with its slash.
    pub folder: &'a str,
    pub faults: Vec<Diagnostic>,
}

fn text(words: impl Into<String>) -> Vec<Node> {
    vec![Node::Text(words.into())]
}

/// A single paragraph becomes its content.
fn inline(mut nodes: Vec<Node>) -> Vec<Node> {
    match &mut nodes[..] {
        [Node::Paragraph(content)] => std::mem::take(content),
        _ => nodes,
    }
}

impl Sections<'_> {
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
        for piece in markdown::read(self.package, &self.words.style(), &origin, &mut notes) {
            match piece {
                Piece::Node(node) => nodes.push(node),
                Piece::Section(name, place) => {
                    let error =
                        Diagnostic::error(format!("`{{{{{name}}}}}` belongs in the statement's own file"));
                    notes.faults.push(error.at(place).help("move it there"));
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
        let limits =
            ["time_limit", "memory_limit"].into_iter().zip(self.words.limits(&package.limits).map(text));
        let files = [("input_file", &package.input_file), ("output_file", &package.output_file)];
        let files =
            files.into_iter().filter_map(|(word, name)| Some((word, vec![Node::Code(name.clone()?)])));
        Node::Limits(limits.chain(files).map(|(word, value)| [text(self.words.get(word)), value]).collect())
    }

    fn constraints(&mut self, scope: Scope, constants: &Constants, place: &Place) -> Vec<Vec<Node>> {
        let Some(declaration) = &self.package.declaration else { return Vec::new() };
        let mut items = Vec::new();
        for worded in declaration.notation.constraints_in_words(scope, constants, &self.words.style()) {
            let mut own = self.words.own.iter().flat_map(|own| &own.constraints);
            let own = own.find(|(written, _)| written.trim() == worded.written);
            items.push(inline(match own {
                Some((_, own)) => self.read_own(own, constants),
                None => self.read(&worded.markdown, constants, place),
            }));
        }
        items.retain(|item| !item.is_empty());
        items
    }

    fn row(&mut self, id: SubtaskId, place: &Place) -> Vec<Node> {
        let (package, subtask) = (self.package, &self.package.subtasks[id]);
        let is_its = |name: &String| package.find_subtask(name).is_ok_and(|named| named == id);
        let mut parts =
            match self.words.own.and_then(|own| own.subtasks.iter().find(|(name, _)| is_its(name))) {
                Some((_, own)) => vec![inline(self.read_own(own, &subtask.constants))],
                None => self.constraints(id.into(), &subtask.constants, place),
            };
        let own = self.words.limits(&package.groups[subtask.first_group()].limits);
        let usual = self.words.limits(&package.limits);
        for (which, word) in ["time_limit", "memory_limit"].into_iter().enumerate() {
            if own[which] != usual[which] {
                parts.push(text(format!("{}: {}", self.words.get(word), own[which])));
            }
        }
        if parts.is_empty() {
            text(self.words.get("none"))
        } else {
            parts.join(&Node::Text(";\u{2002}".to_owned()))
        }
    }

    fn subtasks(&mut self, place: &Place) -> Node {
        let mut rows = vec![["subtask", "further", "points"].map(|word| text(self.words.get(word))).to_vec()];
        for id in self.package.subtasks.keys() {
            let points = Number::parse(&self.package.subtask_points(id).to_string());
            let points = points.map(|points| self.words.style().number_as_text(points)).unwrap_or_default();
            rows.push(vec![text(id.number().to_string()), self.row(id, place), text(points)]);
        }
        Node::Table { alignments: vec![Alignment::Center, Alignment::None, Alignment::Center], rows }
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
            let label = (!copy.is_empty()).then(|| Node::Emphasis(text(self.words.phrase("copy", &[copy]))));
            let said = Node::CodeBlock(turn.iter().map(|(.., line)| format!("{line}\n")).collect());
            let cell = label.into_iter().chain([said]).collect();
            if is_written { [Vec::new(), cell] } else { [cell, Vec::new()] }
        });
        turns.collect()
    }

    fn check_pictures(&mut self) {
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
        self.check_pictures();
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
                is_plain: sample.transcript.is_none() && sample.input.is_some() && sample.output.is_some(),
            }));
            if let Some(explanation) = explanation {
                nodes.extend(self.read_own(explanation, &package.constants));
            }
        }
        nodes
    }
}
