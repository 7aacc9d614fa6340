//! Looks inside compiled programs and scripts.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use walkdir::WalkDir;

pub enum Header {
    Elf,
    /// The interpreter and its arguments.
    Script(Vec<String>),
    Unknown,
}

fn start_of(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    // What cannot be read has no header.
    let _ = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start));
    start
}

pub fn header(path: &Path) -> Header {
    let start = start_of(path);
    let line = start
        .split(|&byte| byte == b'\n')
        .next()
        .and_then(|line| line.strip_prefix(b"#!"))
        .map(String::from_utf8_lossy);
    let words = line.iter().flat_map(|line| line.split_whitespace());
    let words: Vec<String> =
        words.skip_while(|word| word.ends_with("/env") || *word == "-S").map(str::to_owned).collect();
    match start.as_slice() {
        [0x7f, b'E', b'L', b'F', ..] => Header::Elf,
        _ if words.is_empty() => Header::Unknown,
        _ => Header::Script(words),
    }
}

/// Whether a 64-bit ELF file names no loader, and so needs no library.
pub fn is_static(path: &Path) -> bool {
    const NAMES_LOADER: usize = 3;
    let start = start_of(path);
    let number = |at: usize, size: usize| {
        Some(
            start
                .get(at..at.checked_add(size)?)?
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 8 | byte as usize),
        )
    };
    let lacks_loader = || {
        let (table, entry, count) = (number(32, 8)?, number(54, 2)?, number(56, 2)?);
        Some((0..count).all(|index| {
            number(table.saturating_add(index * entry), 4).is_some_and(|kind| kind != NAMES_LOADER)
        }))
    };
    start.starts_with(b"\x7fELF\x02\x01") && lacks_loader() == Some(true)
}

/// The compiled class that has a `main`; the one named like `entry` or `Main` if several do.
pub fn main_class(classes: &Path, entry: &str) -> Option<String> {
    let has_main = |path: &Path| {
        let class = fs::read(path).unwrap_or_default();
        [&b"\x01\x00\x04main"[..], b"([Ljava/lang/String;)V"]
            .iter()
            .all(|constant| memchr::memmem::find(&class, constant).is_some())
    };
    let files =
        WalkDir::new(classes).sort_by_file_name().into_iter().flatten().filter(|file| has_main(file.path()));
    let names = files.filter_map(|file| {
        Some(file.path().strip_prefix(classes).ok()?.to_str()?.strip_suffix(".class")?.replace('/', "."))
    });
    names.min_by_key(|name| {
        let simple = name.rsplit('.').next();
        (simple != entry.strip_suffix(".java"), simple != Some("Main"), name.contains('$'))
    })
}
