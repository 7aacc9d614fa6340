//! The reader in Python.

use super::dialect::{Dialect, FieldDeclaration, bare, infix};
use super::records::FieldType;
use crate::notation::expr::Binary;

pub struct Python;

/// The name of a type, and its empty value.
fn spelt(element: &FieldType) -> (&str, String) {
    match element {
        FieldType::Signed | FieldType::Unsigned | FieldType::Wide => ("int", "0".to_owned()),
        FieldType::Real(_) => ("float", "0.0".to_owned()),
        FieldType::LongReal(_) => ("Decimal", "Decimal(0)".to_owned()),
        FieldType::Char | FieldType::Word | FieldType::Text => ("str", "\"\"".to_owned()),
        FieldType::Record(name) => (name, format!("{name}()")),
    }
}

impl Dialect for Python {
    fn comment(&self) -> &'static str {
        "#"
    }

    fn reserved(&self) -> &'static str {
        "False None True as assert async await break class continue def del elif else except finally from global if \
         import is lambda nonlocal pass raise return try while with yield field float int list str Decimal Input Case"
    }

    fn frame(&self) -> &'static str {
        include_str!("frame.py.in")
    }

    fn record(&self, name: &str, fields: &[FieldDeclaration]) -> String {
        let field = |&(name, element, depth): &FieldDeclaration| {
            let (element, empty) = spelt(element);
            let empty = if depth == 0 { &empty } else { "field(default_factory=list)" };
            format!("    {name}: {}{element}{} = {empty}\n", "list[".repeat(depth), "]".repeat(depth))
        };
        let body =
            if fields.is_empty() { "    pass\n".to_owned() } else { fields.iter().map(field).collect() };
        format!("@dataclass\nclass {name}:\n{body}\n\n")
    }

    /// JSON's escapes are Python's too.
    fn string(&self, text: &str) -> String {
        serde_json::Value::from(text).to_string()
    }

    fn repeat(&self, counter: &str, length: &str) -> String {
        format!("for {counter} in range({}):", bare(length))
    }

    fn when(&self, place: &str, text: &str) -> String {
        format!("if {place} == {}:", self.string(text))
    }

    fn end_block(&self) -> &'static str {
        ""
    }

    fn resize(&self, place: &str, length: &str, element: &FieldType, inner: usize) -> String {
        let empty = if inner > 0 { "[]".to_owned() } else { spelt(element).1 };
        match inner > 0 || matches!(element, FieldType::Record(_)) {
            true => format!("{place} = [{empty} for _ in range({})]", bare(length)),
            false => format!("{place} = [{empty}] * {length}"),
        }
    }

    fn declare(&self, name: &str, value: &str) -> String {
        self.assign(name, value)
    }

    fn assign(&self, place: &str, value: &str) -> String {
        format!("{place} = {}", bare(value))
    }

    fn begin_line(&self) -> &'static str {
        r#"words = iter(stream.readline().rstrip("\n").split(" "))"#
    }

    fn begin_letters(&self, length: &str) -> String {
        format!("words = iter([*next(words), *words]) if {length} else words")
    }

    fn read(&self, place: &str, element: &FieldType) -> String {
        match element {
            FieldType::Char | FieldType::Word => format!("{place} = next(words)"),
            number => format!("{place} = {}(next(words))", spelt(number).0),
        }
    }

    fn read_text(&self, place: &str, _: &str) -> String {
        format!("{place} = \" \".join(words)")
    }

    fn skip_line_end(&self) -> &'static str {
        ""
    }

    fn read_more(&self, place: &str) -> String {
        format!("{place} += \" \" + next(words)")
    }

    fn skip_word(&self) -> &'static str {
        "next(words)"
    }

    fn write(&self, value: &str, element: &FieldType, is_apart: Option<&str>) -> String {
        match (element, is_apart) {
            (FieldType::Real(decimals) | FieldType::LongReal(decimals), _) => {
                format!("line.put(_decimal({value}, {decimals}))")
            }
            (_, Some(condition)) => format!("line.put({value}, {condition})"),
            _ => format!("line.put({value})"),
        }
    }

    fn end_line(&self) -> &'static str {
        "line.end()"
    }

    fn signed(&self, value: &str) -> String {
        value.to_owned()
    }

    fn index(&self, value: &str) -> String {
        bare(value).to_owned()
    }

    fn length(&self, place: &str) -> String {
        format!("len({place}.encode(errors=\"surrogateescape\"))")
    }

    fn operation(&self, operator: Binary, left: &str, right: &str) -> Option<String> {
        Some(match operator {
            Binary::Min => format!("min({}, {})", bare(left), bare(right)),
            Binary::Max => format!("max({}, {})", bare(left), bare(right)),
            Binary::Power => format!("pow({}, {})", bare(left), bare(right)),
            Binary::Divide => format!("({left} // {right})"),
            Binary::Remainder => format!("({left} % {right})"),
            _ => infix(operator, left, right)?,
        })
    }
}
