//! A LaTeX formula, as MathML and as Typst.

use std::iter::Peekable;

use pulldown_latex::config::{DisplayMode, RenderConfig};
use pulldown_latex::event::{
    ColorTarget, Content, DimensionUnit, EnvironmentFlow, Event, Font, Grouping, ScriptPosition, ScriptType,
    StateChange, Style, Visual,
};
use pulldown_latex::{Parser, ParserError, Storage};
use regex::regex;

use super::literals::quoted;

const LONGEST: usize = 4000;
const SPACE_OF_MOD: &str = "#{h(0.28em)}";
const DEEPEST: usize = 40;

#[derive(Clone)]
pub struct Formula {
    pub latex: String,
    pub is_display: bool,
    /// None for a broken one.
    pub set: Option<SetFormula>,
}

#[derive(Clone)]
pub struct SetFormula {
    pub mathml: String,
    /// What goes between Typst's `$` signs.
    pub typst: String,
}

/// Why it cannot be set.
type FormulaFault = String;

impl SetFormula {
    pub fn of(latex: &str, is_display: bool) -> Result<SetFormula, FormulaFault> {
        let depths = latex.chars().scan(0, |depth, letter| {
            *depth += i32::from(letter == '{') - i32::from(letter == '}');
            Some(*depth)
        });
        if latex.len() > LONGEST || depths.max().is_some_and(|depth| depth > DEEPEST as i32) {
            return Err(format!("it has more than {LONGEST} bytes, or more than {DEEPEST} levels"));
        }
        let storage = Storage::new();
        let events = Parser::new(latex, &storage).collect::<Result<Vec<Event>, _>>().map_err(|error| {
            let message = error.to_string();
            message.lines().next().unwrap_or_default().trim_start_matches("parsing error: ").to_owned()
        })?;
        let mut writer = TypstWriter { events: events.iter().peekable(), depth: 0 };
        // `\pmod` needs no space after its bracket.
        let typst = writer.sequence()?.replace(&format!("{}{SPACE_OF_MOD}", sign('(')), &sign('('));
        if writer.events.next().is_some() {
            return Err("`&` and `\\\\` belong in an environment such as `aligned`".to_owned());
        }
        let display_mode = if is_display { DisplayMode::Block } else { DisplayMode::Inline };
        let mut mathml = String::new();
        let config = RenderConfig { display_mode, ..RenderConfig::default() };
        pulldown_latex::push_mathml(&mut mathml, events.iter().cloned().map(Ok::<_, ParserError>), config)
            .map_err(|error| error.to_string())?;
        // The library leaves a lone sign as it is.
        let mathml = regex!("><(</m|\u{338})").replace_all(&mathml, ">&lt;$1").into_owned();
        Ok(SetFormula { mathml, typst })
    }
}

/// Every sign is written by its code, so that none means anything to Typst.
fn sign(letter: char) -> String {
    if letter.is_ascii_digit() { letter.to_string() } else { format!("\\u{{{:x}}}", letter as u32) }
}

/// With no spaces around it.
fn ordinary(typst: &str) -> String {
    format!("class(\"normal\", {typst})")
}

fn or_nothing(typst: String) -> String {
    if typst.is_empty() { "\"\"".to_owned() } else { typst }
}

fn font_functions(font: Font) -> &'static [&'static str] {
    match font {
        Font::UpRight => &["upright"],
        Font::Italic => &["italic"],
        Font::Bold => &["bold", "upright"],
        Font::BoldItalic | Font::BoldSymbol => &["bold"],
        Font::Monospace => &["mono"],
        Font::DoubleStruck | Font::DoubleStruckItalic => &["bb"],
        Font::Script => &["cal"],
        Font::BoldScript => &["bold", "cal"],
        Font::Fraktur => &["frak"],
        Font::BoldFraktur => &["bold", "frak"],
        Font::SansSerif => &["sans", "upright"],
        Font::SansSerifItalic => &["sans"],
        Font::BoldSansSerif => &["bold", "sans", "upright"],
        Font::SansSerifBoldItalic => &["bold", "sans"],
    }
}

struct TypstWriter<'e, 'a> {
    events: Peekable<std::slice::Iter<'e, Event<'a>>>,
    depth: usize,
}

