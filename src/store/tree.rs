//! The files of a stranger's folder, or of an archive, safely unpacked.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use walkdir::WalkDir;

use super::hash::Hash;
use super::names::{is_archive, normalized, relative_to};
use crate::diagnostic::{Diagnostic, IoContext, Result, one_line};

const MOST_ENTRIES: usize = 1_000_000;
/// An archive may expand to this much, and to so many times its own size on top.
const FREE_BYTES: u64 = 256 << 20;
const MOST_EXPANSION: u64 = 100;
/// A smaller entry is read into memory, so that a copy of an earlier one is never written.
const LARGEST_IN_MEMORY: u64 = 1 << 20;
const DEEPEST_LINKS: usize = 8;
const LARGEST_TEXT: u64 = 16 << 20;

/// Each file's path, with forward slashes, and where its bytes are. An archive's own names never touch
/// the disk: its files are unpacked under numbers, so no name can lead anywhere.
/// Its entries with the same bytes share one file.
#[derive(Clone, Default)]
pub struct Tree {
    pub files: BTreeMap<String, PathBuf>,
    /// The links that have not been followed, with their targets.
    pub links: Vec<(String, String)>,
    /// The names that were not UTF-8.
    pub spelt_out: Vec<String>,
    /// How many more bytes may be written of it. Its parts share this.
    room: Arc<AtomicU64>,
    is_archive: bool,
}

/// Opens the archives in a tree.
pub struct InnerArchiveOpener {
    /// Within an archive, what is left of its room. Half is dealt evenly and half by size, so that no archive can
    /// crowd out another.
    room: Option<u64>,
    count: u64,
    bytes: u64,
}

impl InnerArchiveOpener {
    pub fn open(&self, archive: &Path, scratch: &Path) -> Result<Tree> {
        let size = u128::from(size_of(archive));
        let by_size = |half: u64| (u128::from(half) * size / u128::from(self.bytes.max(1))) as u64;
        let room = self.room.map(|room| room / 2 / self.count.max(1) + by_size(room / 2));
        Tree::with_room(archive, scratch, room)
    }
}

fn size_of(file: &Path) -> u64 {
    file.metadata().map_or(0, |file| file.len())
}

struct Unpacker<'a> {
    tree: Tree,
    scratch: &'a Path,
    room: u64,
    entries: usize,
    unpacked: HashMap<Hash, PathBuf>,
}

/// Archives from Windows separate folders with backslashes.
fn normal(path: &str) -> Option<String> {
    normalized(&path.replace('\\', "/"))
}

impl Unpacker<'_> {
    fn add(&mut self, name: &str, link: Option<String>, content: Option<&mut dyn Read>) -> io::Result<()> {
        let shown = |name: &str| one_line(name.as_bytes(), 80);
        let leads_outside = || io::Error::other(format!("its entry `{}` leads outside it", shown(name)));
        let name = normal(name).ok_or_else(leads_outside)?;
        self.entries += 1;
        if self.entries > MOST_ENTRIES {
            return Err(io::Error::other(format!("it has more than {MOST_ENTRIES} entries")));
        }
        self.tree.links.extend(link.map(|target| (name.clone(), target)));
        if let Some(content) = content {
            let path = self.keep(content)?;
            if self.tree.files.insert(name.clone(), path).is_some() {
                return Err(io::Error::other(format!("it has two entries named `{}`", shown(&name))));
            }
        }
        Ok(())
    }

    fn keep(&mut self, content: &mut dyn Read) -> io::Result<PathBuf> {
        let (mut content, mut start) = (content.take(self.room + 1), Vec::new());
        (&mut content).take(LARGEST_IN_MEMORY).read_to_end(&mut start)?;
        let (path, is_whole) =
            (self.scratch.join(self.entries.to_string()), (start.len() as u64) < LARGEST_IN_MEMORY);
        let hash = if is_whole {
            Hash::of(&start)
        } else {
            Hash::while_copying(&mut start.chain(&mut content), File::create_new(&path)?)?
        };
        self.room = content.limit().checked_sub(1).ok_or_else(too_large)?;
        let kept = self.unpacked.entry(hash).or_insert_with(|| path.clone());
        match (*kept == path, is_whole) {
            (true, true) => fs::write(&path, &start)?,
            (false, false) => fs::remove_file(&path)?,
            _ => {}
        }
        Ok(kept.clone())
    }

    fn zip(&mut self, file: File) -> io::Result<()> {
        let mut archive = zip::ZipArchive::new(BufReader::new(file))?;
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index)?;
            let name = self.tree.name_of(entry.name_raw());
            match (entry.is_symlink(), entry.is_dir()) {
                _ if entry.size() > self.room => return Err(too_large()),
                (true, _) => self.add(&name, Some(io::read_to_string(entry.take(4096))?), None)?,
                (_, is_folder) => self.add(&name, None, (!is_folder).then_some(&mut entry))?,
            }
        }
        Ok(())
    }

    fn tar(&mut self, stream: Box<dyn Read>) -> io::Result<()> {
        // Headers and skipped entries count too.
        for entry in tar::Archive::new(stream.take(self.room + (1024 * MOST_ENTRIES) as u64)).entries()? {
            let mut entry = entry?;
            let (name, kind) = (self.tree.name_of(&entry.path_bytes()), entry.header().entry_type());
            let mut target =
                entry.link_name_bytes().map(|target| String::from_utf8_lossy(&target).into_owned());
            if let Some(target) = target.as_mut().filter(|_| kind.is_hard_link()) {
                // A hard link's target counts from the archive's top.
                target.insert_str(0, &"../".repeat(normal(&name).unwrap_or_default().matches('/').count()));
            }
            if entry.size() > self.room {
                return Err(too_large());
            }
            self.add(&name, target, (kind.is_file() || kind.is_gnu_sparse()).then_some(&mut entry))?;
        }
        Ok(())
    }
}

