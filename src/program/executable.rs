//! Looks inside compiled programs and scripts.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::Path;

use walkdir::WalkDir;

use crate::diagnostic::printable;
use crate::sandbox::ELF_MACHINE;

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

const SEGMENT_ENTRY: u64 = 56;
const LOADED: u64 = 1;
const NAMES_LOADER: u64 = 3;

struct Segment {
    kind: u64,
    offset: u64,
    size: u64,
}

fn number(bytes: &[u8], at: u64, size: usize) -> Option<u64> {
    let bytes = bytes.get(usize::try_from(at).ok()?..)?.get(..size)?;
    Some(bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
}

fn part_of(path: &Path, offset: u64, size: u64) -> Option<Vec<u8>> {
    let mut part = vec![0; size.min(1 << 16) as usize];
    File::open(path).ok()?.read_exact_at(&mut part, offset).ok()?;
    Some(part)
}

/// Of a 64-bit ELF file whose table is whole.
fn segments(path: &Path) -> Option<Vec<Segment>> {
    let start = Some(start_of(path)).filter(|start| start.starts_with(b"\x7fELF\x02\x01"))?;
    let (entry, count) = (number(&start, 54, 2)?, number(&start, 56, 2)?);
    let table = part_of(path, number(&start, 32, 8)?, entry * count).filter(|_| entry == SEGMENT_ENTRY)?;
    let segment = |index: u64| {
        let field = |at, size| number(&table, index * entry + at, size);
        Some(Segment { kind: field(0, 4)?, offset: field(8, 8)?, size: field(32, 8)? })
    };
    (0..count).map(segment).collect()
}

/// Whether a 64-bit ELF file names no loader, and so needs no library.
pub fn is_static(path: &Path) -> bool {
    segments(path).is_some_and(|all| all.iter().all(|segment| segment.kind != NAMES_LOADER))
}

/// Why this machine cannot start an ELF file, if that can be seen.
pub fn flaw(path: &Path, is_usable_loader: impl Fn(&Path) -> bool) -> Option<String> {
    const PROGRAM_KINDS: [u64; 2] = [2, 3];
    let (start, length) = (start_of(path), path.metadata().ok()?.len());
    if number(&start, 18, 2).is_some_and(|machine| machine != u64::from(ELF_MACHINE)) {
        return Some("this binary was built for another processor".to_owned());
    }
    if number(&start, 16, 2).is_some_and(|kind| !PROGRAM_KINDS.contains(&kind)) {
        return Some("this is an object file or a core dump, not a program".to_owned());
    }
    let is_there = |segment: &Segment| {
        segment.kind != LOADED || segment.size == 0 || segment.offset.saturating_add(segment.size) <= length
    };
    let Some(segments) = segments(path).filter(|all| !all.is_empty() && all.iter().all(is_there)) else {
        return Some("this binary is damaged or cut short".to_owned());
    };
    let named = segments.iter().find(|segment| segment.kind == NAMES_LOADER)?;
    let name = part_of(path, named.offset, named.size.min(4096)).unwrap_or_default();
    let is_ended = name.last() == Some(&0) && named.size <= 4096;
    let name = name.split(|&byte| byte == 0).next()?;
    let loader = Path::new(OsStr::from_bytes(name));
    let is_program = loader.metadata().is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0);
    (!(is_ended && is_program && is_usable_loader(loader) && is_static(loader)))
        .then(|| format!("this binary needs the loader {}, which the system lacks", printable(name)))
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