impl TypstWriter<'_, '_> {
    /// Up to the end of its group or cell.
    fn sequence(&mut self) -> Result<String, FormulaFault> {
        let mut typst = String::new();
        while !matches!(self.events.peek(), None | Some(Event::End | Event::EnvironmentFlow(_))) {
            typst += &self.element()?;
        }
        Ok(typst)
    }

    fn element(&mut self) -> Result<String, FormulaFault> {
        self.depth += 1;
        if self.depth > 2 * DEEPEST {
            return Err(format!("it has more than {DEEPEST} levels"));
        }
        let typst = match self.events.next() {
            Some(Event::Content(content)) => content_of(content)?,
            Some(Event::Begin(grouping)) => self.group(grouping)?,
            Some(Event::Visual(visual)) => self.visual(*visual)?,
            Some(Event::Script { ty, position }) => self.script(*ty, *position)?,
            Some(Event::Space { width: Some(width), .. }) => {
                let em = match width.unit {
                    DimensionUnit::Em => width.value,
                    DimensionUnit::Mu => width.value / 18.0,
                    DimensionUnit::Pt => width.value / 10.0,
                    DimensionUnit::Ex => width.value * 0.43,
                    DimensionUnit::Mm => width.value * 0.28,
                    DimensionUnit::Cm => width.value * 2.8,
                    _ => return Err("give its spaces in `em`, `ex`, `mu`, `pt`, `mm` or `cm`".to_owned()),
                };
                format!("#{{h({}em)}}", em.clamp(-50.0, 50.0))
            }
            Some(Event::Space { .. }) => String::new(),
            Some(Event::StateChange(change)) => {
                let rest = or_nothing(self.sequence()?);
                match change {
                    StateChange::Font(font) => {
                        let functions = font.map_or(&[][..], font_functions);
                        functions.iter().fold(rest, |inner, function| format!("{function}({inner})"))
                    }
                    StateChange::Style(Style::Display) => format!("display({rest})"),
                    StateChange::Style(Style::Text) => format!("inline({rest})"),
                    StateChange::Style(Style::Script) => format!("script({rest})"),
                    StateChange::Style(Style::ScriptScript) => format!("sscript({rest})"),
                    StateChange::Color(change) if change.target == ColorTarget::Text => {
                        format!("#{{text(fill: rgb{:?}, ${rest}$)}}", change.color)
                    }
                    StateChange::Color(_) => return Err("coloured boxes cannot be set".to_owned()),
                }
            }
            _ => return Err("an argument is missing".to_owned()),
        };
        self.depth -= 1;
        Ok(typst)
    }

    fn argument(&mut self) -> Result<String, FormulaFault> {
        self.element().map(or_nothing)
    }

    fn group(&mut self, grouping: &Grouping) -> Result<String, FormulaFault> {
        let mut rows = vec![vec![self.sequence()?]];
        while let Some(Event::EnvironmentFlow(flow)) = self.events.next() {
            let cell = self.sequence()?;
            match (flow, rows.last_mut()) {
                (EnvironmentFlow::Alignment, Some(row)) => row.push(cell),
                (EnvironmentFlow::NewLine { horizontal_lines, .. }, _) if horizontal_lines.is_empty() => {
                    rows.push(vec![cell])
                }
                _ => return Err("lines within a formula cannot be set; use a Markdown table".to_owned()),
            }
        }
        rows.pop_if(|row| *row == [""]);
        let joined = |between_cells: &str, between_rows: &str, cell: fn(String) -> String| {
            let row =
                |row: &Vec<String>| row.iter().cloned().map(cell).collect::<Vec<_>>().join(between_cells);
            rows.iter().map(row).collect::<Vec<_>>().join(between_rows)
        };
        let matrix =
            |options: &str| format!("mat(delim: #none, {options}{})", joined(", ", "; ", or_nothing));
        Ok(match grouping {
            Grouping::LeftRight(left, right) => {
                let [left, right] = [left, right].map(|side| side.map(sign).unwrap_or_default());
                format!("lr({})", or_nothing(format!("{left}{}{right}", joined("", "", String::from))))
            }
            Grouping::Cases { left } => {
                let cases = matrix("align: #left, column-gap: #1em, ");
                if *left { format!("lr({}{cases})", sign('{')) } else { format!("lr({cases}{})", sign('}')) }
            }
            Grouping::Matrix { .. } | Grouping::Array(_) | Grouping::SubArray { .. } => matrix(""),
            // Braces make a comma or a sign an ordinary letter.
            Grouping::Normal
                if rows.len() == 1
                    && [sign(','), sign('+'), sign('\u{2212}')].contains(&rows[0].concat()) =>
            {
                ordinary(&rows[0].concat())
            }
            _ => joined(" & ", " \\ ", String::from),
        })
    }

