//! The reader in C++.

use super::dialect::{Dialect, FieldDeclaration, bare, infix};
use super::records::FieldType;
use crate::notation::cpp::cpp_string;
use crate::notation::expr::Binary;

pub struct Cpp;

impl Dialect for Cpp {
    fn comment(&self) -> &'static str {
        "//"
    }

    fn reserved(&self) -> &'static str {
        "alignas alignof and_eq asm auto bitand bitor bool break case catch char class compl concept const consteval \
         constexpr constinit const_cast continue co_await co_return co_yield decltype default delete do double \
         dynamic_cast else enum explicit export extern false float friend goto if inline int long mutable namespace new \
         noexcept not_eq nullptr operator or_eq private protected public register reinterpret_cast requires return \
         short signed sizeof static static_assert static_cast struct switch template this thread_local throw true try \
         typedef typeid typename typeof union unsigned using virtual void volatile wchar_t while xor xor_eq \
         std errno stdin stdout stderr unix linux EOF NULL Input Case"
    }

    fn exact_digits(&self) -> u32 {
        18
    }

    fn frame(&self) -> &'static str {
        include_str!("frame.hpp.in")
    }

    fn record(&self, name: &str, fields: &[FieldDeclaration]) -> String {
        let field = |&(name, element, depth): &FieldDeclaration| {
            let element = match element {
                FieldType::Signed => "long long",
                FieldType::Unsigned => "unsigned long long",
                FieldType::Wide => "__int128",
                FieldType::Real(_) => "long double",
                FieldType::Char => "char",
                FieldType::Word | FieldType::Text | FieldType::LongReal(_) => "std::string",
                FieldType::Record(name) => name,
            };
            format!("    {}{element}{} {name}{{}};\n", "std::vector<".repeat(depth), ">".repeat(depth))
        };
        format!("struct {name} {{\n{}}};\n\n", String::from_iter(fields.iter().map(field)))
    }

    fn string(&self, text: &str) -> String {
        cpp_string(text)
    }

    fn repeat(&self, counter: &str, length: &str) -> String {
        format!("for (long long {counter} = 0; {counter} < {length}; {counter}++) {{")
    }

    fn when(&self, place: &str, text: &str) -> String {
        format!("if ({place} == {}) {{", self.string(text))
    }

    fn end_block(&self) -> &'static str {
        "}"
    }

    fn resize(&self, place: &str, length: &str, _: &FieldType, _: usize) -> String {
        format!("{place}.resize({});", bare(length))
    }

    fn declare(&self, name: &str, value: &str) -> String {
        format!("long long {name} = {value};")
    }

    fn assign(&self, place: &str, value: &str) -> String {
        format!("{place} = {};", bare(value))
    }

    fn read(&self, place: &str, element: &FieldType) -> String {
        match element {
            FieldType::Wide => format!("{place} = input_format::wide(in);"),
            _ => format!("in >> {place};"),
        }
    }

    fn read_text(&self, place: &str, follows: &str) -> String {
        format!("{place} = input_format::rest_of_line(in, {follows});")
    }

    fn skip_line_end(&self) -> &'static str {
        "in.ignore();"
    }

    fn read_more(&self, place: &str) -> String {
        format!("{place} += \" \" + input_format::word(in);")
    }

    fn skip_word(&self) -> &'static str {
        "input_format::word(in);"
    }

    fn write(&self, value: &str, element: &FieldType, is_apart: Option<&str>) -> String {
        match (element, is_apart) {
            (FieldType::Real(decimals), _) => {
                format!("line.put(input_format::decimal({value}, {decimals}));")
            }
            (FieldType::Wide, _) => format!("line.put(input_format::digits({value}));"),
            (_, Some(condition)) => format!("line.put({value}, {condition});"),
            _ => format!("line.put({value});"),
        }
    }

    fn end_line(&self) -> &'static str {
        "line.end();"
    }

    fn signed(&self, value: &str) -> String {
        format!("static_cast<long long>({value})")
    }

    fn index(&self, value: &str) -> String {
        bare(value).to_owned()
    }

    fn length(&self, place: &str) -> String {
        self.signed(&format!("{place}.size()"))
    }

    fn operation(&self, operator: Binary, left: &str, right: &str) -> Option<String> {
        let function = match operator {
            Binary::Min => "std::min<long long>",
            Binary::Max => "std::max<long long>",
            Binary::Divide => "input_format::quotient",
            Binary::Remainder => "input_format::remainder",
            Binary::Power => "input_format::power",
            _ => return infix(operator, left, right),
        };
        Some(format!("{function}({}, {})", bare(left), bare(right)))
    }
}
