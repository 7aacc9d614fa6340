//! The files of an export, and their writing as a folder or an archive, with the same bytes every time.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;

use super::late_errors::LateErrors;
use crate::store::{Hash, extension, parent};

/// 1980, the earliest time that a zip can hold; tools warn about 1970.
const FIXED_TIME: u64 = 315_532_800;

pub enum BundleItem {
    Folder,
    Text(String),
    Bytes(Vec<u8>),
    Copy(PathBuf),
    Executable(PathBuf),
    /// One after another.
    Joined(Vec<BundleItem>),
    /// Relative to the link's folder.
    Link(String),
}

#[derive(Default)]
pub struct Bundle {
    entries: BTreeMap<String, BundleItem>,
    /// Those whose place a later one took.
    displaced: Vec<(String, BundleItem)>,
}

impl BundleItem {
    /// A copy that is executable if the file is.
    pub fn with_mode(path: PathBuf) -> BundleItem {
        let is_executable = path.metadata().is_ok_and(|file| file.permissions().mode() & 0o100 != 0);
        if is_executable { BundleItem::Executable(path) } else { BundleItem::Copy(path) }
    }
    /// Its content, its size and its mode.
    fn open(&self) -> io::Result<(Box<dyn Read + '_>, u64, u32)> {
        Ok(match self {
            BundleItem::Text(text) => {
                let mode = if text.starts_with("#!") { 0o755 } else { 0o644 };
                (Box::new(text.as_bytes()), text.len() as u64, mode)
            }
            BundleItem::Bytes(bytes) => (Box::new(&bytes[..]), bytes.len() as u64, 0o644),
            BundleItem::Copy(path) => (Box::new(File::open(path)?), path.metadata()?.len(), 0o644),
            BundleItem::Executable(path) => (Box::new(File::open(path)?), path.metadata()?.len(), 0o755),
            BundleItem::Joined(parts) => {
                let (mut whole, mut total): (Box<dyn Read>, u64) = (Box::new(io::empty()), 0);
                for part in parts {
                    let (content, size, _) = part.open()?;
                    (whole, total) = (Box::new(whole.chain(content)), total + size);
                }
                (whole, total, 0o644)
            }
            BundleItem::Folder | BundleItem::Link(_) => (Box::new(io::empty()), 0, 0o755),
        })
    }
}

impl Bundle {
    pub fn add(&mut self, path: impl Into<String>, entry: BundleItem) {
        let path = path.into();
        for (end, _) in path.match_indices('/') {
            self.entries.entry(path[..end].to_owned()).or_insert(BundleItem::Folder);
        }
        self.displaced.extend(self.entries.insert(path.clone(), entry).map(|earlier| (path, earlier)));
    }

    pub fn add_under(&mut self, folder: &str, other: Bundle) {
        other.entries.into_iter().for_each(|(path, entry)| self.add(format!("{folder}/{path}"), entry));
    }

    pub fn has(&self, path: &str) -> bool {
        self.entries.contains_key(path)
    }

    /// Their paths from that folder on.
    pub fn files_under<'a>(&'a self, folder: &'a str) -> impl Iterator<Item = &'a str> {
        let files = self.entries.iter().filter(|(_, item)| !matches!(item, BundleItem::Folder));
        files.filter_map(move |(path, _)| path.strip_prefix(folder))
    }

    /// The places that files with different contents were given.
    pub fn clashes(&self) -> impl Iterator<Item = &str> {
        let hash = |entry: &BundleItem| {
            entry.open().and_then(|(mut content, ..)| Hash::of_stream(&mut content)).ok()
        };
        let lost =
            self.displaced.iter().filter(move |(path, earlier)| hash(earlier) != hash(&self.entries[path]));
        lost.map(|(path, _)| path.as_str())
    }

    /// The places of texts that were not UTF-8 when they were read.
    pub fn garbled(&self) -> impl Iterator<Item = &str> {
        let is_garbled = |entry: &BundleItem| matches!(entry, BundleItem::Text(text) if text.contains(char::REPLACEMENT_CHARACTER));
        self.entries.iter().filter(move |(_, entry)| is_garbled(entry)).map(|(path, _)| path.as_str())
    }

