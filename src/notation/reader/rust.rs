//! The reader in Rust.

use super::dialect::{Dialect, FieldDeclaration, bare, infix};
use super::records::FieldType;
use crate::notation::expr::Binary;

pub struct Rust;

impl Dialect for Rust {
    fn comment(&self) -> &'static str {
        "//"
    }

    fn reserved(&self) -> &'static str {
        "_ abstract as async await become box break const continue crate do dyn else enum extern false final fn gen if \
         impl let loop macro match mod move mut override priv pub ref return self Self static struct super trait true \
         try type typeof unsafe unsized use virtual where while yield"
    }

    fn frame(&self) -> &'static str {
        include_str!("frame.rs.in")
    }

    fn record(&self, name: &str, fields: &[FieldDeclaration]) -> String {
        let field = |&(name, element, depth): &FieldDeclaration| {
            let element = match element {
                FieldType::Signed => "i64",
                FieldType::Unsigned => "u64",
                FieldType::Wide => "i128",
                FieldType::Real(_) => "f64",
                FieldType::Char => "char",
                FieldType::Word | FieldType::Text | FieldType::LongReal(_) => "String",
                FieldType::Record(name) => name,
            };
            format!("    pub {name}: {}{element}{},\n", "Vec<".repeat(depth), ">".repeat(depth))
        };
        let fields = String::from_iter(fields.iter().map(field));
        format!(
            "#[derive(Clone, Debug, Default)]\n#[allow(non_snake_case)]\npub struct {name} {{\n{fields}}}\n\n"
        )
    }

    fn string(&self, text: &str) -> String {
        format!("{text:?}")
    }

    fn repeat(&self, counter: &str, length: &str) -> String {
        format!("for {counter} in 0..{} {{", self.index(length))
    }

    fn when(&self, place: &str, text: &str) -> String {
        format!("if {place} == {} {{", self.string(text))
    }

    fn end_block(&self) -> &'static str {
        "}"
    }

    fn resize(&self, place: &str, length: &str, _: &FieldType, _: usize) -> String {
        format!("{place} = vec![Default::default(); {}];", self.index(length))
    }

    fn declare(&self, name: &str, value: &str) -> String {
        format!("let mut {name}: i64 = {value};")
    }

    fn assign(&self, place: &str, value: &str) -> String {
        format!("{place} = {};", bare(value))
    }

    fn read(&self, place: &str, element: &FieldType) -> String {
        match element {
            FieldType::Char => format!("{place} = words.letter();"),
            _ => format!("{place} = words.value();"),
        }
    }

    fn read_text(&self, place: &str, follows: &str) -> String {
        format!("{place} = words.rest_of_line({follows});")
    }

    fn skip_line_end(&self) -> &'static str {
        "words.end_line();"
    }

    fn read_more(&self, place: &str) -> String {
        format!("{place} += &format!(\" {{}}\", words.word());")
    }

    fn skip_word(&self) -> &'static str {
        "words.word();"
    }

    fn write(&self, value: &str, element: &FieldType, is_apart: Option<&str>) -> String {
        match element {
            FieldType::Real(decimals) => format!("lines.put(&decimal({value}, {decimals}), true);"),
            _ => format!("lines.put(&{value}, {});", is_apart.unwrap_or("true")),
        }
    }

    fn end_line(&self) -> &'static str {
        "lines.end();"
    }

    fn signed(&self, value: &str) -> String {
        format!("({value} as i64)")
    }

    fn index(&self, value: &str) -> String {
        format!("{value} as usize")
    }

    fn length(&self, place: &str) -> String {
        self.signed(&format!("encoded(&{place}).len()"))
    }

    fn operation(&self, operator: Binary, left: &str, right: &str) -> Option<String> {
        let function = match operator {
            Binary::Min => "i64::min",
            Binary::Max => "i64::max",
            Binary::Divide => "quotient",
            Binary::Remainder => "remainder",
            Binary::Power => return Some(format!("i64::pow({}, {right} as u32)", bare(left))),
            Binary::Compare(_) => return Some(format!("i64::from{}", infix(operator, left, right)?)),
            _ => return infix(operator, left, right),
        };
        Some(format!("{function}({}, {})", bare(left), bare(right)))
    }
}
