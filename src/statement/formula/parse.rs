//! From KaTeX's parse tree to ours. What ours cannot hold is refused.

use std::sync::LazyLock;

use katex::build_html::DomType;
use katex::macros::MacroDefinition;
use katex::parser::parse_node::{
    AlignSpec, AnyParseNode as Parsed, ColSeparationType, NodeType, ParseNodeAccent, ParseNodeArray,
    ParseNodeArrayTag, ParseNodeGenfrac, ParseNodeOp,
};
use katex::spacing_data::MeasurementOwned;
use katex::symbols::{Atom, Mode};
use katex::{KatexContext, Settings, StrictMode, StrictSetting};
use regex::regex;
use unicode_normalization::UnicodeNormalization;

use super::tree::{Class, Effect, Family, Font, Limits, Math, MathStyle};

static KATEX: LazyLock<KatexContext> = LazyLock::new(KatexContext::default);

/// Commands of LaTeX that KaTeX lacks.
const MACROS: [(&str, &str); 3] =
    [("\\mbox", "\\text{#1}"), ("\\label", "\\@firstoftwo{}{#1}"), ("\\ensuremath", "#1")];
const MOST_EXPANSIONS: usize = 10_000;
const NEGATION: &str = "\u{338}";
/// Of `\big`, `\Big`, `\bigg` and `\Bigg`, in ems.
const DELIMITER_HEIGHTS: [f64; 4] = [1.2, 1.8, 2.4, 3.0];

/// The commands of each, its combining mark, and the sign that looks like it.
const ACCENTS: [(&str, char, char); 15] = [
    ("\\grave \\`", '\u{300}', '`'),
    ("\\acute \\'", '\u{301}', '´'),
    ("\\hat \\widehat \\^", '\u{302}', '^'),
    ("\\tilde \\widetilde \\~", '\u{303}', '~'),
    ("\\bar \\=", '\u{304}', '¯'),
    ("\\breve \\u", '\u{306}', '˘'),
    ("\\dot \\.", '\u{307}', '˙'),
    ("\\ddot \\\"", '\u{308}', '¨'),
    ("\\mathring \\r", '\u{30a}', '˚'),
    ("\\H", '\u{30b}', '˝'),
    ("\\check \\widecheck \\v", '\u{30c}', 'ˇ'),
    ("\\c", '\u{327}', '¸'),
    ("\\overleftarrow", '\u{20d6}', '←'),
    ("\\vec \\overrightarrow", '\u{20d7}', '\u{20d7}'),
    ("\\overleftrightarrow", '\u{20e1}', '↔'),
];

const COLORS: [(&str, &str); 15] = [
    ("black", "#000000"),
    ("white", "#ffffff"),
    ("gray", "#808080"),
    ("grey", "#808080"),
    ("red", "#ff0000"),
    ("green", "#008000"),
    ("blue", "#0000ff"),
    ("cyan", "#00ffff"),
    ("magenta", "#ff00ff"),
    ("yellow", "#ffff00"),
    ("orange", "#ffa500"),
    ("brown", "#a52a2a"),
    ("purple", "#800080"),
    ("violet", "#ee82ee"),
    ("teal", "#008080"),
];

/// The error says why it cannot be set.
pub fn parse(latex: &str, is_display: bool) -> Result<Vec<Math>, String> {
    // A macro can grow without bound, and the others print to the terminal or name other files.
    let forbidden = regex!(
        r"\\(?:[egx]?def|(?:future)?let|(?:re)?newcommand|providecommand|(?:err)?message|show|verb|href|url|includegraphics|html[A-Z][a-z]*)(?:[^a-zA-Z]|$)"
    );
    if let Some(found) = forbidden.find(latex) {
        let command = found.as_str().trim_end_matches(|letter: char| !letter.is_ascii_alphabetic());
        return Err(format!("a statement cannot use `{command}`"));
    }
    let macros = MACROS.map(|(name, meaning)| (name.to_owned(), MacroDefinition::StaticStr(meaning)));
    let settings = Settings::builder()
        .display_mode(is_display)
        .strict(StrictSetting::Mode(StrictMode::Ignore))
        .max_expand(MOST_EXPANSIONS)
        .macros(macros.into_iter().collect())
        .build();
    let parsed = katex::parse(&KATEX, latex, &settings).map_err(|error| error.kind.to_string())?;
    Context { is_display, font: Font::default() }.row(&parsed)
}

