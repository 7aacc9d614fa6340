//! `export`, and the way back in.

use std::fs;

use crate::support::exporting::names;
use crate::support::harness::{Ran, Task};

#[test]
fn the_bytes_depend_on_the_package_alone() {
    needs!("gcc");
    let (fresh, used) = (Task::sum(), Task::sum());
    used.run("grade sum.c").succeeds();
    for format in ["sinol", "kattis", "domjudge", "cms", "public", "constants"] {
        for name in [format!("../{format}.zip"), format!("../{format}.tgz")] {
            let [first, second] = [&fresh, &used].map(|task| {
                task.exchange(&format!("export {format} --out {name}")).succeeds();
                fs::read(task.path(&name)).unwrap()
            });
            assert!(first == second, "{name} differs");
        }
    }
}

#[test]
fn no_binary_or_cache_is_exported() {
    needs!("gcc");
    let task = Task::sum();
    task.run("build").succeeds();
    task.run("grade sum.c").succeeds();
    for format in ["sinol", "kattis", "cms"] {
        task.exchange(&format!("export {format} --out ../{format}")).succeeds();
        assert!(!names(&task, &format!("../{format}")).contains(".olympack"));
    }
    assert_eq!(
        names(&task, "../sinol"),
        "config.yml doc/sumzad.pdf in/sum0.in in/sum1a.in in/sum1b.in in/sum2a.in in/sum2b.in makefile.in out/sum0.out \
         out/sum1a.out out/sum1b.out out/sum2a.out out/sum2b.out prog/sum.c prog/sumingen.sh prog/suminwer.cpp"
    );
    let config = task.read("../sinol/config.yml");
    for lines in ["time_limit: 1000\nmemory_limit: 65536\n", "scores:\n  1: 40\n  2: 60\n", "  2: [1]\n"] {
        assert!(config.contains(lines), "no {lines:?} in\n{config}");
    }
}

#[test]
fn only_its_own_output_is_replaced() {
    needs!("gcc");
    let task = Task::sum();
    task.write("../mine.zip", "mine").write("../mine/notes", "mine").write("../mine.tex", "mine");
    for arguments in ["sinol --out ../mine.zip", "cms --out ../mine", "constants --out ../mine.tex"] {
        task.exchange(&format!("export {arguments}")).exits(2).says("olympack did not write");
    }
    task.exchange("export cms --out .").exits(2);
    task.exchange("export cms --out sum.c").exits(2);
    assert_eq!(["../mine.zip", "../mine/notes", "../mine.tex"].map(|name| task.read(name)), ["mine"; 3]);

    task.exchange("export sinol --out ../ours").succeeds();
    task.run("export public --out ../ours").succeeds();
    assert_eq!(names(&task, "../ours"), "sum0.in sum0.out");
    task.write("../ours/sum0.out", "edited");
    task.run("export public --out ../ours").exits(2);
    assert_eq!(task.read("../ours/sum0.out"), "edited");
}

#[test]
fn a_kattis_zip_has_no_top_folder_or_link_and_prints_no_large_sample() {
    needs!("gcc");
    let task = Task::sum();
    task.change("[input]\nformat = \"a b\"", "[input]\nformat = \"\"\"\na b\nk\nc[k]\n\"\"\"")
        .change("\"0 <= b <= 1000\"", "\"0 <= b <= 1000\", \"1 <= k <= 9000\", \"0 <= c <= 9\"")
        .change("text = \"1 2\\n\"", "text = \"1 2\\n1\\n0\\n\"")
        .write("gen.sh", "#!/bin/sh\necho $1 $2; echo 1; echo 0\n")
        .add(&format!("[[sample]]\ntext = \"3 4\\n3000\\n{}0\\n\"", "0 ".repeat(2999)));
    task.exchange("export kattis --out ../sum.zip").succeeds().says("large samples");
    let mut archive = zip::ZipArchive::new(fs::File::open(task.path("../sum.zip")).unwrap()).unwrap();
    for name in ["problem.yaml", "data/sample/0-0a.in", "data/sample/large/1-0b.in"] {
        assert!(archive.by_name(name).is_ok(), "no {name}");
    }
    let shared = std::io::read_to_string(archive.by_name("data/secret/group2/2-1a.in").unwrap());
    assert_eq!(shared.unwrap(), "2 2\n1\n0\n");
    task.exchange("import ../sum.zip ../back").succeeds();
    assert_eq!(task.read("../back/package.toml").matches("[[sample]]").count(), 2);
}

#[test]
fn files_of_one_name_are_kept_apart_or_named_as_lost() {
    needs!("gcc");
    let task = Task::sum();
    for language in ["c", "cpp"] {
        let header = format!("{language}/sum.h");
        task.add(&format!("[grader.{language}]\nfiles = [{header:?}]\npublic = [{header:?}]"));
        task.write(&header, "long sum(long, long);\n");
    }
    task.exchange("export sinol --out ../same").succeeds().never_says("different files");
    task.write("cpp/sum.h", "long sum(long a, long b = 0);\n");
    task.exchange("export sinol --out ../sinol").succeeds().says("different files would be prog/sum.h");
    task.exchange("export public --out ../public").succeeds().says("different files would be sum.h");

    task.exchange("export kattis --out ../kattis").succeeds();
    for name in ["one", "two"] {
        task.write(&format!("../kattis/submissions/rejected/{name}/util.h"), name)
            .write(&format!("../kattis/submissions/rejected/{name}/{name}.c"), "#include \"util.h\"\n");
    }
    task.exchange("import ../kattis ../back").succeeds();
    assert_eq!(names(&task, "../back/grader"), "2/sum.h sum.h");
    assert_eq!(names(&task, "../back/solutions/rejected"), "2/two.c 2/util.h one.c util.h");
    assert_eq!(task.read("../back/solutions/rejected/2/util.h"), "two");
}

#[test]
fn letters_that_are_not_utf8_are_listed_as_lost() {
    needs!("gcc");
    let task = Task::sum();
    task.exchange("export kattis --out ../clean").succeeds().says("wrote the folder").never_says("UTF-8");
    task.write("sum.c", [task.read("sum.c").as_bytes(), b"// \xbf\xf3\xb3w\n"].concat());
    task.exchange("export kattis --out ../out")
        .succeeds()
        .says("sum.c has lost the letters that were not UTF-8");
}

#[test]
fn an_export_is_still_ours_once_the_cache_is_deleted_and_the_package_has_changed() {
    needs!("gcc");
    let task = Task::sum();
    let export = || {
        ["../sum.zip", "sum.tgz", "../folder"].map(|out| task.exchange(&format!("export cms --out {out}")))
    };
    _ = export().map(Ran::succeeds);
    std::fs::remove_dir_all(task.path(".olympack")).unwrap();
    task.change("gen 2 2", "gen 3 3").run("build").succeeds();
    _ = export().map(Ran::succeeds);
    assert_eq!(task.read("../folder/input/input1.txt"), "3 3\n");
    // With no record at all, writing the very same bytes loses nothing.
    std::fs::remove_file(task.path("tests-data/.built")).unwrap();
    _ = export().map(Ran::succeeds);
    task.change("gen 3 3", "gen 4 4").run("build").succeeds();
    std::fs::remove_file(task.path("tests-data/.built")).unwrap();
    _ = export().map(|ran| ran.exits(2).says("olympack did not write"));
}
