//! The package's own programs are confined too, and a solution cannot tell that the package exists.

use crate::support::building::scripted;
use crate::support::harness::{PRINTS_SUM, Ran, Task, sum_in_c};

#[test]
fn a_generator_has_only_what_the_package_grants() {
    let task = scripted();
    let [diary, note] = ["../home/diary", "../home/note"].map(|name| task.path(name));
    let tries = format!(
        "#!/bin/sh\nexec 2> /dev/null\necho > {note:?}\nchmod 777 {diary:?}\necho $(cat {diary:?} || echo 0) ${{TOKEN:-0}}\n"
    );
    task.write("../home/diary", "7").write("gen.sh", tries);
    let mode = || diary.metadata().unwrap().permissions();
    let (before, built) = (mode(), |options: &str| {
        Ran::of(task.command(&format!("build {options}")).env("TOKEN", "8")).succeeds();
        task.read("tests-data/in/sum1a.in")
    });
    assert_eq!((built(""), note.exists()), ("0 0\n".to_owned(), false));
    task.add("[sandbox]\nreads = [\"../home\"]\nenvironment = [\"TOKEN\"]");
    assert_eq!((built(""), note.exists(), mode()), ("7 8\n".to_owned(), false, before));
    assert_eq!((built("--no-sandbox"), note.exists()), ("7 8\n".to_owned(), true));
}

#[test]
fn a_generator_may_compile_a_program_and_run_it() {
    needs!("gcc");
    let task = scripted();
    let source = "#include <stdio.h>\nint main() { puts(\"4 5\"); }";
    task.write("gen.sh", format!("#!/bin/sh\necho '{source}' > a.c && gcc a.c && ./a.out\n"))
        .run("build")
        .succeeds();
    assert_eq!(task.read("tests-data/in/sum1a.in"), "4 5\n");
}

#[test]
fn a_solution_learns_no_path_name_or_size_of_the_package() {
    needs!("gcc");
    let task = Task::sum();
    task.run("build").succeeds();
    let answer = task.path("tests-data/out/sum1a.out");
    let spies = format!(
        "char seen[4096] = \"\"; struct stat status; extern char **environ;\n\
         const char *links[] = {{\"/proc/self/fd/0\", \"/dev/stdin\", \"/proc/self/exe\", \"/proc/self/cwd\"}};\n\
         for (int at = 0; at < 4; at++) if (readlink(links[at], seen, 4095) > 0 && strstr(seen, {root:?})) return 1;\n\
         for (char **line = environ; *line; line++) if (strstr(*line, {root:?})) return 2;\n\
         if (!stat({answer:?}, &status) || !access({answer:?}, F_OK) || !chdir({root:?})) return 3;\n\
         fopen({answer:?}, \"r\"); int of_real = errno; fopen({missing:?}, \"r\"); if (errno != of_real) return 4;\n{PRINTS_SUM}",
        root = task.path("tests-data").parent().unwrap(),
        missing = task.path("tests-data/out/none.out"),
    );
    task.write("../spy.c", format!("#include <errno.h>\n#include <sys/stat.h>\n{}", sum_in_c(&spies)));
    task.run("grade ../spy.c").succeeds();
    task.run("grade ../spy.c --no-sandbox").exits(1);
}

#[test]
fn a_stranger_cannot_include_the_references_header() {
    needs!("gcc");
    let task = Task::sum();
    let source = "#include \"all.h\"\n";
    task.write("all.h", task.read("sum.c")).write("sum.c", source).run("build").succeeds();
    task.write("guest.c", source).write("../guest.c", "#include \"task/all.h\"\n");
    task.write("../far.c", format!("#include {:?}\n", task.path("all.h")));
    for guest in ["guest.c", "../guest.c", "../far.c"] {
        assert!(task.grade(guest)["compile_error"].is_string(), "{guest}");
    }
}

#[test]
fn a_forged_message_of_the_compiler_is_a_compile_error() {
    needs!("gcc");
    let task = Task::sum();
    for words in ["gcc: fatal error: Killed signal terminated program cc1", "No space left on device"] {
        task.write("../forger.c", format!("asm(\".print \\\"{words}\\\"\\n.err\");\nint main() {{}}\n"));
        assert!(task.grade("../forger.c")["compile_error"].is_string(), "{words}");
    }
}

#[test]
fn a_script_that_goes_on_after_a_refusal_gives_no_result() {
    let task = scripted();
    let place = task.path("../sorted");
    task.write("same.sh", format!("#!/bin/sh\nsort $2 > {place:?}\nexit 0\n"));
    task.add("[checker]\npath = \"same.sh\"\nprotocol = \"testlib\"");
    task.run("grade sum.sh").exits(2).says("same.sh was refused a file").says("[sandbox]");
    task.open_to_tools().run("grade sum.sh").succeeds();
}

#[test]
fn a_link_brings_no_outside_file_into_a_test() {
    let task = scripted();
    task.write("../key", "1 2\n").write("gen.sh", "#!/bin/sh\ncat $1\n").change("gen 2 2", "gen words.txt");
    std::os::unix::fs::symlink(task.path("../key"), task.path("words.txt")).unwrap();
    task.run("generate").exits(2).says("outside the package");
}
