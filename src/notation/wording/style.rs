//! How one language writes numbers and phrases.

use indexmap::IndexMap;

use crate::notation::Number;

/// Shorter whole numbers are not grouped.
const LEAST_GROUPED_DIGITS: usize = 5;
/// A round number with so many digits is written with a power of ten.
const LEAST_DIGITS_OF_POWER: usize = 7;

pub struct Style<'a> {
    /// Markdown with `{0}`, `{1}` and so on, by their names.
    pub phrases: &'a IndexMap<String, String>,
    /// LaTeX, by the names of variables.
    pub symbols: &'a IndexMap<String, String>,
}

impl Style<'_> {
    pub fn phrase(&self, name: &str, values: &[&str]) -> String {
        let mut pieces = self.phrases.get(name).map_or(name, String::as_str).split('{');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece
                .split_once('}')
                .and_then(|(index, rest)| Some((values.get(index.parse::<usize>().ok()?)?, rest)))
            {
                Some((value, rest)) => text.extend([*value, rest]),
                None => text.extend(["{", piece]),
            }
        }
        text
    }

    fn digits(&self, number: Number, separator: &str, comma: &str) -> String {
        let plain = number.to_string();
        let (sign, unsigned) = plain.strip_prefix('-').map_or(("", plain.as_str()), |rest| ("-", rest));
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let mut text = sign.to_owned();
        for (index, digit) in whole.chars().enumerate() {
            if index > 0 && (whole.len() - index) % 3 == 0 && whole.len() >= LEAST_GROUPED_DIGITS {
                text += separator;
            }
            text.push(digit);
        }
        if !fraction.is_empty() {
            text += if self.phrase("decimal", &[]) == "," { comma } else { "." };
        }
        text + fraction
    }

    /// For running text, with narrow spaces that do not break.
    pub fn number_as_text(&self, number: Number) -> String {
        self.digits(number, "\u{202f}", ",").replace('-', "\u{2212}")
    }

    pub fn number_as_latex(&self, number: Number) -> String {
        let all = number.digits.unsigned_abs().to_string();
        let significant = all.trim_end_matches('0');
        let exponent = all.len() as i64 - 1 - i64::from(number.scale);
        let is_long = exponent + 1 >= LEAST_DIGITS_OF_POWER as i64 || exponent <= -4;
        if !is_long || !(1..=2).contains(&significant.len()) {
            return self.digits(number, "\\,", "{,}");
        }
        let sign = if number.digits < 0 { "-" } else { "" };
        let mantissa =
            Number { digits: significant.parse().unwrap_or(1), scale: significant.len() as u32 - 1 };
        match significant {
            "1" => format!("{sign}10^{{{exponent}}}"),
            _ => format!("{sign}{} \\cdot 10^{{{exponent}}}", self.digits(mantissa, "", "{,}")),
        }
    }
}

/// Any text as Markdown's code.
pub fn code_span(text: &str) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    format!("{fence} {text} {fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_authors_write_them() {
        let phrases = IndexMap::from([("decimal".to_owned(), ",".to_owned())]);
        let style = Style { phrases: &phrases, symbols: &IndexMap::new() };
        for (number, latex) in [
            ("5000", "5000"),
            ("300000", r"300\,000"),
            ("-1e9", "-10^{9}"),
            ("2.5e6", r"2{,}5 \cdot 10^{6}"),
            ("1000000007", r"1\,000\,000\,007"),
            ("0.5", "0{,}5"),
            ("1e-6", "10^{-6}"),
            ("0", "0"),
        ] {
            assert_eq!(style.number_as_latex(Number::parse(number).unwrap()), latex);
        }
    }
}
