//! Holds `src/` to the table of modules in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The names that follow `prefix::` in `code`, alone or in braces.
fn named_after(prefix: &str, code: &str) -> BTreeSet<String> {
    let token = Regex::new(r"\w+|[{},]").unwrap();
    let mut names = BTreeSet::new();
    for start in Regex::new(&format!(r"\b{prefix}::")).unwrap().find_iter(code) {
        let (mut depth, mut is_first) = (0, true);
        for word in token.find_iter(&code[start.end()..]).map(|word| word.as_str()) {
            match word {
                "{" => depth += 1,
                "}" => depth -= 1,
                "," => is_first = depth == 1,
                name if is_first => {
                    names.insert(name.to_owned());
                    is_first = false;
                }
                _ => {}
            }
            if depth == 0 {
                break;
            }
        }
    }
    names
}

fn sources(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let paths = walkdir::WalkDir::new(folder).into_iter().map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
}

#[test]
fn names_are_found_in_paths_and_in_braces() {
    let code = "use crate::{a::{x, y}, b, c::z};\nfn f() { crate::d::g(e, h) }";
    assert_eq!(Vec::from_iter(named_after("crate", code)), ["a", "b", "c", "d"]);
}

#[test]
fn a_module_uses_only_those_in_the_rows_above_it() {
    let page = fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| module")).skip(2);
    let cells = table.map_while(|line| line.split('|').nth(1));
    let rows: Vec<Vec<&str>> = cells.map(|cell| cell.split('`').skip(1).step_by(2).collect()).collect();
    let row_of = |module: &str| {
        let row = rows.iter().position(|row| row.contains(&module));
        row.unwrap_or_else(|| panic!("{module} is not in the table"))
    };
    let src = repository("src");
    for path in sources(&src).filter(|path| !path.ends_with("main.rs") && !path.ends_with("lib.rs")) {
        let top = path.strip_prefix(&src).unwrap().iter().next().unwrap();
        let own = top.to_str().unwrap().trim_end_matches(".rs");
        for used in named_after("crate", &fs::read_to_string(&path).unwrap()) {
            assert!(used == own || row_of(&used) < row_of(own), "{} uses {used}", path.display());
        }
    }
}

#[test]
fn the_files_of_a_module_form_no_circle() {
    for module in ["cli", "engine", "judge", "build"] {
        let mut uses = BTreeMap::new();
        for path in sources(&repository("src").join(module)).filter(|path| !path.ends_with("mod.rs")) {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            uses.insert(name, named_after("super", &fs::read_to_string(&path).unwrap()));
        }
        while let Some(leaf) = uses
            .iter()
            .find(|(_, used)| used.iter().all(|name| !uses.contains_key(name)))
            .map(|(name, _)| name.clone())
        {
            uses.remove(&leaf);
        }
        assert!(uses.is_empty(), "a circle in {module}, among {:?}", uses.keys());
    }
}
