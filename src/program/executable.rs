//! Looks inside compiled programs and scripts.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use object::elf::{self, FileHeader64};
use object::read::elf::{FileHeader, ProgramHeader};
use object::{Endianness, ReadCache};

use crate::diagnostic::printable;

const LONGEST_PATH: u64 = 4096;
const ELF_MACHINE: u16 = if cfg!(target_arch = "x86_64") { 62 } else { 183 };
/// Of a 64-bit program, and of one for several processors; the rest of its count tells that from a Java class.
const MACH_O_STARTS: [&[u8]; 2] = [b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe\0\0\0"];
const FIRST_JAVA_VERSION: u8 = 45;
const DAMAGED: &str = "this binary is damaged or cut short";
const OTHER_PROCESSOR: &str = "this binary was built for another processor";

pub enum Header {
    Elf,
    MachO,
    /// The interpreter and its arguments.
    Script(Vec<String>),
    Unknown,
}

impl Header {
    /// Whether it is a binary of this system's kind.
    pub fn is_native(&self) -> bool {
        if cfg!(target_os = "macos") { matches!(self, Header::MachO) } else { matches!(self, Header::Elf) }
    }
}

/// What cannot be read has no header.
pub fn header(path: &Path) -> Header {
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(LONGEST_PATH).read_to_end(&mut start));
    if start.starts_with(&elf::ELFMAG) {
        return Header::Elf;
    }
    let is_class = start.starts_with(MACH_O_STARTS[1]) && start.get(7) >= Some(&FIRST_JAVA_VERSION);
    if MACH_O_STARTS.iter().any(|magic| start.starts_with(magic)) && !is_class {
        return Header::MachO;
    }
    let words = interpreter_named_in(&crate::text::decode(&start));
    if words.is_empty() { Header::Unknown } else { Header::Script(words) }
}

/// The command after the `#!` that starts a text. Empty if there is none.
pub fn interpreter_named_in(text: &str) -> Vec<String> {
    let line = text.lines().next().and_then(|line| line.strip_prefix("#!")).unwrap_or("");
    let words = line.split_whitespace().skip_while(|word| word.ends_with("/env") || *word == "-S");
    words.map(str::to_owned).collect()
}

pub fn is_script(path: &Path) -> bool {
    matches!(header(path), Header::Script(_))
}

/// The loader that an ELF program names, if any.
fn loader_of(path: &Path) -> Result<Option<Vec<u8>>, &'static str> {
    let length = path.metadata().map_err(|_| DAMAGED)?.len();
    let data = &ReadCache::new(File::open(path).map_err(|_| DAMAGED)?);
    if object::FileKind::parse(data) == Ok(object::FileKind::Elf32) {
        return Err(OTHER_PROCESSOR);
    }
    let header = FileHeader64::<Endianness>::parse(data).map_err(|_| DAMAGED)?;
    let endian = header.endian().map_err(|_| DAMAGED)?;
    if header.e_machine(endian).0 != ELF_MACHINE {
        return Err(OTHER_PROCESSOR);
    }
    if ![elf::ET_EXEC, elf::ET_DYN].contains(&header.e_type(endian)) {
        return Err("this is an object file or a core dump, not a program");
    }
    let segments = header.program_headers(endian, data).map_err(|_| DAMAGED)?;
    let is_cut = segments.iter().filter(|segment| segment.p_type(endian) == elf::PT_LOAD).any(|segment| {
        let (offset, size) = segment.file_range(endian);
        size > 0 && offset.saturating_add(size) > length
    });
    if segments.is_empty() || is_cut {
        return Err(DAMAGED);
    }
    let Some(segment) = segments.iter().find(|segment| segment.p_type(endian) == elf::PT_INTERP) else {
        return Ok(None);
    };
    // The kernel insists on both.
    if segment.p_filesz(endian) > LONGEST_PATH
        || !segment.data(endian, data).is_ok_and(|name| name.ends_with(&[0]))
    {
        return Err(DAMAGED);
    }
    Ok(segment.interpreter(endian, data).map_err(|_| DAMAGED)?.map(<[u8]>::to_vec))
}

/// Whether an ELF file names no loader, and so needs no library.
pub fn is_static(path: &Path) -> bool {
    matches!(loader_of(path), Ok(None))
}

/// The error says why this machine cannot start the binary.
pub fn check(path: &Path, is_usable_loader: impl Fn(&Path) -> bool) -> Result<(), String> {
    match header(path) {
        own @ Header::MachO if own.is_native() => return Ok(()),
        Header::MachO => return Err("this binary was built for macOS".to_owned()),
        other if !other.is_native() => return Err("this binary was built for Linux".to_owned()),
        _ => {}
    }
    let Some(name) = loader_of(path)? else { return Ok(()) };
    let loader = Path::new(OsStr::from_bytes(&name));
    let is_program = loader.metadata().is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0);
    if is_program && is_usable_loader(loader) && is_static(loader) {
        Ok(())
    } else {
        Err(format!("this binary needs the loader {}, which the system lacks", printable(&name)))
    }
}
