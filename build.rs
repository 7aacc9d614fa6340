//! Lists the files of `examples/`, so that `olympack new` carries them inside the binary, and names this build by
//! its sources, so that no other build's cached results are used.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

/// What building an example in place leaves behind.
const BUILT: [&str; 5] = ["in", "out", "edited", "SHA256SUMS", "__pycache__"];

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        match entry.file_type()?.is_dir() {
            _ if name.starts_with('.') || BUILT.contains(&name.as_str()) => {}
            // A task's copy of its round's files.
            true if name == "shared" && folder.join("package.toml").exists() => {}
            true => collect(&entry.path(), files)?,
            false => files.push(entry.path()),
        }
    }
    Ok(())
}

fn hash_sources(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        (path, std::fs::read(path)?).hash(hasher);
        return Ok(());
    }
    let mut paths = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b".")));
    paths.sort();
    paths.iter().try_for_each(|path| hash_sources(path, hasher))
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for path in ["src", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={path}");
        hash_sources(Path::new(path), &mut hasher)?;
    }
    println!("cargo::rustc-env=OLYMPACK_BUILD={:016x}", hasher.finish());
    println!("cargo::rerun-if-changed=examples");
    let mut files = Vec::new();
    collect(Path::new("examples"), &mut files)?;
    files.sort();
    let entry = |path: &PathBuf| {
        let name = path.strip_prefix("examples").unwrap_or(path);
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))),\n")
    };
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    std::fs::write(out.join("examples.rs"), format!("&[\n{}]", files.iter().map(entry).collect::<String>()))
}
