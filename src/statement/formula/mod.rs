//! A LaTeX formula. `parse` reads it as KaTeX does into the tree of `tree`, and the page and the PDF both print that.

mod mathml;
mod parse;
mod tree;
mod typst;

use regex::regex;

use tree::Math;

const LONGEST: usize = 4000;
const TEXT_COMMANDS: [&str; 8] = ["text", "texttt", "textrm", "textsf", "textbf", "textit", "mbox", "hbox"];

#[derive(Clone)]
pub struct Formula {
    pub latex: String,
    pub is_display: bool,
    parts: Vec<Math>,
}

impl Formula {
    /// The error says why it cannot be set.
    pub fn parse(written: &str, is_display: bool) -> Result<Formula, String> {
        if written.len() > LONGEST {
            return Err(format!("it has more than {LONGEST} bytes"));
        }
        let mut latex = with_signs_escaped(written.trim_start())?;
        if !latex.contains("\\text") {
            latex = latex.replace('\u{2013}', "-");
        }
        // Some tools need a brace's backslash doubled. Outside an environment that can mean nothing else.
        if latex.contains("\\\\{") && !latex.contains("\\begin") && !latex.contains("\\substack") {
            latex = latex.replace("\\\\{", "\\{").replace("\\\\}", "\\}");
        }
        Ok(Formula { parts: parse::parse(&latex, is_display)?, latex, is_display })
    }

    pub fn mathml(&self) -> String {
        if self.is_display { mathml::displayed(&self.parts) } else { mathml::inline(&self.parts) }
    }

    /// What goes between Typst's `$` signs.
    pub fn typst(&self) -> String {
        typst::row(&self.parts)
    }

    /// The same for each piece that stays on one line.
    pub fn typst_pieces(&self) -> impl Iterator<Item = String> {
        self.parts.split_inclusive(Math::may_end_line).map(typst::row)
    }

    /// As plain letters, where it needs no layout beyond a power in digits.
    pub fn as_text(&self) -> Option<String> {
        self.parts.iter().map(Math::as_text).collect()
    }

    /// LaTeX that may stand within `$` or `\[`, where environments such as `align` may not.
    pub fn inner_latex(&self) -> String {
        let unnumbered = regex!(r"\\(?:begin|end)\{equation\*?\}|\\(?:nonumber|notag)\b|\\label\{[^}]*\}");
        let outer = regex!(r"\\(begin|end)\{(align|gather)(at)?\*?\}");
        let untagged = regex!(r"\\tag\{([^}]*)\}").replace_all(&self.latex, r"\qquad\text{($1)}");
        outer.replace_all(&unnumbered.replace_all(&untagged, " "), r"\$1{${2}ed$3}").into_owned()
    }
}

/// Escapes the signs that TeX would refuse or swallow, where they can only be meant as signs: `#`, `_`, `&` and `^`
/// within text, and `%` on the formula's last line, where a comment would hide the closing dollar.
fn with_signs_escaped(written: &str) -> Result<String, String> {
    let (mut latex, mut is_escaped) = (String::new(), false);
    // For each open brace or dollar, whether text follows it.
    let mut open: Vec<bool> = Vec::new();
    for (at, letter) in written.char_indices() {
        let is_in_text = open.last() == Some(&true);
        match letter {
            _ if is_escaped => {}
            '%' if written[at..].contains('\n') => {
                return Err(
                    "its `%` may be a sign or a comment; write `\\%`, or remove the comment".to_owned()
                );
            }
            '%' => latex.push('\\'),
            '#' if is_in_text && !latex.ends_with("color{") => latex.push('\\'),
            '_' | '&' | '^' if is_in_text => latex.push('\\'),
            '{' => {
                let command = written[..at].rsplit('\\').next().unwrap_or_default().trim_end();
                open.push(is_in_text || TEXT_COMMANDS.contains(&command));
            }
            '$' if is_in_text => open.push(false),
            '}' | '$' => _ = open.pop(),
            _ => {}
        }
        latex.push(letter);
        if letter == '^' && is_in_text && !is_escaped {
            latex += "{}";
        }
        is_escaped = letter == '\\' && !is_escaped;
    }
    Ok(latex)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The signs of its MathML, in order, with a blank for each space that the author asked for.
    fn signs(latex: &str) -> String {
        let mathml = Formula::parse(latex, true).unwrap().mathml();
        let spaced = regex!("<mspace class=\"given\"[^>]*>").replace_all(&mathml, " ");
        regex!("<[^>]*>").replace_all(&spaced, "").replace('\u{a0}', " ").replace("&amp;", "&")
    }

    #[test]
    fn what_authors_write_is_set() {
        for (latex, expected) in [
            (r"100\ 000", "100 000"),
            (r"100~000", "100 000"),
            (r"a % 13 = 7", "a%13=7"),
            (r"{n \choose k}", "(nk)"),
            (r"{a \over b}", "ab"),
            (r"\mbox{ or }\boxed{7}", " or 7"),
            (r"\texttt{a\_b\#--}\text{50\% \& \{x\}}", "a_b#--50% & {x}"),
            (r"\text{if $x$ är, \ldots, í}", "if x är, …, í"),
            (r"a \not\equiv b \ne c \notin \mathbb{RZA}", "a≢b≠c∉ℝℤ𝔸"),
            (r"\begin{align*} a &= 1 \\ b &= 2 \end{align*}", "a=1b=2"),
            (r"\texttt{#_&^ $a_1$}b_2", "#_&^ a1b2"),
            (r"\sqrt[3]{x}", "x3"),
        ] {
            assert_eq!(signs(latex), expected, "{latex}");
        }
        assert_eq!(signs(r"a \mod b").replace(' ', ""), "amodb");
    }

    #[test]
    fn what_cannot_be_set_is_refused() {
        let deep = format!("{}x{}", "{".repeat(99), "}".repeat(99));
        for (latex, reason) in [
            (r"\input{a}", r"\input"),
            (r"\def\a#1{\a{#1#1}}\a x", r"`\def`"),
            (r"\message{a}", r"`\message`"),
            (r"\href{a}{b}", r"`\href`"),
            ("a % hint\n+ b", "a comment"),
            (r"a \\ b", "aligned"),
            (r"\color{bleu} a", "bleu"),
            (r"a \not", r"\not"),
            (&deep, "nest"),
        ] {
            let refusal = Formula::parse(latex, true).err().unwrap_or_default();
            assert!(refusal.to_lowercase().contains(reason), "{latex}: {refusal}");
        }
    }

    #[test]
    fn an_outer_environment_becomes_an_inner_one() {
        let formula = Formula::parse(r"\begin{align*}a\end{align*}", true).unwrap();
        assert_eq!(formula.inner_latex(), r"\begin{aligned}a\end{aligned}");
    }
}
