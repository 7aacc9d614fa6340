//! `contest` and `merge`.

use std::io::Write;

use crate::support::contest::{GRADE, SMALL_ONLY, ranking, round};
use crate::support::harness::{PRINTS_SUM, SUM, Task, sum_in_c};

fn write_zip(task: &Task, name: &str, files: &[(&str, &str)]) {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, body) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(sum_in_c(body).as_bytes()).unwrap();
    }
    task.write(name, archive.finish().unwrap().into_inner());
}

#[test]
fn submissions_are_read_as_people_collect_them() {
    needs!("gcc");
    let task = round(&[
        ("Żaneta Łęcka/SUM.C", PRINTS_SUM),
        ("Z\u{307}uk_sum.c", SMALL_ONLY),
        ("=1+1.c", SMALL_ONLY),
        ("Nowak, Jan/sum.c", "oops"),
        ("twice/sum.c", PRINTS_SUM),
        ("twice.c", SMALL_ONLY),
        ("haskell/sum.hs", ""),
        ("notes/todo.c", ""),
        ("list.xlsx", ""),
    ]);
    task.write("../in/marked.c", format!("\u{feff}{}", sum_in_c(PRINTS_SUM).replace('\n', "\r\n")));
    std::os::unix::fs::symlink("marked.c", task.path("../in/linker.c")).unwrap();
    write_zip(&task, "../in/zipper.zip", &[("marked/sum.c", SMALL_ONLY)]);
    let said = task.run(&format!("{GRADE} --json")).succeeds().json();
    let expected = "place,contestant,sum,total,notes\n1,marked,100,100,\n1,Żaneta Łęcka,100,100,\n3,'=1+1,40,40,\n3,zipper,40,40,\n\
        3,Żuk,40,40,\n6,haskell,0,0,sum: not graded\n6,\"Nowak, Jan\",0,0,sum: not compiled\n6,twice,0,0,sum: not graded\n";
    assert_eq!(ranking(&task, "out"), expected);
    assert_eq!(said["graded"], 4, "identical sources are graded once");
    let ungraded: Vec<String> = said["not_graded"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| format!("{}: {}", file["file"], file["reason"]).replace('"', ""))
        .collect();
    assert_eq!(
        ungraded,
        [
            "haskell/sum.hs: it is not a source in one of the task's languages",
            "linker.c: it is a link",
            "list.xlsx: it is not a source in one of the task's languages",
            "notes/todo.c: it is not named after a task (sum)",
            "twice.c: twice has 2 candidates for sum, and none was chosen; remove all but one",
            "twice/sum.c: twice has 2 candidates for sum, and none was chosen; remove all but one",
        ]
    );
}

#[test]
fn a_zip_of_everybody_and_several_tasks() {
    needs!("gcc");
    let task = round(&[]);
    task.write("../add/package.toml", SUM.replace("\"sum\"", "\"add\""))
        .write("../add/gen.sh", task.read("gen.sh"))
        .write("../add/sum.c", task.read("sum.c"));
    write_zip(
        &task,
        "../all.zip",
        &[
            ("day/ala/sum.c", PRINTS_SUM),
            ("day/ala/add.c", SMALL_ONLY),
            ("day/ola_add.c", PRINTS_SUM),
            ("day/ela.c", PRINTS_SUM),
        ],
    );
    let command = "contest ../all.zip --task . --task ../add --out ../out";
    task.run(command).exits(2).says("the task `add` has no tests-data/SHA256SUMS");
    task.run("-C ../add build").succeeds();
    task.run(command).succeeds().says("day/ela.c: it is not named after a task (sum, add)");
    assert_eq!(ranking(&task, "out"), "place,contestant,sum,add,total\n1,ala,100,40,140\n2,ola,0,100,100\n");
}

#[test]
fn the_judges_failure_is_no_verdict_and_stops_nobody_else() {
    needs!("gcc");
    let task = round(&[("good.c", PRINTS_SUM), ("odd.c", "puts(\"boom\");")]);
    let checker = "#!/bin/sh\ngrep -q boom \"$2\" && exit CODE\ncmp -s \"$2\" \"$3\"\n";
    task.add("[checker]\npath = \"check.sh\"\nprotocol = \"testlib\"")
        .write("check.sh", checker.replace("CODE", "99"));
    task.run(GRADE).exits(2).says("the judge failed on odd.c");
    assert_eq!(ranking(&task, "out"), "place,contestant,sum,total\n1,good,100,100\n2,odd,,0\n");
    task.write("check.sh", checker.replace("CODE", "1")).run(GRADE).succeeds();
    assert!(ranking(&task, "out").ends_with("2,odd,0,0\n"));
}

#[test]
fn a_users_file_among_the_results_is_kept() {
    needs!("gcc");
    let task = round(&[("ala.c", PRINTS_SUM), ("ola.c", PRINTS_SUM)]);
    task.run(GRADE).succeeds();
    task.write("../out/contestants/notes.txt", "mine");
    std::fs::remove_file(task.path("../in/ola.c")).unwrap();
    task.run(GRADE).exits(2).says("the submissions of ola");
    task.run(&format!("{GRADE} --replace")).succeeds();
    assert_eq!(task.path("../out/contestants").read_dir().unwrap().count(), 2);
    task.write("../out/ranking.csv", "edited")
        .run(GRADE)
        .exits(2)
        .says("ranking.csv was not written by olympack");
    assert_eq!(
        [task.read("../out/ranking.csv"), task.read("../out/contestants/notes.txt")],
        ["edited", "mine"]
    );
}