    fn visual(&mut self, visual: Visual) -> Result<String, FormulaFault> {
        let first = self.argument()?;
        Ok(match visual {
            Visual::SquareRoot => format!("sqrt({first})"),
            Visual::Root => format!("root({}, {first})", self.argument()?),
            Visual::Fraction(Some(bar)) if bar.value == 0.0 => {
                format!("mat(delim: #none, {first}; {})", self.argument()?)
            }
            Visual::Fraction(_) => format!("frac({first}, {})", self.argument()?),
            Visual::Negation => {
                let struck = "=<>≤≥≡∈∣∼≈⊂⊆".chars().find(|&letter| first == sign(letter));
                let struck =
                    struck.and_then(|letter| unicode_normalization::char::compose(letter, '\u{338}'));
                struck.map_or_else(|| format!("class(\"relation\", cancel({first}))"), sign)
            }
        })
    }

    fn script(&mut self, kind: ScriptType, position: ScriptPosition) -> Result<String, FormulaFault> {
        let (base, first) = (self.argument()?, self.argument()?);
        let is = |letters: &str| letters.chars().any(|letter| first == sign(letter));
        if position == ScriptPosition::AboveBelow {
            match kind {
                ScriptType::Superscript if is("\u{203e}") => return Ok(format!("overline({base})")),
                ScriptType::Subscript if is("_") => return Ok(format!("underline({base})")),
                ScriptType::Superscript if is("\u{23de}") => return Ok(format!("limits(overbrace({base}))")),
                ScriptType::Subscript if is("\u{23df}") => return Ok(format!("limits(underbrace({base}))")),
                ScriptType::Superscript if is("^~→←˙¨˘ˇ´`˚") => {
                    return Ok(format!("accent({base}, {first})"));
                }
                _ => {}
            }
        }
        let side = if position == ScriptPosition::Right { "r" } else { "" };
        let scripts = match kind {
            ScriptType::Subscript => format!("b{side}: {first}"),
            ScriptType::Superscript => format!("t{side}: {first}"),
            ScriptType::SubSuperscript => format!("b{side}: {first}, t{side}: {}", self.argument()?),
        };
        Ok(match position {
            ScriptPosition::Right => format!("attach({base}, {scripts})"),
            ScriptPosition::AboveBelow => format!("attach(limits({base}), {scripts})"),
            ScriptPosition::Movable => format!("attach(limits({base}, inline: #false), {scripts})"),
        })
    }
}

fn content_of(content: &Content) -> Result<String, FormulaFault> {
    Ok(match content {
        Content::Text(text) => format!("upright({})", quoted(text)),
        Content::Number(digits) => {
            let digit = |letter| if letter == ',' { ordinary(&sign(',')) } else { sign(letter) };
            digits.chars().map(digit).collect()
        }
        Content::Function(name) if name.contains(['<', '&']) => {
            return Err("a function's name holds `<` or `&`".to_owned());
        }
        Content::Function("mod") => format!("{SPACE_OF_MOD}upright(\"mod\"){SPACE_OF_MOD}"),
        Content::Function(name) => format!("op({})", quoted(name)),
        Content::Relation { content, .. } => {
            String::from_utf8_lossy(content.encode_utf8_to_buf(&mut [0; 8])).chars().map(sign).collect()
        }
        // Typst would put spaces around these.
        Content::Ordinary { content: letter @ ('|' | '/' | '#'), .. }
        | Content::BinaryOp { content: letter @ '/', .. }
        | Content::Delimiter { content: letter @ ('|' | '/'), .. } => ordinary(&sign(*letter)),
        Content::Ordinary { content, .. }
        | Content::LargeOp { content, .. }
        | Content::BinaryOp { content, .. }
        | Content::Delimiter { content, .. }
        | Content::Punctuation(content) => sign(*content),
    })
}
