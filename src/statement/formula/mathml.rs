//! A formula as MathML Core, which is what browsers know.

use minijinja::HtmlEscape;

use super::tree::{Class, Effect, Family, Font, Gap, Limits, Math, MathStyle, gaps};

pub fn displayed(parts: &[Math]) -> String {
    format!("<math display=\"block\" tabindex=\"0\">{}</math>", row(parts))
}

/// A browser never breaks a line within one `math` element, so there is one for each piece.
pub fn inline(parts: &[Math]) -> String {
    let mut mathml = "<math>".to_owned();
    for (index, part) in parts.iter().enumerate() {
        mathml += &spaced(parts, index);
        if part.may_end_line() && index + 1 < parts.len() {
            mathml += "</math><wbr><math>";
        }
    }
    mathml + "</math>"
}

fn row(parts: &[Math]) -> String {
    (0..parts.len()).map(|index| spaced(parts, index)).collect()
}

/// A part with TeX's gaps, since a browser's own depend on its table of operators. The style sheet gives their widths.
fn spaced(parts: &[Math], index: usize) -> String {
    let [before, after] = gaps(parts, index).map(|gap| match gap {
        None => "",
        Some(Gap::Thin) => "<mspace class=\"thin\"></mspace>",
        Some(Gap::Medium) => "<mspace class=\"medium\"></mspace>",
        Some(Gap::Thick) => "<mspace class=\"thick\"></mspace>",
    });
    format!("{before}{}{after}", one(&parts[index]))
}

fn group(parts: &[Math]) -> String {
    format!("<mrow>{}</mrow>", row(parts))
}

fn operator(attributes: &str, sign: &str) -> String {
    format!("<mo lspace=\"0\" rspace=\"0\" {attributes}>{}</mo>", HtmlEscape(sign))
}

fn token(tag: &str, text: &str, font: Font) -> String {
    let classes = [
        (font.is_bold, "bold"),
        (font.is_italic == Some(true), "italic"),
        (font.family == Family::Sans, "sans"),
        (font.family == Family::Monospace, "mono"),
    ];
    let classes: Vec<&str> = classes.into_iter().filter(|(has, _)| *has).map(|(_, name)| name).collect();
    let class = if classes.is_empty() { String::new() } else { format!(" class=\"{}\"", classes.join(" ")) };
    // A browser slants a lone letter unless it is told not to. TeX leaves Greek capitals upright.
    let slants = font.is_italic.is_none()
        && text.chars().all(|letter| letter.is_alphabetic() && !('Α'..='Ω').contains(&letter));
    let variant = if tag == "mi" && !slants { " mathvariant=\"normal\"" } else { "" };
    let text: String = text.replace(' ', "\u{a0}").chars().map(|letter| font.family.letter(letter)).collect();
    format!("<{tag}{variant}{class}>{}</{tag}>", HtmlEscape(&text))
}

