//! Files that change under a build, disks that fill, and packages that cannot be written to.

use std::process::Command;

use crate::binary::BINARY;
use crate::machine::outside::{Disk, as_user, has_own_mounts};
use crate::support::harness::{PRINTS_SUM, Ran, Task, sum_in_c};

#[test]
fn a_file_that_is_edited_and_restored_during_a_build_makes_no_test() {
    needs!("gcc");
    let task = Task::sum();
    let (data, once) = (task.path("data.txt"), task.path("../once"));
    let edits = format!(
        "if [ -e {once} ]; then rm {once}; echo 9 9 >{data}; cat $1; echo 3 3 >{data}; else cat $1; fi",
        once = once.display(),
        data = data.display()
    );
    task.write("copy.sh", format!("#!/bin/sh\n{edits}\n")).write("data.txt", "3 3\n").write("../once", "");
    task.open_to_tools().change("gen = ", "copy = \"copy.sh\"\ngen = ").change("gen 2 2", "copy data.txt");
    task.run("build").exits(2).says("data.txt changed while it was in use");
    task.run("build").succeeds();
    assert_eq!(task.read("tests-data/in/sum1a.in"), "3 3\n");
}

#[test]
fn a_new_header_that_hides_an_old_one_is_noticed() {
    needs!("gcc");
    for (include, hiding) in [("\"k.h\"", "k.h"), ("<k.h>", "first/k.h"), ("<deep/k>", "first/deep/k")] {
        let task = Task::sum();
        task.write("sum.c", format!("#include {include}\n{}", sum_in_c(r#"printf("%ld\n", a + b + K);"#)));
        task.write("second/k.h", "#define K 0\n").write("second/deep/k", "#define K 0\n");
        task.add("[languages.c]\nflags = \"-Ifirst -I second\"").run("build").succeeds();
        task.run("build").succeeds().never_says("compiled");
        task.write(hiding, "#define K 1\n").run("build").succeeds();
        assert_eq!(task.read("tests-data/out/sum1a.out"), "5\n", "{hiding}");
    }
}

#[test]
fn a_source_that_the_flags_name_is_followed() {
    needs!("gcc");
    let task = Task::sum();
    task.write("sum.c", format!("extern long k;\n{}", sum_in_c(r#"printf("%ld\n", a + b + k);"#)));
    task.add("[languages.c]\nflags = \"k.c\"");
    for (k, answer) in [(0, "4\n"), (1, "5\n")] {
        task.write("k.c", format!("long k = {k};\n")).run("build").succeeds();
        assert_eq!(task.read("tests-data/out/sum1a.out"), answer);
    }
}

#[test]
fn a_full_temporary_folder_cuts_no_answer_and_no_output() {
    needs!("gcc");
    if !has_own_mounts() {
        return;
    }
    let task = Task::sum();
    let source =
        sum_in_c(&format!(r#"freopen("a.out", "w", stdout); printf("%1500000s", ""); {PRINTS_SUM}"#));
    task.change("id = ", "output_file = \"a.out\"\nid = ")
        .write("sum.c", &source)
        .write("../subs/ann.c", &source);
    let folder = task.path("../small");
    let _disk = Disk::at(&folder, "1m");
    for arguments in ["build", "contest ../subs --out ../out"] {
        Ran::of(task.command(arguments).env("TMPDIR", &folder)).exits(2).says("disk space");
        task.run(arguments).succeeds();
    }
    assert!(task.read("tests-data/out/sum2a.out").ends_with(" 1100\n"));
    assert!(task.read("../out/ranking.csv").contains("ann,100,100"));
}

#[test]
fn a_package_that_is_read_only_is_graded_listed_and_exported() {
    needs!("gcc", "setpriv");
    for keeps_cache in [true, false] {
        let task = Task::sum();
        task.write("../subs/ann.c", sum_in_c(PRINTS_SUM)).write("../tmp/own", "").run("build").succeeds();
        if !keeps_cache {
            std::fs::remove_dir_all(task.path(".olympack")).unwrap();
        }
        let chmod = |mode| Ran::of(Command::new("chmod").args(["-R", mode]).arg(task.path(""))).succeeds();
        chmod("a-w");
        for arguments in
            ["grade ../subs/ann.c", "tests", "export kattis --out ../a.zip", "contest ../subs --out ../out"]
        {
            let ran =
                Ran::of(as_user(&task, BINARY).args(arguments.split(' ')).env("TMPDIR", task.path("../tmp")));
            assert_eq!(ran.succeeds().stderr.contains("compiled sum.c"), !keeps_cache, "{arguments}");
        }
        chmod("u+w");
        assert_eq!(
            (task.has(".olympack"), task.path("../tmp").read_dir().unwrap().count()),
            (keeps_cache, 1)
        );
    }
}
