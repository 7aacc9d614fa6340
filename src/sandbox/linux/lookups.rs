//! Answers a solution's questions about paths, so that a file which it may not read does not exist for it.
//!
//! Landlock guards a file's content, but not its name, its size or where a link leads. So the launcher reads the path
//! once, looks for itself, and hands back the result; a second thread that changes the path gains nothing. A call
//! that needs the kernel, such as `open`, goes on to Landlock once its path has passed.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Component, Path, PathBuf};

use rustix::fs::{self, Access, CWD, Mode, OFlags, ResolveFlags, Stat};
use rustix::io::{Errno, Result};

use super::files::DEVICES;

const LONGEST_PATH: usize = 4096;
/// Memory is mapped in multiples of this.
const PAGE: usize = 4096;

/// A path in the program's memory, and the descriptor of the folder that it starts from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PathArgument {
    pub folder: i32,
    pub address: u64,
}

/// `out` is the address for the answer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lookup {
    Status { path: PathArgument, flags: i32, out: u64 },
    Access { path: PathArgument, mode: u32 },
    Link { path: PathArgument, out: u64, size: usize },
}

pub struct Lookups {
    pid: i32,
    folder: PathBuf,
    reads: Vec<PathBuf>,
    /// Most programs never ask.
    view: OnceCell<View>,
}

/// Real paths.
struct View {
    own_folder: PathBuf,
    readable: Vec<PathBuf>,
    /// The folders on the way to those.
    above: HashSet<PathBuf>,
}

/// A path, as a start that only the program's own `/proc` can give, and the rest.
struct Located {
    start: PathBuf,
    rest: PathBuf,
    /// `start` is one of its descriptors.
    is_descriptor: bool,
}

impl Lookups {
    pub fn new(pid: i32, folder: &Path, reads: &[OsString], reads_own_proc: bool) -> Lookups {
        let own_proc = reads_own_proc.then(|| PathBuf::from(format!("/proc/{pid}")));
        let reads = reads.iter().map(PathBuf::from).chain(DEVICES.map(PathBuf::from)).chain(own_proc);
        Lookups { pid, folder: folder.to_owned(), reads: reads.collect(), view: OnceCell::new() }
    }

    /// What the call returns.
    pub fn answer(&self, thread: i32, lookup: Lookup) -> Result<i64> {
        match lookup {
            Lookup::Status { path, flags, out } => {
                let located = locate(self.pid, thread, path, flags & libc::AT_EMPTY_PATH != 0)?;
                let status = if located.is_own_descriptor() {
                    fs::stat(&located.start)?
                } else if flags & libc::AT_SYMLINK_NOFOLLOW != 0 && located.has_rest() {
                    self.find(&located)?;
                    fs::fstat(open(&located.start, &located.rest, OFlags::NOFOLLOW)?)?
                } else {
                    fs::fstat(self.find(&located)?)?
                };
                write(thread, out, bytes_of(&status)).map(|()| 0)
            }
            Lookup::Access { path, mode } => {
                let located = locate(self.pid, thread, path, false)?;
                let file = if located.is_own_descriptor() { None } else { Some(self.find(&located)?) };
                let path = file.as_ref().map_or(located.start, path_to);
                fs::access(path, Access::from_bits_truncate(mode)).map(|()| 0)
            }
            Lookup::Link { path, out, size } => {
                let located = locate(self.pid, thread, path, false)?;
                self.find(&located)?;
                let target = fs::readlink(located.whole(), Vec::new())?.into_bytes();
                let shown = &target[..target.len().min(size)];
                write(thread, out, shown).map(|()| shown.len() as i64)
            }
        }
    }

    /// Whether the kernel may be shown this path: it is there for the program, or would be new in its own folder.
    pub fn admits(&self, thread: i32, path: PathArgument) -> Result<()> {
        let located = locate(self.pid, thread, path, false)?;
        if located.is_own_descriptor() || self.find(&located).is_ok() {
            return Ok(());
        }
        let above = Located { rest: located.rest.parent().ok_or(Errno::NOENT)?.to_owned(), ..located };
        let is_own = real_path(&self.find(&above)?)?.starts_with(&self.view().own_folder);
        if is_own { Ok(()) } else { Err(Errno::NOENT) }
    }

    /// What the path leads to. Every failure looks the same.
    fn find(&self, located: &Located) -> Result<OwnedFd> {
        let visible = |rest: &Path| {
            let file = open(&located.start, rest, OFlags::empty()).map_err(|_| Errno::NOENT)?;
            let (real, view) = (real_path(&file)?, self.view());
            let is_visible =
                view.above.contains(&real) || view.readable.iter().any(|own| real.starts_with(own));
            if is_visible { Ok(file) } else { Err(Errno::NOENT) }
        };
        // A way through a hidden folder and back would show that it exists.
        for part in located.rest.ancestors().filter(|part| part.ends_with(Component::ParentDir)) {
            visible(part.parent().ok_or(Errno::NOENT)?)?;
        }
        visible(&located.rest)
    }

    fn view(&self) -> &View {
        self.view.get_or_init(|| {
            let real = |path: &Path| real_path(&file_at(path).ok()?).ok();
            let own_folder = real(&self.folder).unwrap_or_else(|| self.folder.clone());
            let mut view = View { readable: vec![own_folder.clone()], own_folder, above: HashSet::new() };
            for path in &self.reads {
                let Some(target) = real(path) else { continue };
                if target != *path {
                    // The folder of a link, such as a virtual environment's `python`.
                    let folder = path.parent().and_then(real).unwrap_or_default();
                    view.above.extend(folder.ancestors().map(Path::to_owned));
                }
                view.readable.push(target);
            }
            view.above.extend(view.readable.iter().flat_map(|path| path.ancestors()).map(Path::to_owned));
            view
        })
    }
}

