//! A formula as Typst's mathematics. It has no spaces of its own, since Typst would print some of them.

use super::tree::{Class, Effect, Family, Font, Gap, Limits, Math, MathStyle, gaps};
use crate::statement::literals::quoted;

pub fn row(parts: &[Math]) -> String {
    if parts.is_empty() {
        "\"\"".to_owned()
    } else {
        (0..parts.len()).map(|index| spaced(parts, index)).collect()
    }
}

/// Typst makes TeX's gaps itself, but not beside a space that is given.
fn spaced(parts: &[Math], index: usize) -> String {
    let gap = |gap: Option<Gap>, neighbour: Option<&Math>| match (gap, neighbour) {
        (Some(Gap::Thin), Some(Math::Space(_))) => space(3.0 / 18.0),
        (Some(Gap::Medium), Some(Math::Space(_))) => space(4.0 / 18.0),
        (Some(Gap::Thick), Some(Math::Space(_))) => space(5.0 / 18.0),
        _ => String::new(),
    };
    let [before, after] = gaps(parts, index);
    [gap(before, parts[..index].last()), one(&parts[index]), gap(after, parts.get(index + 1))].concat()
}

/// Typst's code within mathematics. It takes a semicolon for its end, and must not take that of a matrix's row.
fn code(code: String) -> String {
    format!("#{{{code}}};")
}

fn space(ems: f64) -> String {
    code(format!("h({ems:.3}em)"))
}

/// Every sign is written by its code, so that none means anything to Typst.
fn signs(text: &str) -> String {
    let sign = |letter: char| {
        if letter.is_ascii_digit() { letter.to_string() } else { format!("\\u{{{:x}}}", letter as u32) }
    };
    text.chars().map(sign).collect()
}

fn classed(class: Class, typst: &str) -> String {
    let name = match class {
        Class::Ordinary => "normal",
        Class::Operator => return format!("op({typst})"),
        Class::Binary => "binary",
        Class::Relation => "relation",
        Class::Opening => "opening",
        Class::Closing => "closing",
        Class::Punctuation => "punctuation",
    };
    format!("class(\"{name}\", {typst})")
}

fn in_font(typst: String, font: Font) -> String {
    let family = match font.family {
        Family::Serif => None,
        Family::Sans => Some("sans"),
        Family::Monospace => Some("mono"),
        Family::DoubleStruck => Some("bb"),
        Family::Script => Some("cal"),
        Family::Fraktur => Some("frak"),
    };
    let slant = font.is_italic.map(|is_italic| if is_italic { "italic" } else { "upright" });
    let functions = [family, slant, font.is_bold.then_some("bold")].into_iter().flatten();
    functions.fold(typst, |inner, function| format!("{function}({inner})"))
}

fn one(part: &Math) -> String {
    match part {
        Math::Symbol { text, class: Class::Operator, .. } => signs(text),
        Math::Symbol { text, class: Class::Ordinary, font } if text.chars().all(char::is_alphanumeric) => {
            in_font(signs(text), *font)
        }
        // A sign that is struck through is a letter and its mark, which must stay together.
        Math::Symbol { text, class, .. } if text.chars().count() > 1 => {
            classed(*class, &format!("cancel({})", signs(text.trim_end_matches('\u{338}'))))
        }
        Math::Symbol { text, class, font } => classed(*class, &in_font(signs(text), *font)),
        Math::Text(text, font) if font.family == Family::Monospace => {
            classed(Class::Ordinary, &code(format!("raw({})", quoted(text))))
        }
        Math::Text(text, font) => {
            let font = Font { is_italic: font.is_italic.or(Some(false)), ..*font };
            classed(Class::Ordinary, &in_font(quoted(text), font))
        }
        Math::Space(width) => space(*width),
        Math::Group(class, parts) => classed(*class, &row(parts)),
        Math::Scripts { base, below, above, limits } => {
            let base = match limits {
                Limits::Beside => format!("scripts({})", row(base)),
                Limits::InDisplay => format!("limits({}, inline: #false)", row(base)),
                Limits::Always => format!("limits({})", row(base)),
            };
            let below = below.as_ref().map(|script| format!(", b: {}", row(script))).unwrap_or_default();
            let above = above.as_ref().map(|script| format!(", t: {}", row(script))).unwrap_or_default();
            format!("attach({base}{below}{above})")
        }
        Math::Fraction { numerator, denominator, has_bar: true } => {
            format!("frac({}, {})", row(numerator), row(denominator))
        }
        Math::Fraction { numerator, denominator, .. } => {
            format!("mat(delim: #none, {}; {})", row(numerator), row(denominator))
        }
        Math::Root { body, index: None } => format!("sqrt({})", row(body)),
        Math::Root { body, index: Some(index) } => format!("root({}, {})", row(index), row(body)),
        Math::Fenced { left, body, right } => {
            let side = |class: Class, sign: &str| {
                if sign.is_empty() { String::new() } else { classed(class, &signs(sign)) }
            };
            let fenced =
                format!("lr({}{}{})", side(Class::Opening, left), row(body), side(Class::Closing, right));
            classed(Class::Ordinary, &fenced)
        }
        Math::Delimiter { sign, .. } if sign.is_empty() => row(&[]),
        Math::Delimiter { sign, height: None, .. } => format!("mid({})", signs(sign)),
        Math::Delimiter { sign, class, height: Some(height) } => {
            classed(*class, &format!("stretch({}, size: #{{{height}em}})", signs(sign)))
        }
        Math::Table { rows, columns } => table(rows, columns),
        Math::With(effect, body) => with(effect, &row(body)),
    }
}

fn table(rows: &[Vec<Vec<Math>>], columns: &[(&str, f64)]) -> String {
    // Typst's matrix has one alignment and one gap, so each cell brings its own. `&` marks its aligned edge.
    let cell = |(index, (cell, (side, gap))): (usize, (&Vec<Math>, &(&str, f64)))| {
        let gap = if index + 1 < columns.len() { *gap } else { 0.0 };
        let content = row(cell) + &space(gap);
        match *side {
            "left" => format!("&{content}"),
            "right" => format!("{content}&"),
            _ => content,
        }
    };
    let line = |cells: &Vec<Vec<Math>>| {
        cells.iter().zip(columns).enumerate().map(cell).collect::<Vec<_>>().join(", ")
    };
    let lines: Vec<String> = rows.iter().map(line).collect();
    format!("mat(delim: #none, column-gap: #0em, row-gap: #0.4em, {};)", lines.join("; "))
}

fn with(effect: &Effect, body: &str) -> String {
    match effect {
        Effect::Style(MathStyle::Display) => format!("display({body})"),
        Effect::Style(MathStyle::Text) => format!("inline({body})"),
        Effect::Style(MathStyle::Script) => format!("script({body})"),
        Effect::Style(MathStyle::ScriptScript) => format!("sscript({body})"),
        Effect::Color(color) => code(format!("text(fill: rgb({}), ${body}$)", quoted(color))),
        Effect::Frame => code(format!(
            "box(stroke: 0.5pt, inset: 3pt, {{ set par(leading: 0pt); text(top-edge: \"bounds\", bottom-edge: \"bounds\", ${body}$) }})"
        )),
        Effect::Cancel => format!("cancel({body})"),
        Effect::Phantom => code(format!("hide(${body}$)")),
        Effect::Overline => format!("overline({body})"),
        Effect::Underline => format!("underline({body})"),
        Effect::Overbrace => format!("overbrace({body})"),
        Effect::Underbrace => format!("underbrace({body})"),
        Effect::Accent(mark, _) => format!("accent({body}, {})", signs(&mark.to_string())),
    }
}