    pub fn text(&mut self, path: impl Into<String>, text: impl Into<String>) {
        self.add(path, BundleItem::Text(text.into()));
    }

    pub fn text_with_extension(&self, wanted: &str) -> Option<&str> {
        self.entries.iter().find_map(|(path, item)| match item {
            BundleItem::Text(text) if extension(path) == wanted => Some(text.as_str()),
            _ => None,
        })
    }

    pub fn write_folder(&self, folder: &Path) -> io::Result<()> {
        for (name, entry) in &self.entries {
            let path = folder.join(name);
            fs::create_dir_all(parent(&path))?;
            match entry {
                BundleItem::Folder => fs::create_dir_all(path)?,
                BundleItem::Link(target) => std::os::unix::fs::symlink(target, path)?,
                BundleItem::Copy(source) => _ = io::copy(&mut File::open(source)?, &mut File::create(path)?)?,
                _ => {
                    let (mut content, _, mode) = entry.open()?;
                    io::copy(&mut content, &mut File::create(&path)?)?;
                    fs::set_permissions(&path, fs::Permissions::from_mode(mode))?;
                }
            }
        }
        Ok(())
    }

    /// All lies under the folder `top`.
    pub fn write_tgz(&self, top: &str, out: impl Write) -> io::Result<()> {
        let compressed = GzEncoder::new(out, Compression::default());
        let mut archive = tar::Builder::new(BufWriter::with_capacity(128 << 10, compressed));
        for (name, entry) in [(&String::new(), &BundleItem::Folder)].into_iter().chain(&self.entries) {
            let (content, size, mode) = entry.open()?;
            let (mut header, name) = (tar::Header::new_gnu(), format!("{top}/{name}"));
            header.set_size(size);
            header.set_mode(mode);
            header.set_mtime(FIXED_TIME);
            header.set_uid(0);
            header.set_gid(0);
            header.set_entry_type(match entry {
                BundleItem::Folder => tar::EntryType::Directory,
                BundleItem::Link(_) => tar::EntryType::Symlink,
                _ => tar::EntryType::Regular,
            });
            match entry {
                BundleItem::Link(target) => archive.append_link(&mut header, name, target)?,
                _ => archive.append_data(&mut header, name, content)?,
            }
        }
        archive.into_inner()?.into_inner()?.finish().map(drop)
    }

    /// What the entry `name` leads to, if it is a link.
    fn followed<'a>(&'a self, name: &str, entry: &'a BundleItem) -> io::Result<&'a BundleItem> {
        let BundleItem::Link(target) = entry else { return Ok(entry) };
        let path = path_clean::clean(parent(Path::new(name)).join(target));
        self.entries.get(&*path.to_string_lossy()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    /// All lies under the folder `top`, if there is one. A link becomes a copy, since DOMjudge
    /// would take the link's own text for the test.
    pub fn write_zip(&self, top: Option<&str>, out: impl Write + Seek) -> io::Result<()> {
        let mut out = LateErrors::new(BufWriter::new(out));
        let mut archive = zip::ZipWriter::new(&mut out);
        let no_name = String::new();
        for (name, entry) in top.map(|_| (&no_name, &BundleItem::Folder)).into_iter().chain(&self.entries) {
            let entry = self.followed(name, entry)?;
            let name = top.map_or(name.clone(), |top| format!("{top}/{name}"));
            let (content, size, mode) = entry.open()?;
            let options = SimpleFileOptions::default()
                .last_modified_time(zip::DateTime::default())
                .unix_permissions(mode)
                .large_file(size >= u32::MAX.into());
            match entry {
                BundleItem::Folder => archive.add_directory(name, options)?,
                _ => {
                    archive.start_file(name, options)?;
                    io::copy(&mut io::BufReader::with_capacity(128 << 10, content), &mut archive)?;
                }
            }
        }
        archive.finish()?;
        out.finish()
    }
}
