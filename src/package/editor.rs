//! The one way to change `package.toml` or `contest.toml`: under a lock, from the text as it is now, and only to a
//! text that loads. The rest of the file stays as its author wrote it.

use std::fs;
use std::path::{Path, PathBuf};

use toml::{Table, Value};
use toml_edit::{DocumentMut, TableLike};

use super::{MANIFEST, Package, ROUND_MANIFEST, Round, Source, load, source_of};
use crate::diagnostic::{Diagnostic, Error, IoContext, Result};
use crate::ids::SubtaskId;
use crate::store::{CACHE, Hold, Lock, PendingFile};
use crate::work::Workers;

/// The tables that decide what a command prints, and whether an input is valid.
const OF_INPUTS: [&str; 5] = ["input", "constants", "validator", "extra_validator", "generators"];
/// Those on which no solution's result rests.
const BESIDE_RESULTS: [&str; 6] = ["statement", "editorial", "wording", "typesetting", "waive", "solution"];

struct Editor {
    root: PathBuf,
    name: &'static str,
    source: Source,
    document: DocumentMut,
    _lock: Lock,
}

impl Editor {
    fn open(root: &Path, name: &'static str, workers: &Workers) -> Result<Editor> {
        let cache = root.join(CACHE);
        fs::create_dir_all(&cache).on("make", &cache)?;
        let lock = Lock::open(&cache.join("edit"))?;
        lock.take(Hold::Exclusive, workers)?;
        let source = if name == MANIFEST { source_of(root)? } else { Source::read(&root.join(name))? };
        source.parse::<Table>()?;
        Ok(Editor { root: root.to_owned(), name, document: source.editable()?, source, _lock: lock })
    }

    fn edited(&self) -> Source {
        self.source.with_text(self.document.to_string())
    }

    fn write(self) -> Result<()> {
        let shown = self.root.join(self.name);
        let (path, text) = (shown.canonicalize().on("open", &shown)?, self.document.to_string());
        if text == self.source.text {
            return Ok(());
        }
        let mut pending = PendingFile::beside(&path)?.with(&self.source.encode(&text))?;
        let file = pending.file();
        path.metadata()
            .and_then(|old| file.set_permissions(old.permissions()))
            .and_then(|()| file.sync_all())
            .on("write", &path)?;
        // A text editor takes no lock.
        if Source::read(&path)?.text != self.source.text {
            return Err(changed(self.name));
        }
        pending.replace()
    }
}

fn changed(what: &str) -> Error {
    Diagnostic::error(format!("{what} was changed while the command ran"))
        .help("run the command again")
        .into()
}

impl Package {
    /// As it would be after an edit. Nothing is written.
    pub fn edited(&self, edit: impl FnOnce(&mut DocumentMut)) -> Result<Package> {
        let mut document = self.source.editable()?;
        edit(&mut document);
        load::load(self.root.clone(), self.source.with_text(document.to_string()))
    }
}

/// Finds in the file as it is now what a command has worked on since it loaded the package.
pub struct PackageEditor {
    editor: Editor,
    /// With the round's defaults.
    then: Table,
    now: Table,
}

impl PackageEditor {
    pub fn open(package: &Package, workers: &Workers) -> Result<PackageEditor> {
        let editor = Editor::open(&package.root, MANIFEST, workers)?;
        Ok(PackageEditor { then: package.source.parse()?, now: editor.source.parse()?, editor })
    }

