//! `\newcommand` and the other ways to define a macro or an environment.

use std::rc::Rc;

use regex::regex;

use super::input::{Input, Macro};
use super::lexer::{Kind, Token, written};
use super::source::Converted;
use crate::statement::Formula;

/// Carries out the command, if it is a definition.
pub fn read(input: &mut Input, command: &str) -> Converted<bool> {
    match command {
        "newcommand" | "renewcommand" | "providecommand" | "DeclareRobustCommand" => {
            input.take("*");
            let (name, meaning) = (macro_name(input)?, with_parameters(input)?);
            let is_known = input.meaning(&name).is_some()
                || Formula::parse(&format!("\\{name}{{red}}{{a}}"), false).is_ok();
            if command != "providecommand" || !is_known {
                input.define(name, meaning, false);
            }
        }
        "def" | "gdef" => {
            let name = macro_name(input)?;
            let pattern = written(&input.tokens_until(&Kind::Open)?);
            if pattern.len() % 2 == 1 || !"#1#2#3#4#5#6#7#8#9".starts_with(&pattern) {
                return input.stop(format!("the macro `\\{name}` has delimited arguments"));
            }
            let body = input.tokens_until(&Kind::Close)?;
            input.define(
                name,
                Rc::new(Macro { parameters: pattern.len() / 2, default: None, body }),
                command == "gdef",
            );
        }
        "let" => {
            let name = macro_name(input)?;
            input.take_matching(regex!("^ *= ?"));
            let Some(token @ Token { kind: Kind::Command(other), .. }) = &input.next_written() else {
                return input.stop(format!("`\\let` makes `\\{name}` something that is no command"));
            };
            let built_in = || plain(vec![Token { is_built_in: true, ..token.clone() }]);
            input.define(name, input.meaning(other).unwrap_or_else(built_in), false);
        }
        "newenvironment" | "renewenvironment" => {
            input.take("*");
            let (name, begin, end) = (input.word()?, with_parameters(input)?, plain(input.argument()?));
            input.define(format!("begin {name}"), begin, false);
            input.define(format!("end {name}"), end, false);
        }
        "DeclareMathOperator" => {
            let star = if input.take("*") { "*" } else { "" };
            let name = macro_name(input)?;
            let body = format!("\\operatorname{star}{{{}}}", input.word()?);
            input.define(name, plain(input.tokens_of(&body)?), false);
        }
        _ => return Ok(false),
    }
    Ok(true)
}

pub fn plain(body: Vec<Token>) -> Rc<Macro> {
    Rc::new(Macro { parameters: 0, default: None, body })
}

fn macro_name(input: &mut Input) -> Converted<String> {
    let mut tokens = input.argument()?;
    tokens.retain(|token| !token.kind.is_blank());
    let [Token { kind: Kind::Command(name), .. }] = &tokens[..] else {
        return input.stop("a definition names no command");
    };
    // LaTeX itself calls these, where the source does not show it.
    if regex!("^(?:(?:the|label)enum|the(?:figure|table|equation|footnote|subfigure)$)").is_match(name) {
        return input.stop(format!("`\\{name}` changes how things are numbered"));
    }
    Ok(name.to_string())
}

/// As in `[2][default]{body}`.
fn with_parameters(input: &mut Input) -> Converted<Rc<Macro>> {
    let parameters = match input.options()?.as_str() {
        "" => 0,
        count => match count.parse() {
            Ok(count @ 0..=9) => count,
            _ => return input.stop(format!("a macro cannot have `{count}` arguments")),
        },
    };
    Ok(Rc::new(Macro { parameters, default: input.optional()?, body: input.argument()? }))
}
