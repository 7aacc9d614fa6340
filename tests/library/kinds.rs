//! Graders, named files and output-only tasks.

use crate::support::harness::verdicts;
use crate::support::kinds::{ALL_OK, sum_with, verdicts_of, with_c_grader};

const ADDS_IN_C: &str = "#include \"add.h\"\nlong add(long a, long b) { return a + b; }\n";

#[test]
fn a_grader_is_compiled_into_an_unlisted_program_and_again_when_it_changes() {
    needs!("gcc");
    let task = with_c_grader();
    assert_eq!(verdicts_of(&task, "ola.c", ADDS_IN_C), ALL_OK);
    assert_eq!(verdicts_of(&task, "jan.c", &ADDS_IN_C.replace("a + b", "a")), "WA WA WA WA OK");
    task.write("lib/grader.c", task.read("lib/grader.c").replace("add(a, b)", "add(a, a)"));
    assert_eq!(verdicts_of(&task, "ola.c", ADDS_IN_C), "WA OK WA WA WA");
}

#[test]
fn a_programs_own_files_do_not_replace_the_graders() {
    needs!("gcc");
    let task = with_c_grader();
    task.write("../class/add.h", "#error the contestant's stale copy\n");
    assert_eq!(verdicts_of(&task, "ola.c", ADDS_IN_C), ALL_OK);
    task.write("../grader.c", ADDS_IN_C).run("grade ../grader.c").exits(1).says("one of the grader's files");
}

#[test]
fn a_folder_of_outputs_is_graded_file_by_file() {
    let task = sum_with("");
    task.change("[task]", "[task]\noutput_only = true").change("[limits]", "[limits]\noutput = \"1KiB\"");
    task.write("../ola/sum1a.out", "4\n").write("../ola/1b.txt", "710").write("../ola/2a.ans", "1\n");
    let result = task.grade("--all-tests ../ola");
    assert_eq!((verdicts(&result), &result["points"]), ("WA OK OK WA WA".into(), &40.into()));
    assert_eq!(result["tests"][4]["message"], "there is no file sum2b.out");
    task.write("../ola/2a.ans", "1100\n").write("../ola/2b.out", " ".repeat(2000) + "1000");
    assert_eq!(verdicts(&task.grade("--all-tests ../ola")), "WA OK OK OK OLE");
    task.write("../ola/2b.out", "1000");
    assert_eq!(task.grade("../ola")["points"], 100);
}

#[test]
fn a_folder_of_outputs_is_no_program_in_another_kind_of_task() {
    sum_with("").write("../ola/1a.out", "4\n").run("grade ../ola").exits(2).says("ola");
}