    fn require_same<'k>(&self, mut keys: impl Iterator<Item = &'k str>) -> Result<()> {
        match keys.find(|key| self.then.get(*key) != self.now.get(*key)) {
            Some(key) => Err(changed(&format!("`{key}` in {MANIFEST}"))),
            None => Ok(()),
        }
    }

    /// The table that lists the tests of one of a subtask's groups. The subtask may have moved, and may have other tests, points
    /// or a new name, but an input must fit it as it did.
    pub fn holder_of_tests(&mut self, subtask: SubtaskId, group: usize) -> Result<&mut dyn TableLike> {
        self.require_same(OF_INPUTS.into_iter())?;
        let gone = || changed(&format!("subtask {}", subtask.number()));
        let by_name = self
            .moved("subtask", subtask.into(), |table| Value::Array(vec![rules_of(table), name_of(table)]));
        let index = by_name.or_else(|| self.moved("subtask", subtask.into(), rules_of)).ok_or_else(gone)?;
        let table =
            self.editor.document.get_mut("subtask").and_then(|list| list.get_mut(index)).ok_or_else(gone)?;
        let holder = if table.get("group").is_some() { table["group"].get_mut(group) } else { Some(table) };
        holder.and_then(|holder| holder.as_table_like_mut()).ok_or_else(gone)
    }

    /// The whole file, if nothing has changed in it but the texts and the solutions.
    pub fn document(&mut self) -> Result<&mut DocumentMut> {
        self.require_same_results()?;
        Ok(&mut self.editor.document)
    }

    fn require_same_results(&self) -> Result<()> {
        let keys = self.then.keys().chain(self.now.keys()).map(String::as_str);
        self.require_same(keys.filter(|key| !BESIDE_RESULTS.contains(key)))
    }

    /// A solution's table, if neither that nor anything on which its result rests has changed.
    pub fn solution(&mut self, index: usize, path: &str) -> Result<&mut dyn TableLike> {
        self.require_same_results()?;
        let gone = || changed(&format!("the entry of {path}"));
        let index = self.moved("solution", index, Value::clone).ok_or_else(gone)?;
        let list = self.editor.document.get_mut("solution");
        list.and_then(|list| list.get_mut(index)?.as_table_like_mut()).ok_or_else(gone)
    }

    /// Where a list's entry is now. Entries that mean the same are told apart by their order.
    fn moved(&self, list: &str, index: usize, meaning: fn(&Value) -> Value) -> Option<usize> {
        let (then, now) = (self.then.get(list)?.as_array()?, self.now.get(list)?.as_array()?);
        let wanted = meaning(then.get(index)?);
        let alike = |list: &[Value]| (0..list.len()).filter(|&own| meaning(&list[own]) == wanted).collect();
        let (before, after): (Vec<usize>, Vec<usize>) = (alike(then), alike(now));
        let rank = before.iter().position(|&own| own == index)?;
        (before.len() == after.len()).then(|| after[rank])
    }

    pub fn save(self) -> Result<()> {
        load::load(self.editor.root.clone(), self.editor.edited())?;
        self.editor.write()
    }
}

fn name_of(subtask: &Value) -> Value {
    subtask.get("name").cloned().unwrap_or(Value::Boolean(false))
}

fn rules_of(subtask: &Value) -> Value {
    let mut rules = subtask.clone();
    if let Some(table) = rules.as_table_mut() {
        table.retain(|key, _| !["tests", "points", "name"].contains(&key));
        let groups = table.get_mut("group").and_then(Value::as_array_mut);
        groups.into_iter().flatten().for_each(|group| *group = rules_of(group));
    }
    rules
}

pub struct RoundEditor {
    editor: Editor,
    pub round: Round,
}

impl RoundEditor {
    pub fn open(root: &Path, workers: &Workers) -> Result<RoundEditor> {
        let editor = Editor::open(root, ROUND_MANIFEST, workers)?;
        Ok(RoundEditor { round: Round::of(root, editor.edited())?, editor })
    }

    /// Refuses a folder that cannot be a task's.
    pub fn add_task(&mut self, folder: &Path) -> Result<()> {
        let tasks = self.editor.document["contest"]["tasks"].as_array_mut();
        if let Some(tasks) = tasks.filter(|_| !self.round.lists(folder)) {
            tasks.push(folder.strip_prefix(&self.round.root).unwrap_or(folder).to_string_lossy().as_ref());
        }
        Round::of(&self.round.root, self.editor.edited()).map(drop)
    }

    pub fn save(self) -> Result<()> {
        self.editor.write()
    }
}