/// What a part takes from those around it.
#[derive(Clone, Copy)]
struct Context {
    is_display: bool,
    font: Font,
}

fn sign(name: &str, mode: Mode) -> String {
    let known = KATEX.symbols.get(mode, name).and_then(|symbol| symbol.replace);
    known.filter(|_| !name.starts_with(|letter| letter > '\u{ffff}')).map_or(name.to_owned(), String::from)
}

fn delimiter(name: &str) -> String {
    match name {
        "." => String::new(),
        "<" | "\\lt" => "⟨".to_owned(),
        ">" | "\\gt" => "⟩".to_owned(),
        _ => bar_or(sign(name, Mode::Math)),
    }
}

/// Only the plain bars can grow in a mathematical font.
fn bar_or(sign: String) -> String {
    sign.replace('∣', "|").replace('∥', "‖")
}

fn class_of(kind: DomType) -> Class {
    match kind {
        DomType::Mop => Class::Operator,
        DomType::Mbin => Class::Binary,
        DomType::Mrel => Class::Relation,
        DomType::Mopen => Class::Opening,
        DomType::Mclose => Class::Closing,
        DomType::Mpunct => Class::Punctuation,
        _ => Class::Ordinary,
    }
}

fn ems(length: &MeasurementOwned) -> Result<f64, String> {
    let unit = match length.unit.as_str() {
        "em" => 1.0,
        "ex" => 0.43,
        "mu" => 1.0 / 18.0,
        "pt" | "bp" | "px" => 0.1,
        "mm" => 0.28,
        "cm" => 2.8,
        "in" => 7.2,
        other => return Err(format!("a space cannot be given in `{other}`; use `em`")),
    };
    Ok((length.number * unit).clamp(-50.0, 50.0))
}

fn color(name: &str) -> Result<Effect, String> {
    let is_hexadecimal = name.starts_with('#') && [4, 7].contains(&name.len());
    let named = COLORS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known)).map(|(_, value)| *value);
    let value = named.or(is_hexadecimal.then_some(name));
    let value = value.ok_or_else(|| format!("the colour `{name}` is not known; write it like `#ff8000`"))?;
    Ok(Effect::Color(value.to_owned()))
}

fn style(style: &katex::style::Style) -> Effect {
    Effect::Style(match style.size {
        0 => MathStyle::Display,
        1 => MathStyle::Text,
        2 => MathStyle::Script,
        _ => MathStyle::ScriptScript,
    })
}

fn limits(base: &Parsed) -> Limits {
    let (has_limits, is_forced) = match base {
        Parsed::Op(operator) => (operator.limits(), operator.always_handle_sup_sub()),
        Parsed::OperatorName(name) => (name.always_handle_sup_sub, name.limits),
        Parsed::HorizBrace(_) => (true, true),
        _ => (false, false),
    };
    // `\overset` and `\stackrel` make an operator whose scripts never move.
    let is_stack = matches!(base, Parsed::Op(ParseNodeOp::Body { suppress_base_shift: Some(_), .. }));
    match (has_limits, is_forced || is_stack) {
        (false, _) => Limits::Beside,
        (true, false) => Limits::InDisplay,
        (true, true) => Limits::Always,
    }
}

/// Joins the letters of a text and the digits of a number, and strikes the sign after `\not`.
fn append(row: &mut Vec<Math>, part: Math) {
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    match (row.last_mut(), part) {
        (Some(Math::Text(text, font)), Math::Text(more, own)) if *font == own => text.push_str(&more),
        (Some(Math::Symbol { text, font, .. }), Math::Symbol { text: more, font: own, .. })
            if *font == own && is_number(text) && is_number(&more) =>
        {
            text.push_str(&more);
        }
        (Some(last), Math::Symbol { text, class, font }) if is_negation(last) => {
            *last = Math::Symbol { text: (text + NEGATION).nfc().collect(), class, font };
        }
        (_, part) => row.push(part),
    }
}

fn is_negation(part: &Math) -> bool {
    matches!(part, Math::Symbol { text, .. } if text == NEGATION)
}

