//! The parts of a formula that both the page and the PDF can print.

/// TeX's classes, which decide the spaces between parts.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Ordinary,
    Operator,
    Binary,
    Relation,
    Opening,
    Closing,
    Punctuation,
}

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Family {
    #[default]
    Serif,
    Sans,
    Monospace,
    DoubleStruck,
    Script,
    Fraktur,
}

#[derive(Clone, Copy, PartialEq, Default)]
pub struct Font {
    pub family: Family,
    pub is_bold: bool,
    /// None for the usual way: letters slant, and all else stands upright.
    pub is_italic: Option<bool>,
}

/// Where scripts go.
#[derive(Clone, Copy, PartialEq)]
pub enum Limits {
    Beside,
    InDisplay,
    Always,
}

#[derive(Clone, Copy)]
pub enum MathStyle {
    Display,
    Text,
    Script,
    ScriptScript,
}

#[derive(Clone)]
pub enum Effect {
    Style(MathStyle),
    /// In hexadecimal, with its `#`.
    Color(String),
    Frame,
    Cancel,
    Phantom,
    Overline,
    Underline,
    Overbrace,
    Underbrace,
    /// The combining mark, and the sign that looks like it.
    Accent(char, char),
}

#[derive(Clone)]
pub enum Math {
    /// One sign or letter, or the digits of a number.
    Symbol {
        text: String,
        class: Class,
        font: Font,
    },
    Text(String, Font),
    /// In ems.
    Space(f64),
    Group(Class, Vec<Math>),
    Scripts {
        base: Vec<Math>,
        below: Option<Vec<Math>>,
        above: Option<Vec<Math>>,
        limits: Limits,
    },
    Fraction {
        numerator: Vec<Math>,
        denominator: Vec<Math>,
        has_bar: bool,
    },
    Root {
        body: Vec<Math>,
        index: Option<Vec<Math>>,
    },
    /// Its delimiters grow with it. An empty one is left out.
    Fenced {
        left: String,
        body: Vec<Math>,
        right: String,
    },
    /// A delimiter whose height is given in ems, or with none, is that of the enclosing `Fenced`.
    Delimiter {
        sign: String,
        class: Class,
        height: Option<f64>,
    },
    /// Each column has its side, as CSS and Typst call it, and the ems after it.
    Table {
        rows: Vec<Vec<Vec<Math>>>,
        columns: Vec<(&'static str, f64)>,
    },
    With(Effect, Vec<Math>),
}

/// TeX's spaces between parts.
#[derive(Clone, Copy)]
pub enum Gap {
    Thin,
    Medium,
    Thick,
}

/// The gaps that TeX puts before and after the part at `index`.
pub fn gaps(parts: &[Math], index: usize) -> [Option<Gap>; 2] {
    use Class::{Binary, Closing, Opening, Operator, Ordinary, Punctuation, Relation};
    let before = parts[..index].iter().rev().find_map(Math::class);
    let after = parts[index + 1..].iter().find_map(Math::class);
    let (gap, has_before, has_after) = match parts[index].class() {
        Some(Binary) => (Gap::Medium, before.is_some(), after.is_some()),
        Some(Relation) => (
            Gap::Thick,
            !matches!(before, None | Some(Relation | Opening)),
            !matches!(after, None | Some(Relation | Closing | Punctuation)),
        ),
        Some(Operator) => (
            Gap::Thin,
            matches!(before, Some(Ordinary | Closing)),
            matches!(after, Some(Ordinary | Operator)),
        ),
        Some(Punctuation) => (Gap::Thin, false, after.is_some()),
        _ => (Gap::Thin, false, false),
    };
    [has_before.then_some(gap), has_after.then_some(gap)]
}

impl Math {
    /// Within a paragraph, a line may break after a relation or an operator.
    pub fn may_end_line(&self) -> bool {
        matches!(self.class(), Some(Class::Binary | Class::Relation))
    }
    /// None for a space, which TeX passes over.
    pub fn class(&self) -> Option<Class> {
        match self {
            Math::Space(_) => None,
            Math::Symbol { class, .. } | Math::Group(class, _) | Math::Delimiter { class, .. } => {
                Some(*class)
            }
            Math::Scripts { base, .. } => base.first().and_then(Math::class).or(Some(Class::Ordinary)),
            _ => Some(Class::Ordinary),
        }
    }

    pub fn as_text(&self) -> Option<String> {
        let all = |parts: &[Math]| parts.iter().map(Math::as_text).collect::<Option<String>>();
        let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
        match self {
            Math::Symbol { text, class: Class::Binary | Class::Relation, .. } => Some(format!(" {text} ")),
            Math::Symbol { text, font, .. } => {
                Some(text.chars().map(|own| font.family.letter(own)).collect())
            }
            Math::Text(text, _) => Some(text.clone()),
            Math::Space(width) => Some(if *width > 0.0 { " " } else { "" }.to_owned()),
            Math::Group(_, parts) => all(parts),
            Math::Scripts { base, below: None, above: Some(above), limits: Limits::Beside } => {
                Some(all(base)? + &all(above)?.chars().map(raised).collect::<Option<String>>()?)
            }
            _ => None,
        }
    }
}

impl Family {
    /// The letter as Unicode has it, in the alphabets that no text font has.
    pub fn letter(self, letter: char) -> char {
        // Unicode had some letters earlier, and its mathematical alphabets leave gaps for them.
        let (first, early, replacements) = match self {
            Family::DoubleStruck => (0x1d538, "CHNPQRZ", "ℂℍℕℙℚℝℤ"),
            Family::Script => (0x1d49c, "BEFHILMRego", "ℬℰℱℋℐℒℳℛℯℊℴ"),
            Family::Fraktur => (0x1d504, "CHIRZ", "ℭℌℑℜℨ"),
            Family::Serif | Family::Sans | Family::Monospace => return letter,
        };
        let styled = match (early.find(letter), letter) {
            (Some(index), _) => replacements.chars().nth(index),
            (None, 'A'..='Z') => char::from_u32(first + (letter as u32 - 'A' as u32)),
            (None, 'a'..='z') => char::from_u32(first + 26 + (letter as u32 - 'a' as u32)),
            (None, '0'..='9') if self == Family::DoubleStruck => {
                char::from_u32(0x1d7d8 + (letter as u32 - '0' as u32))
            }
            _ => None,
        };
        styled.unwrap_or(letter)
    }
}
