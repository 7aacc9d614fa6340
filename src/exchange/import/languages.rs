//! What the built-in table of languages says of another package's files.

use std::sync::LazyLock;

use crate::program::{Language, Languages};
use crate::store::extension;

pub static LANGUAGES: LazyLock<Languages> = LazyLock::new(Languages::built_in);

pub fn language_of(path: &str) -> Option<&'static Language> {
    LANGUAGES.of_file(path)
}

/// By its name, with or without a version, or by an extension.
pub fn language_called(word: &str) -> Option<&'static Language> {
    LANGUAGES.of_extension(word).or_else(|| LANGUAGES.named(word.strip_suffix('3').unwrap_or(word)))
}

pub fn is_source(path: &str) -> bool {
    language_of(path).is_some()
}

pub fn is_header(path: &str) -> bool {
    LANGUAGES.all().iter().any(|language| language.is_linked() && language.is_module(&extension(path)))
}

/// Sources first in the languages that make the best reference.
pub fn by_preference(mut names: Vec<&str>) -> Vec<&str> {
    names.sort_by_cached_key(|name| {
        let place =
            LANGUAGES.all().iter().position(|language| language.extensions.contains(&extension(name)));
        (place.is_none(), language_of(name).is_some_and(Language::is_script), place)
    });
    names
}