/// As in TeX, an operator that lacks an operand on either side is a sign, as in `-1`.
fn demote_signs(row: &mut [Math]) {
    for index in 0..row.len() {
        let before = row[..index].iter().rev().find_map(Math::class);
        let after = row[index + 1..].iter().find_map(Math::class);
        let has_operands = matches!(before, Some(Class::Ordinary | Class::Closing))
            && !matches!(after, None | Some(Class::Relation | Class::Closing | Class::Punctuation));
        if let Math::Symbol { class: class @ Class::Binary, .. } = &mut row[index]
            && !has_operands
        {
            *class = Class::Ordinary;
        }
    }
}

impl Context {
    fn row(self, nodes: &[Parsed]) -> Result<Vec<Math>, String> {
        let mut row = self.spliced(nodes)?;
        if row.iter().any(is_negation) {
            return Err("`\\not` must stand before a single sign".to_owned());
        }
        demote_signs(&mut row);
        Ok(row)
    }

    /// Parts that belong to the row around them.
    fn spliced(self, nodes: &[Parsed]) -> Result<Vec<Math>, String> {
        let mut row = Vec::new();
        for node in nodes {
            self.parts(node)?.into_iter().for_each(|part| append(&mut row, part));
        }
        Ok(row)
    }

    /// An argument, without its braces.
    fn argument(self, node: &Parsed) -> Result<Vec<Math>, String> {
        match node {
            Parsed::OrdGroup(group) => self.row(&group.body),
            _ => self.row(std::slice::from_ref(node)),
        }
    }

    fn optional(self, node: Option<&Parsed>) -> Result<Option<Vec<Math>>, String> {
        node.map(|node| self.argument(node)).transpose()
    }

    fn with_font(self, command: &str) -> Context {
        let upright = |family| Font { family, is_bold: false, is_italic: Some(false) };
        let font = match command.trim_start_matches('\\') {
            "mathrm" | "textnormal" => upright(Family::Serif),
            "mathsf" => upright(Family::Sans),
            "mathtt" => upright(Family::Monospace),
            "mathbb" => upright(Family::DoubleStruck),
            "mathcal" | "mathscr" => upright(Family::Script),
            "mathfrak" => upright(Family::Fraktur),
            "mathbf" => Font { is_bold: true, ..upright(Family::Serif) },
            "mathit" => Font { is_italic: Some(true), ..Font::default() },
            "mathsfit" => Font { is_italic: Some(true), ..upright(Family::Sans) },
            "mathnormal" => Font::default(),
            "textrm" => Font { family: Family::Serif, ..self.font },
            "textsf" => Font { family: Family::Sans, ..self.font },
            "texttt" => Font { family: Family::Monospace, ..self.font },
            "textbf" | "boldsymbol" => Font { is_bold: true, ..self.font },
            "textmd" => Font { is_bold: false, ..self.font },
            "textit" | "emph" => Font { is_italic: Some(true), ..self.font },
            "textup" => Font { is_italic: Some(false), ..self.font },
            _ => self.font,
        };
        Context { font, ..self }
    }

    fn symbol(self, name: &str, mode: Mode, class: Class) -> Math {
        let is_typed_ligature = self.font.family == Family::Monospace && katex::symbols::is_ligature(name);
        let text = if is_typed_ligature { name.to_owned() } else { sign(name, mode) };
        match (mode, class) {
            (Mode::Text, _) => Math::Text(text, self.font),
            (Mode::Math, Class::Relation) => Math::Symbol { text, class, font: self.font },
            (Mode::Math, _) => Math::Symbol { text: bar_or(text), class, font: self.font },
        }
    }

