//! What lengths and letters a regular expression allows, and a random word that it matches.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::interval::{ENDLESS, Interval};
use crate::notation::rng::SeededRng;

pub const DEFAULT_PATTERN: &str = "[a-z]+";

pub fn parse(pattern: &str) -> Option<Hir> {
    regex_syntax::ParserBuilder::new().unicode(!pattern.is_ascii()).utf8(false).build().parse(pattern).ok()
}

pub fn lengths(pattern: &Hir) -> Interval {
    let properties = pattern.properties();
    Interval::new(
        properties.minimum_len().unwrap_or(0) as i128,
        properties.maximum_len().map_or(ENDLESS, |most| most as i128),
    )
}

/// As near to `length` as the pattern allows.
pub fn draw(pattern: &Hir, length: usize, has_spaces: bool, rng: &mut SeededRng, word: &mut Vec<u8>) {
    let end = word.len() + length;
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => word.extend(&literal.0),
        HirKind::Class(class) => word.extend(rng.pick(&letters(class, has_spaces)).into_iter().flatten()),
        HirKind::Capture(group) => draw(&group.sub, length, has_spaces, rng, word),
        HirKind::Alternation(ways) => {
            let fitting: Vec<&Hir> = ways.iter().filter(|way| lengths(way).holds(length as i128)).collect();
            if let Some(way) = rng.pick(&fitting).copied().or(ways.first()) {
                draw(way, length, has_spaces, rng, word);
            }
        }
        HirKind::Concat(parts) => {
            for (index, part) in parts.iter().enumerate() {
                let rest = parts[index + 1..].iter().map(lengths).fold(Interval::point(0), Interval::plus);
                let room =
                    Interval::point(end.saturating_sub(word.len()) as i128).minus(rest).and(lengths(part));
                let length =
                    if room.is_empty() { lengths(part).low } else { rng.between(room.low, room.high) };
                draw(part, length as usize, has_spaces, rng, word);
            }
        }
        HirKind::Repetition(repeated) => {
            let each = lengths(&repeated.sub);
            let class = if let HirKind::Class(class) = repeated.sub.kind() {
                letters(class, has_spaces)
            } else {
                Vec::new()
            };
            for turn in 0..repeated.max.unwrap_or(u32::MAX).min(repeated.min.max(length as u32)) {
                let left = end.saturating_sub(word.len()) as i128;
                if turn >= repeated.min && left < each.low.max(1) {
                    break;
                }
                if class.is_empty() {
                    let longest = each.high.min(left).min(each.low + 8).max(each.low);
                    draw(&repeated.sub, rng.between(each.low, longest) as usize, has_spaces, rng, word);
                } else {
                    word.extend(&class[rng.below(class.len())]);
                }
            }
        }
    }
}

/// Its visible members; a space only with `has_spaces`, or where it has no other.
fn letters(class: &Class, has_spaces: bool) -> Vec<Vec<u8>> {
    let members: Vec<char> = match class {
        Class::Bytes(bytes) => {
            let all = bytes.iter().flat_map(|range| range.start()..=range.end());
            all.filter(u8::is_ascii).map(char::from).collect()
        }
        Class::Unicode(letters) => {
            letters.iter().flat_map(|range| range.start()..=range.end()).take(1000).collect()
        }
    };
    let visible = members
        .iter()
        .filter(|&&letter| (has_spaces && letter == ' ') || !(letter.is_whitespace() || letter.is_control()));
    let visible: Vec<Vec<u8>> = visible.map(|letter| letter.to_string().into()).collect();
    if visible.is_empty() { vec![b" ".to_vec()] } else { visible }
}

/// Whether each word that it matches is made of these ASCII letters.
pub fn has_only(pattern: &Hir, letters: &[u8]) -> bool {
    match pattern.kind() {
        HirKind::Literal(literal) => literal.0.iter().all(|byte| letters.contains(byte)),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().flat_map(|range| range.start()..=range.end()).all(|byte| letters.contains(&byte))
        }
        HirKind::Class(Class::Unicode(class)) => {
            let mut members = class.iter().flat_map(|range| range.start()..=range.end());
            members.all(|letter| letter.is_ascii() && letters.contains(&(letter as u8)))
        }
        kind => kind.subs().iter().all(|part| has_only(part, letters)),
    }
}

/// The ASCII letters that the pattern's classes and choices offer, in order.
pub fn alphabet(pattern: &Hir) -> Vec<i128> {
    let mut all: Vec<i128> = match pattern.kind() {
        HirKind::Class(class) => letters(class, false)
            .into_iter()
            .filter(|letter| letter.len() == 1)
            .map(|letter| letter[0].into())
            .collect(),
        HirKind::Literal(literal) => {
            literal.0.iter().filter(|letter| letter.is_ascii()).map(|&letter| letter.into()).collect()
        }
        kind => kind.subs().iter().flat_map(alphabet).collect(),
    };
    all.sort_unstable();
    all.dedup();
    all
}
