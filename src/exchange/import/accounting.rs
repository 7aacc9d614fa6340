//! Makes silence impossible: each key and file of the original is used, known to be harmless, or listed.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wildmatch::WildMatch;

use super::draft::Draft;
use crate::diagnostic::{Result, one_line, some_of};
use crate::exchange::yaml::{self, Any};
use crate::store::{file_name, folder_of};

/// In any format: what builds programs for another tool, and what it built.
const HARMLESS_NAMES: [&str; 6] = ["Makefile", "makefile", "*.o", "*.exe", "*.pyc", "*.class"];
/// Keys that say who made the task. They become comments.
const CREDITS: [&str; 9] = [
    "author",
    "credits",
    "source",
    "source_url",
    "license",
    "rights_owner",
    "keywords",
    "description",
    "tags",
];
const MOST_NAMES_SHOWN: usize = 12;

fn matcher(patterns: &[&str]) -> impl Fn(&str) -> bool + use<> {
    let patterns: Vec<WildMatch> = patterns.iter().map(|pattern| WildMatch::new(pattern)).collect();
    move |name| patterns.iter().any(|pattern| pattern.matches(name))
}

impl Draft<'_> {
    pub fn mark_used(&mut self, name: &str) {
        self.used.extend(self.tree.files.get_key_value(name).map(|(name, _)| name.as_str()));
    }

    /// A file whose content has been dealt with once it is read.
    pub fn read(&mut self, name: &str) -> Result<Option<String>> {
        self.mark_used(name);
        self.tree.text(name)
    }

    /// A missing file has no settings. `harmless` has patterns of the keys that no judging depends on.
    pub fn settings<T: DeserializeOwned + Serialize>(
        &mut self,
        name: &str,
        harmless: &[&str],
    ) -> Result<Option<T>> {
        let Some(text) = self.read(name)? else { return Ok(None) };
        self.settings_in(name, &text, harmless)
    }

    pub fn settings_in<T: DeserializeOwned + Serialize>(
        &mut self,
        name: &str,
        text: &str,
        harmless: &[&str],
    ) -> Result<Option<T>> {
        let (settings, Some(all)) = (yaml::parse::<T>(name, text)?, yaml::parse::<Any>(name, text)?) else {
            return Ok(None);
        };
        self.losses.changes_points_if(
            "unread-settings",
            settings.is_none(),
            format!("{name} is not a table of keys, so none of it is used"),
        );
        let is_harmless = matcher(harmless);
        for key in all.keys_missing_in(&serde_json::to_value(&settings).unwrap_or_default()) {
            match all.get(&key).filter(|_| CREDITS.contains(&key.as_str())) {
                Some(value) => {
                    let credit = format!("{key}: {}", value.describe());
                    self.manifest.remarks.push(one_line(credit.as_bytes(), 400));
                }
                None if is_harmless(&key) => {}
                None => self.unknown(&key, &format!("`{key}` in {name}")),
            }
        }
        Ok(settings)
    }

    /// What we do not know may change points.
    pub fn unknown(&mut self, key: &str, what: &str) {
        self.losses.changes_points(&format!("key:{}", key.replace(',', "")), format!(
            "{what} is not used: olympack does not know it, or its value; see whether it bears on the points"
        ));
    }

    /// `harmless` has patterns of the files that hold nothing which the package lacks.
    pub(super) fn list_unused_files(&mut self, harmless: &[&str]) {
        let (is_harmless, is_harmless_name) = (matcher(harmless), matcher(&HARMLESS_NAMES));
        let matters = |name: &str| !is_harmless(name) && !is_harmless_name(file_name(name));
        let mut by_folder: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for name in self.tree.names("").filter(|name| !self.used.contains(name) && matters(name)) {
            let top = name.find('/').map_or(folder_of(name), |end| &name[..=end]);
            by_folder.entry(top).or_default().push(name);
        }
        for names in by_folder.into_values() {
            self.losses
                .add(format!("left out, since nothing here uses them: {}", some_of(names, MOST_NAMES_SHOWN)));
        }
        let links: Vec<_> = self
            .tree
            .links
            .iter()
            .map(|(link, _)| link)
            .filter(|link| matters(link) && !self.followed_links.contains(link))
            .collect();
        let names = some_of(&links, MOST_NAMES_SHOWN);
        match links.len() {
            0 => {}
            1 => self
                .losses
                .add(format!("the link {names} is left out: it leads outside the package, or nowhere")),
            _ => self.losses.add(format!("these links lead outside the package, or nowhere: {names}")),
        }
    }

    pub fn note_missing_referee(&mut self, name: &str) {
        let loss = format!("{name} is in no built-in language, so outputs are only compared");
        self.losses.changes_points("missing-referee", loss);
    }

    /// Lists a file with its own reason.
    pub fn leave_out(&mut self, name: &str, reason: &str) {
        self.mark_used(name);
        self.losses.add(format!("{name} is left out: {reason}"));
    }
}