fn one(part: &Math) -> String {
    match part {
        Math::Symbol { text, class: Class::Operator, .. } => operator("movablelimits=\"false\"", text),
        Math::Symbol { text, font, .. } if text.starts_with(|letter: char| letter.is_ascii_digit()) => {
            token("mn", text, *font)
        }
        Math::Symbol { text, font, .. }
            if text.starts_with(char::is_alphabetic) || *font != Font::default() =>
        {
            token("mi", text, *font)
        }
        Math::Symbol { text, .. } => operator("stretchy=\"false\"", text),
        Math::Text(text, font) => token("mtext", text, *font),
        Math::Space(width) => {
            format!("<mspace class=\"given\" style=\"margin-left: {width:.3}em\"></mspace>")
        }
        Math::Group(_, parts) => group(parts),
        Math::Scripts { base, below, above, limits } => scripts(base, [below, above], *limits),
        Math::Fraction { numerator, denominator, has_bar } => {
            let bar = if *has_bar { "" } else { " linethickness=\"0\"" };
            format!("<mfrac{bar}>{}{}</mfrac>", group(numerator), group(denominator))
        }
        Math::Root { body, index: None } => format!("<msqrt>{}</msqrt>", row(body)),
        Math::Root { body, index: Some(index) } => format!("<mroot>{}{}</mroot>", group(body), group(index)),
        Math::Fenced { left, body, right } => {
            let [left, right] =
                [left, right].map(|sign| operator("stretchy=\"true\" symmetric=\"true\"", sign));
            format!("<mrow>{left}{}{right}</mrow>", row(body))
        }
        Math::Delimiter { sign, height: None, .. } => operator("stretchy=\"true\" symmetric=\"true\"", sign),
        Math::Delimiter { sign, height: Some(height), .. } => {
            let size =
                format!("stretchy=\"true\" symmetric=\"true\" minsize=\"{height}em\" maxsize=\"{height}em\"");
            operator(&size, sign)
        }
        Math::Table { rows, columns } => {
            let cell = |(cell, (side, gap)): (&Vec<Math>, &(&str, f64))| {
                format!("<mtd class=\"{side}\" style=\"--gap: {gap}em\">{}</mtd>", row(cell))
            };
            let line = |cells: &Vec<Vec<Math>>| {
                format!("<mtr>{}</mtr>", cells.iter().zip(columns).map(cell).collect::<String>())
            };
            format!("<mtable>{}</mtable>", rows.iter().map(line).collect::<String>())
        }
        Math::With(effect, body) => with(effect, &group(body)),
    }
}

fn scripts(base: &[Math], [below, above]: [&Option<Vec<Math>>; 2], limits: Limits) -> String {
    // A font's prime is raised already.
    if let Some(primes) =
        above.as_ref().filter(|above| above.iter().all(|part| part.as_text().is_some_and(|text| text == "′")))
    {
        let base = if below.is_some() { scripts(base, [below, &None], limits) } else { row(base) };
        return format!("<mrow>{base}{}</mrow>", row(primes));
    }
    let tags = if limits == Limits::Beside {
        ["msubsup", "msub", "msup"]
    } else {
        ["munderover", "munder", "mover"]
    };
    let tag = match (below, above) {
        (Some(_), Some(_)) => tags[0],
        (Some(_), None) => tags[1],
        (None, _) => tags[2],
    };
    // Only an operator can have its limits moved beside it within a line of text.
    let name =
        base.iter().map(Math::as_text).collect::<Option<String>>().filter(|_| limits == Limits::InDisplay);
    let base = match (name, base) {
        (Some(name), _) => operator("movablelimits=\"true\"", &name),
        (None, [only]) => one(only),
        (None, _) => group(base),
    };
    let scripts: String = below.iter().chain(above).map(|script| group(script)).collect();
    format!("<{tag}>{base}{scripts}</{tag}>")
}

fn with(effect: &Effect, body: &str) -> String {
    let classed = |class: &str| format!("<mrow class=\"{class}\">{body}</mrow>");
    match effect {
        Effect::Style(style) => {
            let attributes = match style {
                MathStyle::Display => "displaystyle=\"true\" scriptlevel=\"0\"",
                MathStyle::Text => "displaystyle=\"false\" scriptlevel=\"0\"",
                MathStyle::Script => "displaystyle=\"false\" scriptlevel=\"1\"",
                MathStyle::ScriptScript => "displaystyle=\"false\" scriptlevel=\"2\"",
            };
            format!("<mstyle {attributes}>{body}</mstyle>")
        }
        Effect::Color(color) => format!("<mrow mathcolor=\"{}\">{body}</mrow>", HtmlEscape(color)),
        Effect::Frame => classed("frame"),
        Effect::Cancel => classed("cancel"),
        Effect::Overline => classed("overline"),
        Effect::Underline => classed("underline"),
        Effect::Phantom => format!("<mphantom>{body}</mphantom>"),
        Effect::Overbrace => format!("<mover>{body}{}</mover>", operator("stretchy=\"true\"", "⏞")),
        Effect::Underbrace => format!("<munder>{body}{}</munder>", operator("stretchy=\"true\"", "⏟")),
        Effect::Accent(_, sign) => {
            format!(
                "<mover accent=\"true\">{body}{}</mover>",
                operator("stretchy=\"true\"", &sign.to_string())
            )
        }
    }
}