fn room_for(bytes: u64) -> u64 {
    FREE_BYTES.saturating_add(MOST_EXPANSION.saturating_mul(bytes))
}

fn too_large() -> io::Error {
    io::Error::other(
        "with its links and inner archives, it expands to more than 256 MiB plus 100 times its own size; if you trust it, unpack it yourself and import the folder",
    )
}

impl Tree {
    /// Bytes that are not UTF-8 are spelt out, as `%FF`. A backslash after such a byte
    /// is half of a letter in Asian code pages.
    fn name_of(&mut self, bytes: &[u8]) -> String {
        if let Ok(name) = str::from_utf8(bytes) {
            return name.to_owned();
        }
        let mut name = String::new();
        for chunk in bytes.utf8_chunks() {
            match chunk.valid().strip_prefix('\\').filter(|_| !name.is_empty()) {
                Some(rest) => name += &format!("%5C{rest}"),
                None => name += chunk.valid(),
            }
            name.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
        }
        self.spelt_out.push(name.clone());
        name
    }

    pub fn open(source: &Path, scratch: &Path) -> Result<Tree> {
        Tree::with_room(source, scratch, None)
    }

    pub fn inner(&self) -> InnerArchiveOpener {
        let sizes = self.files.iter().filter(|(name, _)| is_archive(name)).map(|(_, path)| size_of(path));
        let (count, bytes) = sizes.fold((0, 0), |(count, bytes), size| (count + 1, bytes + size));
        InnerArchiveOpener { room: self.is_archive.then(|| self.room.load(Ordering::Relaxed)), count, bytes }
    }