    fn parts(self, node: &Parsed) -> Result<Vec<Math>, String> {
        let with = |effect: Effect, body: &Parsed| Ok::<_, String>(Math::With(effect, self.argument(body)?));
        Ok(vec![match node {
            Parsed::MathOrd(own) => self.symbol(&own.text, own.mode, Class::Ordinary),
            Parsed::TextOrd(own) => self.symbol(&own.text, own.mode, Class::Ordinary),
            Parsed::Atom(own) => {
                let class = match own.family {
                    Atom::Bin => Class::Binary,
                    Atom::Rel => Class::Relation,
                    Atom::Open => Class::Opening,
                    Atom::Close => Class::Closing,
                    Atom::Punct => Class::Punctuation,
                    Atom::Inner => Class::Ordinary,
                };
                self.symbol(&own.text, own.mode, class)
            }
            Parsed::Spacing(own) if own.text.ends_with("break") => return Ok(Vec::new()),
            Parsed::Spacing(own) if own.mode == Mode::Text => Math::Text(" ".to_owned(), self.font),
            Parsed::Spacing(_) => Math::Space(0.25),
            Parsed::Kern(own) => Math::Space(ems(&own.dimension)?),

            Parsed::OrdGroup(own) if own.mode == Mode::Text || own.semisimple == Some(true) => {
                return self.spliced(&own.body);
            }
            Parsed::OrdGroup(own) => Math::Group(Class::Ordinary, self.row(&own.body)?),
            Parsed::Mclass(own) => Math::Group(class_of(own.mclass), self.row(&own.body)?),
            Parsed::Pmb(own) => {
                Math::Group(class_of(own.mclass), self.with_font("boldsymbol").row(&own.body)?)
            }
            Parsed::Text(own) => return self.with_font(own.font.as_deref().unwrap_or("")).spliced(&own.body),
            Parsed::Font(own) => return self.with_font(&own.font).argument(&own.body),
            Parsed::Hbox(own) => return self.spliced(&own.body),
            Parsed::Sizing(own) => return self.spliced(&own.body),
            Parsed::Smash(own) => return self.argument(&own.body),
            Parsed::HtmlMathMl(own) => return self.spliced(&own.mathml),
            Parsed::MathChoice(own) => {
                return self.spliced(if self.is_display { &own.display } else { &own.text });
            }
            Parsed::Styling(own) => {
                let font = if own.reset_font { Font::default() } else { self.font };
                Math::With(style(own.style), Context { font, ..self }.row(&own.body)?)
            }
            Parsed::Op(ParseNodeOp::Symbol { name, symbol: true, .. }) => {
                self.symbol(name, Mode::Math, Class::Operator)
            }
            Parsed::Op(ParseNodeOp::Symbol { name, .. }) => {
                Math::Group(Class::Operator, vec![Math::Text(name[1..].to_owned(), Font::default())])
            }
            Parsed::Op(ParseNodeOp::Body { body, .. }) => Math::Group(Class::Operator, self.row(body)?),
            Parsed::OperatorName(own) => {
                Math::Group(Class::Operator, self.with_font("mathrm").row(&own.body)?)
            }
            Parsed::SupSub(own) => Math::Scripts {
                base: own.base.as_deref().map(|base| self.parts(base)).transpose()?.unwrap_or_default(),
                below: self.optional(own.sub.as_deref())?,
                above: self.optional(own.sup.as_deref())?,
                limits: own.base.as_deref().map_or(Limits::Beside, limits),
            },
            Parsed::Genfrac(own) => self.fraction(own)?,
            Parsed::Sqrt(own) => {
                Math::Root { body: self.argument(&own.body)?, index: self.optional(own.index.as_ref())? }
            }
            Parsed::LeftRight(own) => Math::Fenced {
                left: delimiter(&own.left),
                body: self.row(&own.body)?,
                right: delimiter(&own.right),
            },
            Parsed::Middle(own) => {
                Math::Delimiter { sign: delimiter(&own.delim), class: Class::Ordinary, height: None }
            }
            Parsed::Delimsizing(own) => Math::Delimiter {
                sign: delimiter(&own.delim),
                class: class_of(own.mclass),
                height: DELIMITER_HEIGHTS.get(usize::from(own.size) - 1).copied(),
            },
            Parsed::Array(own) => self.table(own)?,
            Parsed::Accent(own) => self.accent(own)?,
            Parsed::Overline(own) => with(Effect::Overline, &own.body)?,
            Parsed::Underline(own) => with(Effect::Underline, &own.body)?,
            Parsed::HorizBrace(own) if own.is_over => with(Effect::Overbrace, &own.base)?,
            Parsed::HorizBrace(own) => with(Effect::Underbrace, &own.base)?,
            Parsed::Enclose(own) if own.label == "\\fbox" => with(Effect::Frame, &own.body)?,
            Parsed::Enclose(own) if own.label.ends_with("cancel") => with(Effect::Cancel, &own.body)?,
            Parsed::Phantom(own) => Math::With(Effect::Phantom, self.row(&own.body)?),
            Parsed::Color(own) => Math::With(color(&own.color)?, self.row(&own.body)?),
            Parsed::XArrow(own) => {
                let arrow = katex::stretchy::STRETCHY_CODE_POINT.get(&own.label[1..]);
                let arrow = arrow.ok_or_else(|| format!("a statement cannot use `{}`", own.label))?;
                Math::Scripts {
                    base: vec![self.symbol(arrow, Mode::Math, Class::Relation)],
                    below: self.optional(own.below.as_deref())?,
                    above: self.optional(own.body.as_deref())?,
                    limits: Limits::Always,
                }
            }
            Parsed::Tag(own) => {
                return Ok([self.row(&own.body)?, vec![Math::Space(2.0)], self.row(&own.tag)?].concat());
            }
            // These only change the height of a line.
            Parsed::Vphantom(_) | Parsed::Internal(_) => return Ok(Vec::new()),
            Parsed::Rule(own) if own.width.number == 0.0 => return Ok(Vec::new()),
            Parsed::Cr(_) => return Err("`\\\\` belongs in an environment such as `aligned`".to_owned()),
            other => {
                let name = other.label().map_or_else(|| NodeType::from(other).to_string(), str::to_owned);
                return Err(format!("a statement cannot use `{name}`"));
            }
        }])
    }

