//! A statement in the forms that judges show.

use std::path::{Path, PathBuf};

use super::bundle::BundleItem;
use crate::diagnostic::{IoContext, Result, some_of};
use crate::exchange::latex::{PackageFolder, files_used};
use crate::exchange::losses::Losses;
use crate::store::{extension, file_name, parent};

pub struct BuiltStatement {
    /// None for `task.statement`, whose language is not known.
    pub language: Option<String>,
    pub title: String,
    pub pdf: Option<PathBuf>,
    pub html: Option<String>,
    pub latex: Option<String>,
    /// Each one's name in `latex`, unless LaTeX cannot show it, and its file.
    pub pictures: Vec<Option<(String, PathBuf)>>,
    /// The author's own file, if it can be read as it is.
    pub source: Option<PathBuf>,
    /// That file without its comments, if its kind has any.
    pub uncommented: Option<Vec<u8>>,
}

impl BuiltStatement {
    /// With its extension.
    pub fn source(&self) -> Option<(BundleItem, String)> {
        let path = self.source.as_ref()?;
        let item = self.uncommented.clone().map_or_else(|| BundleItem::Copy(path.clone()), BundleItem::Bytes);
        Some((item, extension(&path.to_string_lossy())))
    }

    /// The pictures and other files that a source in LaTeX uses, by their paths from its folder.
    pub fn used_files(&self, root: &Path, losses: &mut Losses) -> Result<Vec<(String, BundleItem)>> {
        let Some(source) = &self.source else { return Ok(Vec::new()) };
        let name = source.to_string_lossy();
        if extension(&name) != "tex" {
            return Ok(Vec::new());
        }
        let folder = PackageFolder { root, path: parent(source) };
        let used = files_used(&folder, file_name(&name), crate::public::tex_for_contestants);
        losses.add_if(
            !used.missing.is_empty(),
            format!(
                "{} uses files that are not in or below its folder: {}",
                file_name(&name),
                some_of(&used.missing, 6)
            ),
        );
        let item = |name: String| {
            let path = folder.path.join(&name);
            let item = match extension(&name).as_str() {
                "svg" => BundleItem::Bytes(crate::statement::picture_bytes(&path)?),
                _ if used.latex.contains(&name) => BundleItem::Bytes(crate::public::tex_for_contestants(
                    &std::fs::read(&path).on("read", &path)?,
                )),
                _ => BundleItem::Copy(path),
            };
            Ok((name, item))
        };
        used.found.iter().cloned().map(item).collect()
    }

    pub fn page(&self) -> Option<(BundleItem, String)> {
        self.html.clone().map(|html| (BundleItem::Text(html), "html".to_owned()))
    }

    pub fn as_pdf(&self) -> Option<(BundleItem, String)> {
        self.pdf.clone().map(|path| (BundleItem::Copy(path), "pdf".to_owned()))
    }

    /// The PDF, or else the best that there is.
    pub fn best(&self) -> Option<(BundleItem, String)> {
        self.as_pdf().or_else(|| self.source()).or_else(|| self.page())
    }

    /// Such as `-pl`, to follow a file's stem.
    pub fn suffix(&self) -> String {
        self.language.as_ref().map_or(String::new(), |language| format!("-{language}"))
    }
}
