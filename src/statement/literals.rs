//! Values in Typst's syntax, and the names of the files that carry them.

/// The generated files, at the top of the package as Typst sees it.
pub const VALUES: &str = "olympack.typ";

pub const MAIN: &str = "olympack-main.typ";

pub const LAYOUT: &str = "olympack-layout.typ";

pub const BUILT_IN_TEMPLATE: &str = "olympack-template.typ";

pub fn quoted(text: &str) -> String {
    let letter = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if letter.is_control() => String::new(),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(letter).collect::<String>())
}

pub fn quoted_or_none(text: Option<impl AsRef<str>>) -> String {
    text.map_or("none".to_owned(), |text| quoted(text.as_ref()))
}

pub fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", items.into_iter().map(|item| item + ", ").collect::<String>())
}

pub fn dictionary<'k>(pairs: impl IntoIterator<Item = (&'k str, String)>) -> String {
    let pairs: String = pairs.into_iter().map(|(key, value)| format!("{}: {value}, ", quoted(key))).collect();
    if pairs.is_empty() { "(:)".to_owned() } else { format!("({pairs})") }
}