    /// To be called before one of its files is copied. Links give a file many names at no cost in an archive.
    pub fn allow_copy(&self, file: &Path) -> io::Result<()> {
        let spend = |room: u64| room.checked_sub(size_of(file));
        self.room.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend).map(drop).map_err(|_| too_large())
    }

    fn with_room(source: &Path, scratch: &Path, room: Option<u64>) -> Result<Tree> {
        let mut tree = if source.is_dir() {
            Tree::of_folder(source)?
        } else {
            Tree::of_archive(source, scratch, room).on("unpack", source)?
        };
        tree.files.retain(|name, _| {
            !name.split('/').any(|part| part == "__MACOSX" || part == ".git" || part.starts_with("._"))
        });
        Ok(tree)
    }

    fn of_folder(folder: &Path) -> Result<Tree> {
        let mut tree = Tree::default();
        let walk = WalkDir::new(folder).min_depth(1).into_iter();
        for entry in walk.filter_entry(|entry| entry.file_name() != ".git").take(MOST_ENTRIES + 1) {
            let entry = entry.on("read", folder)?;
            let name = tree.name_of(relative_to(entry.path(), folder).as_os_str().as_encoded_bytes());
            if tree.files.contains_key(&name) {
                let message = format!("{} has two files whose names read as `{name}`", folder.display());
                return Err(Diagnostic::error(message).help("rename the one whose name is not UTF-8").into());
            }
            match entry.path().read_link() {
                Ok(target) => tree.links.push((name, target.to_string_lossy().into_owned())),
                Err(_) => tree.files.extend(entry.file_type().is_file().then(|| (name, entry.into_path()))),
            }
        }
        if tree.files.len() >= MOST_ENTRIES * 9 / 10 {
            return Err(Diagnostic::error(format!("{} has too many files", folder.display()))
                .help("name the folder itself, not one above it")
                .into());
        }
        let bytes: u64 = tree.files.values().map(|path| size_of(path)).sum();
        Ok(Tree { room: Arc::new(room_for(bytes).into()), ..tree })
    }

    fn of_archive(path: &Path, scratch: &Path, room: Option<u64>) -> io::Result<Tree> {
        let (mut start, file) = (Vec::new(), File::open(path)?);
        File::open(path)?.take(262).read_to_end(&mut start)?;
        let mut unpacker = Unpacker {
            tree: Tree::default(),
            scratch,
            room: room.unwrap_or(room_for(file.metadata()?.len())),
            entries: 0,
            unpacked: HashMap::new(),
        };
        match &start[..] {
            [b'P', b'K', ..] => unpacker.zip(file)?,
            [0x1f, 0x8b, ..] => unpacker.tar(Box::new(flate2::read::MultiGzDecoder::new(file)))?,
            [b'B', b'Z', b'h', ..] => unpacker.tar(Box::new(bzip2::read::MultiBzDecoder::new(file)))?,
            _ if start.ends_with(b"ustar") => unpacker.tar(Box::new(BufReader::new(file)))?,
            _ => return Err(io::Error::other("it is not a folder, a zip or a tar archive")),
        }
        Ok(Tree { room: Arc::new(unpacker.room.into()), is_archive: true, ..unpacker.tree })
    }

    /// A link becomes one more name for what it leads to in the package, be that a file or a folder.
    pub fn follow_links(&mut self) {
        for _ in 0..DEEPEST_LINKS {
            for (name, target) in std::mem::take(&mut self.links) {
                let led_to = normal(&format!("{name}/../{target}")).filter(|led_to| {
                    !target.starts_with('/') && !name.starts_with(&format!("{led_to}/")) && !led_to.is_empty()
                });
                let inside = led_to.iter().flat_map(|led_to| {
                    self.files
                        .range(led_to.clone()..)
                        .map_while(move |(path, file)| Some((path.strip_prefix(led_to)?, file)))
                });
                let aliases: Vec<_> = inside
                    .filter(|(rest, _)| rest.is_empty() || rest.starts_with('/'))
                    .map(|(rest, file)| (format!("{name}{rest}"), file.clone()))
                    .collect();
                if aliases.is_empty() || self.files.len() + aliases.len() > MOST_ENTRIES {
                    self.links.push((name, target));
                } else {
                    self.files.extend(aliases);
                }
            }
        }
    }

    /// Makes `folder` the top.
    pub fn descend(&mut self, folder: &str) {
        let inside = |name: String| name.strip_prefix(folder).map(str::to_owned);
        let (files, links) = (std::mem::take(&mut self.files), std::mem::take(&mut self.links));
        self.files = files.into_iter().filter_map(|(name, file)| Some((inside(name)?, file))).collect();
        self.links = links.into_iter().filter_map(|(name, target)| Some((inside(name)?, target))).collect();
    }

    /// As `under`, but in the order of their bytes, and at no cost for a folder of many.
    pub fn names<'a>(&'a self, folder: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let (folder, start) = (folder.to_owned(), folder.len());
        let names = self.files.range(folder.clone()..).map(|(name, _)| name.as_str());
        let inside = names.take_while(move |name| name.starts_with(&folder));
        inside.filter(move |name| !name[start..].split('/').any(|part| part.starts_with('.')))
    }

    pub fn has(&self, name: &str) -> bool {
        self.files.contains_key(name)
    }

    /// All that lie under a folder (given with its slash), at any depth, in natural order.
    pub fn under(&self, folder: &str) -> Vec<&str> {
        let mut names: Vec<&str> = self.names(folder).collect();
        names.sort_by(|first, second| natord::compare(first, second));
        names
    }

    pub fn text(&self, name: &str) -> Result<Option<String>> {
        let Some(path) = self.files.get(name) else { return Ok(None) };
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(LARGEST_TEXT + 1).read_to_end(&mut bytes))
            .on("read", Path::new(name))?;
        if bytes.len() as u64 > LARGEST_TEXT {
            let error = Diagnostic::error(format!("{name} is larger than 16 MiB"));
            return Err(error.help("a source or a file of settings must be smaller").into());
        }
        Ok(Some(crate::text::decode(&bytes).into_owned()))
    }
}
