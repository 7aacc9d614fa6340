//! Holds `src/` to the table of modules in `docs/architecture.md`.

use std::fs;
use std::path::Path;

#[test]
fn a_module_uses_only_those_in_the_rows_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with("| module"))
        .skip(2)
        .map_while(|line| line.split('|').nth(1));
    let rows: Vec<Vec<&str>> = table.map(|cell| cell.split('`').skip(1).step_by(2).collect()).collect();
    let row_of = |module: &str| {
        rows.iter()
            .position(|row| row.contains(&module))
            .unwrap_or_else(|| panic!("{module} is not in the table"))
    };
    let uses = regex::Regex::new(r"\bcrate::(\w+)").unwrap();
    for entry in walkdir::WalkDir::new(root.join("src")).into_iter().map(Result::unwrap) {
        let path = entry.path().strip_prefix(root.join("src")).unwrap();
        if path.extension().is_some_and(|extension| extension == "rs") && path != Path::new("main.rs") {
            let own = path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
            for used in uses.captures_iter(&fs::read_to_string(entry.path()).unwrap()) {
                assert!(
                    &used[1] == own || row_of(&used[1]) < row_of(own),
                    "{} uses {}",
                    path.display(),
                    &used[1]
                );
            }
        }
    }
}
