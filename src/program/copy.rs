//! Puts a compile's files where the compiler can read them, as text that it accepts.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::includes::{Access, named_by};
use super::job::CompileJob;
use super::language::Language;
use super::overlay::overlay;
use crate::diagnostic::{Diagnostic, IoContext, Result};
use crate::store::{extension, parent};
use crate::text;
use crate::work::Workers;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Returns the folder in which to compile: `copy`, or the package's `root`.
pub fn set_out(job: &CompileJob, root: &Path, copy: &Path, workers: &Workers) -> Result<PathBuf> {
    let (layout, language) = (job.layout, job.language);
    let read = |name: &Path, path: &Path| {
        let saved = fs::read(path).on("read", path)?;
        let (source, has_lost_bytes) = as_compiled(&saved, language).on("read", path)?;
        if has_lost_bytes && !job.recipe.is_temporary {
            let message = format!("{} is not UTF-8, so its letters beyond ASCII are lost", name.display());
            workers
                .report(Diagnostic::warning(message).help("that is harmless in comments; save it as UTF-8"));
        }
        let is_changed = source != saved.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&saved);
        Ok::<_, crate::diagnostic::Error>((source, is_changed))
    };
    let is_text = |name: &str| {
        layout.sources.iter().any(|source| source == name) || language.is_module(&extension(name))
    };
    if layout.is_in_place {
        let mut names = named_by(&layout.files[0].1, root, language.family, &Access::Author);
        names.extend(layout.files.iter().map(|(name, _)| PathBuf::from(name)));
        let mut changed = Vec::new();
        for name in names.into_iter().filter(|name| is_text(&name.to_string_lossy())) {
            if let (source, true) = read(&name, &root.join(&name))? {
                changed.push((name, String::from_utf8_lossy(&source).into_owned()));
            }
        }
        if changed.is_empty() {
            return Ok(root.to_owned());
        }
        return overlay(root, copy, &changed).map(|()| copy.to_owned());
    }
    for (name, path) in &layout.files {
        let target = copy.join(name);
        fs::create_dir_all(parent(&target)).on("write", &target)?;
        if is_text(name) {
            fs::write(&target, read(name.as_ref(), path)?.0).on("write", &target)?;
        } else {
            let mut file = fs::File::open(path).on("read", path)?;
            let mut written = fs::File::create(&target).on("write", &target)?;
            std::io::copy(&mut file, &mut written).on("write", &target)?;
        }
    }
    Ok(copy.to_owned())
}

/// Also says whether bytes had to be replaced.
fn as_compiled(saved: &[u8], language: &Language) -> std::io::Result<(Vec<u8>, bool)> {
    let mut source = Vec::new();
    text::decode_stream(saved).read_to_end(&mut source)?;
    if !language.family.rules().needs_utf8(language, &source) {
        return Ok((source, false));
    }
    let decoded = text::decode(&source);
    // rustc takes a file whose lines end in CR alone for one line.
    let lines =
        if decoded.contains('\n') { decoded.to_string() } else { text::with_unix_line_ends(&decoded) };
    Ok((lines.into_bytes(), decoded.as_bytes() != source))
}
