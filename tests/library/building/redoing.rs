//! A change redoes exactly what depends on it.

use crate::support::building::redoing::follows;
use crate::support::building::scripted;
use crate::support::harness::{PRINTS_SUM, sum_in_c};

#[test]
fn an_edited_header_is_noticed() {
    needs!("gcc");
    let task = scripted();
    task.add("[[solution]]\npath = \"listed.c\"");
    for name in ["listed.c", "../unlisted.c"] {
        let folder = name.trim_end_matches(|letter| letter != '/');
        task.write(
            name,
            "#include \"lib/a b.h\"\n".to_owned() + &sum_in_c(&format!("a += EXTRA; {PRINTS_SUM}")),
        );
        task.write(&format!("{folder}lib/a b.h"), "#include \"deep.h\"\n");
        follows(&task, name, &format!("{folder}lib/deep.h"), |extra| format!("#define EXTRA {extra}\n"));
    }
}

#[test]
fn the_cache_stays_bounded() {
    let task = scripted();
    for round in 0..24 {
        task.write("gen.sh", format!("#!/bin/sh\necho {round}\nhead -c 2000000 /dev/zero\n"));
        task.run("generate --test 1a").succeeds();
    }
    let sizes = |folder| {
        let entries = task.path(folder).read_dir().unwrap();
        entries.map(|entry| entry.unwrap().metadata().unwrap().len()).collect::<Vec<_>>()
    };
    assert!(sizes(".olympack/files").iter().sum::<u64>() < 20 << 20);
    assert!(sizes(".olympack/programs").len() <= 18);
    assert!(sizes(".olympack/tmp").is_empty());
}