    fn fraction(self, own: &ParseNodeGenfrac) -> Result<Math, String> {
        let (numerator, denominator) = (self.argument(&own.numer)?, self.argument(&own.denom)?);
        let mut fraction = Math::Fraction { numerator, denominator, has_bar: own.has_bar_line };
        if own.left_delim.is_some() || own.right_delim.is_some() {
            let [left, right] =
                [&own.left_delim, &own.right_delim].map(|name| delimiter(name.as_deref().unwrap_or(".")));
            fraction = Math::Fenced { left, body: vec![fraction], right };
        }
        Ok(match own.size {
            Some(size) => Math::With(style(size), vec![fraction]),
            None => fraction,
        })
    }

    fn accent(self, own: &ParseNodeAccent) -> Result<Math, String> {
        let known =
            ACCENTS.iter().find(|(commands, ..)| commands.split(' ').any(|command| command == own.label));
        let &(_, mark, sign) = known.ok_or_else(|| format!("a statement cannot use `{}`", own.label))?;
        let base = self.argument(&own.base)?;
        Ok(match &base[..] {
            [] if own.mode == Mode::Text => Math::Text(sign.to_string(), self.font),
            // KaTeX takes an accented letter apart, and the dot off its `i`.
            [Math::Text(letter, font)] if own.mode == Mode::Text => {
                Math::Text(letter.replace('ı', "i").chars().chain([mark]).nfc().collect(), *font)
            }
            _ => Math::With(Effect::Accent(mark, sign), base),
        })
    }

    fn table(self, own: &ParseNodeArray) -> Result<Math, String> {
        const NO_LINES: &str = "lines within a formula cannot be set; use a Markdown table";
        if own.h_lines_before_row.iter().any(|lines| !lines.is_empty()) || own.is_cd == Some(true) {
            return Err(NO_LINES.to_owned());
        }
        let mut rows: Vec<Vec<Vec<Math>>> = Vec::new();
        for row in &own.body {
            rows.push(row.iter().map(|cell| self.argument(cell)).collect::<Result<_, _>>()?);
        }
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        let is_aligned =
            matches!(own.col_separation_type, Some(ColSeparationType::Align | ColSeparationType::Alignat));
        let mut columns = Vec::new();
        for (index, column) in own.cols.iter().flatten().enumerate() {
            let AlignSpec::Align { align, .. } = column else { return Err(NO_LINES.to_owned()) };
            let side = match align.as_str() {
                "l" => "left",
                "r" => "right",
                _ => "center",
            };
            columns.push((side, if is_aligned && index % 2 == 0 { 0.0 } else { 1.0 }));
        }
        columns.resize(width, ("center", 1.0));
        rows.iter_mut().for_each(|row| row.resize(width, Vec::new()));
        for (row, tag) in rows.iter_mut().zip(own.tags.iter().flatten()) {
            if let (ParseNodeArrayTag::Nodes(tag), Some(last)) = (tag, row.last_mut()) {
                last.extend([vec![Math::Space(2.0)], self.row(tag)?].concat());
            }
        }
        Ok(Math::Table { rows, columns })
    }
}