fn locate(pid: i32, thread: i32, argument: PathArgument, may_be_empty: bool) -> Result<Located> {
    let path = read_path(thread, argument.address)?;
    let own = |name: &str, rest: &Path| Located {
        start: format!("/proc/{thread}/{name}").into(),
        rest: rest.to_owned(),
        is_descriptor: name.starts_with("fd/"),
    };
    if path.as_os_str().is_empty() && !may_be_empty {
        return Err(Errno::NOENT);
    }
    if path.is_relative() {
        let is_here = argument.folder == libc::AT_FDCWD;
        return Ok(own(&if is_here { "cwd".to_owned() } else { format!("fd/{}", argument.folder) }, &path));
    }
    let parts: Vec<&OsStr> = path.iter().skip(1).collect();
    let words: Vec<&str> = parts.iter().map(|part| part.to_str().unwrap_or("")).collect();
    let after = |count: usize| parts[count..].iter().collect::<PathBuf>();
    let is_self = |name: &str| ["self", "thread-self"].contains(&name) || name.parse() == Ok(pid);
    let is_number = |name: &str| name.parse::<u32>().is_ok();
    Ok(match words[..] {
        ["dev", "stdin"] => own("fd/0", &after(2)),
        ["dev", "stdout"] => own("fd/1", &after(2)),
        ["dev", "stderr"] => own("fd/2", &after(2)),
        ["dev", "fd", number, ..] if is_number(number) => own(&format!("fd/{number}"), &after(3)),
        ["proc", who, "fd", number, ..] if is_self(who) && is_number(number) => {
            own(&format!("fd/{number}"), &after(4))
        }
        ["proc", who, link @ ("exe" | "cwd"), ..] if is_self(who) => own(link, &after(3)),
        ["proc", who, ..] if is_self(who) => {
            Located { start: format!("/proc/{pid}").into(), rest: after(2), is_descriptor: false }
        }
        _ => Located { start: "/".into(), rest: path, is_descriptor: false },
    })
}

impl Located {
    fn has_rest(&self) -> bool {
        !self.rest.as_os_str().is_empty()
    }

    /// It may use and measure what it holds, though not learn its name.
    fn is_own_descriptor(&self) -> bool {
        self.is_descriptor && !self.has_rest()
    }

    fn whole(&self) -> PathBuf {
        if self.has_rest() { self.start.join(&self.rest) } else { self.start.clone() }
    }
}

/// Only `start` may pass through the links of `/proc`, which lead wherever another process has been.
fn open(start: &Path, rest: &Path, flags: OFlags) -> Result<OwnedFd> {
    let only_path = OFlags::PATH | OFlags::CLOEXEC;
    let beneath =
        |folder| fs::openat2(folder, rest, only_path | flags, Mode::empty(), ResolveFlags::NO_MAGICLINKS);
    if rest.is_absolute() {
        return beneath(CWD);
    }
    let start = fs::open(start, only_path, Mode::empty())?;
    if rest.as_os_str().is_empty() { Ok(start) } else { beneath(std::os::fd::AsFd::as_fd(&start)) }
}

pub fn file_at(path: &Path) -> Result<OwnedFd> {
    open(path, Path::new(""), OFlags::empty())
}

/// The file that a thread means by a path, whether or not it may see it.
pub fn named_file(thread: i32, argument: PathArgument) -> Result<OwnedFd> {
    let located = locate(thread, thread, argument, false)?;
    open(&located.start, &located.rest, OFlags::empty())
}

pub fn path_to(file: &OwnedFd) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

pub fn real_path(file: &OwnedFd) -> Result<PathBuf> {
    Ok(OsString::from_vec(fs::readlink(path_to(file), Vec::new())?.into_bytes()).into())
}

/// Page by page, since the next may not be mapped.
fn read_path(thread: i32, address: u64) -> Result<PathBuf> {
    let (mut bytes, mut length) = ([0; LONGEST_PATH], 0);
    while length < LONGEST_PATH {
        let from = (address as usize).wrapping_add(length);
        let count = (PAGE - from % PAGE).min(LONGEST_PATH - length);
        let here = libc::iovec { iov_base: bytes[length..].as_mut_ptr().cast(), iov_len: count };
        let there = libc::iovec { iov_base: std::ptr::without_provenance_mut(from), iov_len: count };
        // SAFETY: the kernel writes at most `count` bytes, for which `bytes` has room.
        if unsafe { libc::process_vm_readv(thread, &here, 1, &there, 1, 0) } != count as isize {
            return Err(Errno::FAULT);
        }
        if let Some(end) = memchr::memchr(0, &bytes[length..length + count]) {
            return Ok(OsStr::from_bytes(&bytes[..length + end]).into());
        }
        length += count;
    }
    Err(Errno::NAMETOOLONG)
}

fn write(thread: i32, address: u64, bytes: &[u8]) -> Result<()> {
    let here = libc::iovec { iov_base: bytes.as_ptr().cast_mut().cast(), iov_len: bytes.len() };
    let there =
        libc::iovec { iov_base: std::ptr::without_provenance_mut(address as usize), iov_len: bytes.len() };
    // SAFETY: of our own memory, the kernel only reads `bytes`.
    let written = unsafe { libc::process_vm_writev(thread, &here, 1, &there, 1, 0) };
    if written == bytes.len() as isize { Ok(()) } else { Err(Errno::FAULT) }
}

fn bytes_of(status: &Stat) -> &[u8] {
    // SAFETY: it is the kernel's own structure, whose padding is in fields that the kernel has filled in.
    unsafe { std::slice::from_raw_parts((&raw const *status).cast(), size_of::<Stat>()) }
}
