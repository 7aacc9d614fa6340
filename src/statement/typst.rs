//! A statement as Typst's code. Every text is a quoted string, so none is ever read as markup.

use super::compose::Statement;
use super::literals::{BUILT_IN_TEMPLATE, VALUES, array, dictionary, quoted, quoted_or_none};
use super::node::{Node, SampleBox, side};
use super::words::without_region;
use crate::notation::Constants;
use crate::package::Limits;

fn numbers(limits: Limits, points: String, constants: &Constants) -> Vec<(&'static str, String)> {
    // Typst's integers have 64 bits.
    let number = |value: String| {
        if value.parse::<i64>().is_ok() || value.contains('.') { value } else { value + ".0" }
    };
    vec![
        ("time_ms", limits.time.as_millis().to_string()),
        ("memory_mib", (limits.memory >> 20).to_string()),
        ("points", points),
        (
            "constants",
            dictionary(constants.iter().map(|(name, value)| (name.as_str(), number(value.to_string())))),
        ),
    ]
}

impl Statement<'_> {
    /// The module that gives a Typst source, and the template, the package's values.
    pub(super) fn typst_values(&self) -> String {
        let (package, language) = (self.package, &self.document.language);
        let subtasks = package.subtasks.iter_enumerated().map(|(id, subtask)| {
            let limits = package.groups[subtask.first_group()].limits.base;
            dictionary(numbers(limits, package.subtask_points(id).to_string(), &subtask.constants))
        });
        let samples = self.samples.iter().map(|sample| {
            dictionary([
                ("name", quoted(&sample.name)),
                ("input", quoted_or_none(sample.input.as_ref())),
                ("output", quoted_or_none(sample.output.as_ref())),
                ("transcript", quoted_or_none(sample.transcript.as_ref())),
                ("picture", quoted_or_none(sample.picture.as_ref())),
            ])
        });
        let mut task = vec![
            ("id", quoted(&package.id)),
            ("title", quoted(&self.title)),
            ("language", quoted(without_region(language))),
            ("direction", self.words.direction().to_owned()),
            ("is_editorial", self.is_editorial.to_string()),
            ("words", dictionary(self.words.all().iter().map(|(name, text)| (name.as_str(), quoted(text))))),
            ("subtasks", array(subtasks)),
            ("samples", array(samples)),
        ];
        task.extend(numbers(package.limits.base, package.max_points().to_string(), &package.constants));
        let template = package.texts.template.as_ref().map_or(BUILT_IN_TEMPLATE, |path| path.as_str());
        let sections: String =
            self.sections.iter().map(|(name, nodes)| format!("#let {name} = {}\n", all(nodes))).collect();
        format!(
            "#import {} as template\n#let task = {}\n#let statement = template.statement.with(task)\n{sections}",
            quoted(&format!("/{template}")),
            dictionary(task)
        )
    }

    pub(super) fn typst_main(&self) -> String {
        format!("#import \"/{VALUES}\": statement, template\n#statement({})\n", all(&self.body))
    }
}

fn all(nodes: &[Node]) -> String {
    format!("{}.join()", array(["[]".to_owned()].into_iter().chain(nodes.iter().map(one))))
}

fn cells(rows: &[impl AsRef<[Vec<Node>]>]) -> String {
    array(rows.iter().map(|row| array(row.as_ref().iter().map(|cell| all(cell)))))
}

fn one(node: &Node) -> String {
    match node {
        Node::Text(text) => quoted(&text.replace('\n', " ")),
        Node::Code(code) => format!("raw({})", quoted(code)),
        Node::Formula(formula) => match &formula.set {
            Some(set) if formula.is_display => format!("$ {} $", set.typst),
            Some(set) => format!("${}$", set.typst.trim()),
            None => format!("raw({})", quoted(&formula.latex)),
        },
        Node::LineBreak => "linebreak()".to_owned(),
        Node::Emphasis(nodes) => format!("emph({})", all(nodes)),
        Node::Strong(nodes) => format!("strong({})", all(nodes)),
        Node::Link { address, text } => format!("link({}, {})", quoted(address), all(text)),
        Node::Picture(picture) => {
            let path = quoted(&format!("/{}", picture.name));
            format!("template.picture(read({path}, encoding: none), {})", quoted(&picture.description))
        }
        Node::Paragraph(nodes) if matches!(nodes[..], [Node::Picture(_)]) => {
            format!("align(center, {})\n", all(nodes))
        }
        Node::Paragraph(nodes) => format!("parbreak() + {} + parbreak()\n", all(nodes)),
        Node::Heading(level, nodes) => format!("heading(level: {level}, {})\n", all(nodes)),
        Node::List { first_number, items } => {
            let items = array(items.iter().map(|item| all(item)));
            first_number
                .map_or(format!("list(..{items})\n"), |first| format!("enum(start: {first}, ..{items})\n"))
        }
        Node::Quote(nodes) => format!("quote(block: true, {})\n", all(nodes)),
        Node::CodeBlock(code) => {
            format!("raw(block: true, {})\n", quoted(code.strip_suffix('\n').unwrap_or(code)))
        }
        Node::Table { alignments, rows } => {
            format!("template.data-table({}, {})\n", array(alignments.iter().map(side)), cells(rows))
        }
        Node::Rule => "line(length: 100%)\n".to_owned(),
        Node::Limits(rows) => format!("template.limits({})\n", cells(rows)),
        Node::Layout(lines) => {
            let lines = lines.iter().map(|(depth, nodes)| array([depth.to_string(), all(nodes)]));
            format!("template.input-format({})\n", array(lines))
        }
        Node::Sample(SampleBox { title, headings, rows, is_wide, picture, .. }) => {
            let headings = array(headings.iter().map(|heading| quoted(heading)));
            let title = quoted_or_none(title.as_ref());
            let sample = format!("template.sample({title}, {headings}, {}, {is_wide})", cells(rows));
            match picture {
                Some(picture) => format!(
                    "block(breakable: false, above: 1.3em, grid(columns: (3fr, 2fr), gutter: 1em, {sample}, template.picture(bytes({}), \"\")))\n",
                    quoted(picture)
                ),
                None => sample + "\n",
            }
        }
    }
}
