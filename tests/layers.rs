//! Holds `src/` to the table of modules in `docs/architecture.md`, and keeps its files free of circles.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module, or an item, as its path from the crate's root.
type ItemPath = Vec<String>;

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The code of each module that has a file, without its tests.
fn modules() -> BTreeMap<ItemPath, String> {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut modules = BTreeMap::new();
    for path in walkdir::WalkDir::new(&src).into_iter().map(|entry| entry.unwrap().into_path()) {
        let Some(name) = path.strip_prefix(&src).unwrap().to_str().unwrap().strip_suffix(".rs") else {
            continue;
        };
        let code = read(&path).split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
        if !["main", "lib"].contains(&name) && (!name.ends_with("tests") || !code.contains("#[test]")) {
            modules.insert(name.trim_end_matches("/mod").split('/').map(str::to_owned).collect(), code);
        }
    }
    modules
}

/// Each path that a tree such as `a::{b, c::d}` names.
fn flattened(tree: &str) -> Vec<ItemPath> {
    let (mut paths, mut path, mut depths) = (Vec::new(), Vec::new(), vec![0]);
    let spaced =
        format!("{tree},").replace("::", " ").replace('{', " { ").replace('}', " } ").replace(',', " , ");
    for token in spaced.replace(" as ", "=").split_whitespace() {
        match token {
            "{" => depths.push(path.len()),
            end @ ("," | "}") => {
                paths.extend((path.len() > depths[depths.len() - 1]).then(|| path.clone()));
                depths.truncate(depths.len() - usize::from(end == "}"));
                path.truncate(depths[depths.len() - 1]);
            }
            name => path.push(name.split('=').next().unwrap().to_owned()),
        }
    }
    paths
}

/// The paths in the statements of the module `own` that begin with `start`.
fn paths_in(own: &[String], code: &str, start: &str) -> Vec<ItemPath> {
    let absolute = |path: ItemPath| {
        let up = path.iter().take_while(|name| *name == "super").count();
        if path[0] == "crate" { path[1..].to_vec() } else { [&own[..own.len() - up], &path[up..]].concat() }
    };
    let trees = code.split(start).skip(1).filter_map(|rest| rest.split(';').next());
    trees.flat_map(flattened).map(absolute).collect()
}

/// For each module, the modules that define what it uses.
fn uses() -> BTreeMap<ItemPath, BTreeSet<ItemPath>> {
    let modules = modules();
    let exports: BTreeMap<_, _> =
        modules.iter().map(|(own, code)| (own, paths_in(own, code, "\npub use "))).collect();
    let home = |mut path: ItemPath| loop {
        let length = (1..=path.len()).rfind(|&length| modules.contains_key(&path[..length]))?;
        let module = path[..length].to_vec();
        match exports[&module].iter().find(|item| item.last() == path.get(length) && **item != path) {
            Some(item) => path = item.clone(),
            None => return Some(module),
        }
    };
    let used_by = |(own, code): (&ItemPath, &String)| {
        let paths = paths_in(own, code, "\nuse ");
        (own.clone(), paths.into_iter().filter_map(home).filter(|other| other != own).collect())
    };
    modules.iter().map(used_by).collect()
}

#[test]
fn a_tree_of_names_is_flattened() {
    let paths = flattened("crate::{a::{x, y as z}, b,}");
    assert_eq!(
        Vec::from_iter(paths.iter().map(|path| path.join("::"))),
        ["crate::a::x", "crate::a::y", "crate::b"]
    );
}

#[test]
fn a_module_uses_only_those_in_the_rows_above_it() {
    let page = read("docs/architecture.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| module")).skip(2);
    let cells = table.map_while(|line| line.split('|').nth(1));
    let rows: Vec<Vec<&str>> = cells.map(|cell| cell.split('`').skip(1).step_by(2).collect()).collect();
    let row_of = |module: &str| {
        let row = rows.iter().position(|row| row.contains(&module));
        row.unwrap_or_else(|| panic!("{module} is not in the table"))
    };
    for (own, used) in uses() {
        for other in used {
            assert!(other[0] == own[0] || row_of(&other[0]) < row_of(&own[0]), "{own:?} uses {other:?}");
        }
    }
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    let mut uses = uses();
    assert!(uses.values().flatten().count() > uses.len(), "the imports were not understood");
    // What uses nothing that is left, or is used by nothing that is left, lies on no circle.
    loop {
        let before = uses.clone();
        let is_used = |own: &ItemPath| before.values().any(|used| used.contains(own));
        uses.retain(|own, used| is_used(own) && used.iter().any(|other| before.contains_key(other)));
        if uses.len() == before.len() {
            break;
        }
    }
    let describe = |(own, used): (&ItemPath, &BTreeSet<ItemPath>)| {
        let others = used.iter().filter(|other| uses.contains_key(*other)).map(|other| other.join("/"));
        format!("{} uses {}\n", own.join("/"), Vec::from_iter(others).join(", "))
    };
    assert!(uses.is_empty(), "{}", uses.iter().map(describe).collect::<String>());
}
