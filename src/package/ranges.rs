//! A generator's `args`: the commands that a search may give it, such as `{n:1..N} {kind:yes|near} {seed}`.

use std::ops::Range;

use super::command::{CommandTemplate, Names};
use crate::notation::{self, Constants, Mistake};

const USAGE: &str = "write a range as `{n:1..N}`, and words to choose from as `{kind:yes|near}`";

pub struct ArgumentRanges {
    generator: String,
    text: String,
    slots: Vec<Slot>,
}

/// One `{name:values}`.
struct Slot {
    name: String,
    /// With its braces.
    span: Range<usize>,
    values: Values,
}

enum Values {
    /// Each end is an expression over constants and earlier slots.
    Between([String; 2]),
    Words(Vec<String>),
}

/// What gives each slot its value.
pub trait Picker {
    /// Both ends are included.
    fn number(&mut self, low: i128, high: i128) -> i128;
    /// The index of one of these.
    fn word(&mut self, words: &[String]) -> usize;
}

/// Takes the first word, and the greatest or the least number.
struct Extreme {
    is_greatest: bool,
}

impl Picker for Extreme {
    fn number(&mut self, low: i128, high: i128) -> i128 {
        if self.is_greatest { high } else { low }
    }

    fn word(&mut self, _: &[String]) -> usize {
        0
    }
}

impl ArgumentRanges {
    pub(super) fn parse(generator: &str, text: &str) -> Result<ArgumentRanges, Mistake> {
        let (mut slots, mut done) = (Vec::new(), 0);
        while let Some(open) = text[done..].find('{').map(|found| done + found) {
            if text[open..].starts_with("{{") {
                done = open + 2;
                continue;
            }
            let Some(close) = text[open..].find('}').map(|found| open + found) else { break };
            done = close + 1;
            if let Some((name, values)) = text[open + 1..close].split_once(':') {
                slots.push(Slot::parse(name.trim(), values, open..done)?);
            }
        }
        Ok(ArgumentRanges { generator: generator.to_owned(), text: text.to_owned(), slots })
    }

    /// A range may be empty for some values of earlier slots, but not for both the least and the greatest.
    pub(super) fn check(&self, constants: &Constants) -> Result<(), Mistake> {
        let [greatest, least] =
            [true, false].map(|is_greatest| self.command(constants, &mut Extreme { is_greatest }));
        greatest.or(least).map(drop)
    }

    pub fn command(
        &self,
        constants: &Constants,
        picker: &mut dyn Picker,
    ) -> Result<CommandTemplate, Mistake> {
        let mut names = Names { numbers: constants.clone(), ..Names::default() };
        let (mut command, mut done) = (format!("{} ", shell_words::quote(&self.generator)), 0);
        for slot in &self.slots {
            let value = slot.pick(&names.numbers, picker)?;
            command += &self.text[done..slot.span.start];
            command += &value;
            names.set(&slot.name, value);
            done = slot.span.end;
        }
        // A place in the filled command is none in the text.
        let parsed = CommandTemplate::parse(&(command + &self.text[done..]), &names);
        parsed.map_err(|mistake| Mistake { span: 0..self.text.len(), ..mistake })
    }
}

impl Slot {
    fn parse(name: &str, values: &str, span: Range<usize>) -> Result<Slot, Mistake> {
        let words: Vec<String> = values.split('|').map(|word| word.trim().to_owned()).collect();
        let values = match values.split_once("..") {
            _ if !notation::is_name(name) || name == "seed" => {
                return Err(Mistake::new(&span, format!("`{name}` cannot name a range"), USAGE));
            }
            _ if words.len() > 1 => Values::Words(words),
            Some((low, high)) => Values::Between([low, high].map(str::to_owned)),
            None => return Err(Mistake::new(&span, "this is neither a range nor a choice", USAGE)),
        };
        Ok(Slot { name: name.to_owned(), span, values })
    }

    fn pick(&self, constants: &Constants, picker: &mut dyn Picker) -> Result<String, Mistake> {
        let whole = |text: &String| match notation::evaluate(text, constants) {
            Ok(number) => Some(number.whole_if_it_can_be())
                .filter(|number| number.scale == 0 && number.digits.unsigned_abs() <= u64::MAX.into())
                .map(|number| number.digits)
                .ok_or_else(|| {
                    Mistake::new(&self.span, "a range is of whole numbers, of at most 64 bits", USAGE)
                }),
            Err(mistake) => Err(Mistake { span: self.span.clone(), ..mistake }),
        };
        match &self.values {
            Values::Words(words) => Ok(words[picker.word(words)].clone()),
            Values::Between([low, high]) => match (whole(low)?, whole(high)?) {
                (low, high) if low <= high => Ok(picker.number(low, high).to_string()),
                (low, high) => Err(Mistake::new(
                    &self.span,
                    format!("the range {low}..{high} is empty"),
                    "a range runs upward",
                )),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::Number;

    fn greatest(text: &str) -> Result<String, String> {
        let constants = Constants::from([("N".to_owned(), Number::whole(50))]);
        let ranges = ArgumentRanges::parse("gen", text);
        let command =
            ranges.and_then(|ranges| ranges.command(&constants, &mut Extreme { is_greatest: true }));
        command.map(|command| command.with_seed(7).join(" ")).map_err(|mistake| mistake.message)
    }

    #[test]
    fn a_range_may_rest_on_constants_and_on_earlier_ranges() {
        assert_eq!(
            greatest("{n:1..N} m={m:n..2*n} {k:yes|near} {m+1} {{a:b}} {seed}").unwrap(),
            "gen 50 m=100 yes 101 {a:b} 7"
        );
        assert_eq!(greatest("{n:60..N}").unwrap_err(), "the range 60..50 is empty");
        assert_eq!(greatest("{n:1..M}").unwrap_err(), "unknown name `M`");
        assert_eq!(greatest("{n:5}").unwrap_err(), "this is neither a range nor a choice");
    }
}
