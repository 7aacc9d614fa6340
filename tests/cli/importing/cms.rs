//! Managers as they are really written, and task-maker's files.

use crate::support::harness::{PRINTS_SUM, sum_in_c};
use crate::support::importing::{ECHOES_ARGUMENTS, SMALL_ONLY, imported, points};

#[test]
fn a_manager_has_its_files_and_either_order_of_pipes() {
    needs!("gcc");
    for (first, second) in [(1, 2), (2, 1)] {
        let manager = format!(
            "#include <stdio.h>\nint main(int argc, char **argv) {{\n\
             FILE *test = fopen(\"input.txt\", \"r\"), *log = fopen(\"output.txt\", \"w\");\n\
             FILE *to = fopen(argv[{second}], \"w\");\nFILE *from = fopen(argv[{first}], \"r\");\nint a, b, got = 0;\n\
             if (!log || fscanf(test, \"%d %d\", &a, &b) != 2) return 1;\nfprintf(to, \"%d %d\\n\", a, b), fflush(to);\n\
             puts(fscanf(from, \"%d\", &got) == 1 && got == a + b ? \"1.0\" : \"0.0\"); }}\n"
        );
        let stub = format!(
            "#include <stdio.h>\nint add(int, int);\nint main(int argc, char **argv) {{ int a, b;\n\
             FILE *from = fopen(argv[{first}], \"r\");\nFILE *to = fopen(argv[{second}], \"w\");\n\
             return fscanf(from, \"%d %d\", &a, &b) != 2 || fprintf(to, \"%d\\n\", add(a, b)) < 0; }}\n"
        );
        let task = imported(&[
            ("task.yaml", "name: add\ntime_limit: 1\nmemory_limit: 64\nn_input: 1\n"),
            ("input/input0.txt", "2 5\n"),
            ("check/manager.c", &manager),
            ("sol/stub.c", &stub),
        ]);
        let earns = |body: &str| {
            task.write("../s.c", format!("#include <stdlib.h>\nint add(int a, int b) {{ {body}; }}"))
                .grade("../s.c")["points"]
                .take()
        };
        assert_eq!(["return a + b", "return a", "exit(0)"].map(earns), [100, 0, 0], "argv[{first}] is read");
    }
}

#[test]
fn cases_gen_has_generators_validators_and_dependencies() {
    needs!("gcc");
    let cases = ": GEN default gen/pair.c A B\n: GEN other gen/other.c\n: VAL default gen/any.sh\n: VAL small gen/small.sh $INPUT $ST_NUM\n\
        : SUBTASK 0 examples\n: COPY gen/first.txt\n: SUBTASK 30 small\n: VAL small\n2 2 # a remark\n\
        : SUBTASK 70 large\n: STDEP small\n: RUN other 70 5\n";
    let files = |cases| {
        imported(&[
            ("task.yaml", "name: add\ntime_limit: 1\nmemory_limit: 64\ninfile: ''\noutfile: ''\n"),
            ("gen/cases.gen", cases),
            ("gen/first.txt", "1 2\n"),
            ("gen/pair.c", ECHOES_ARGUMENTS),
            ("gen/other.c", ECHOES_ARGUMENTS),
            ("gen/any.sh", "#!/bin/sh\n"),
            ("gen/small.sh", "#!/bin/sh\nread a b <$1; [ $a -le 10 ] && [ $2 = 1 ]\n"),
            ("sol/solution.c", &sum_in_c(PRINTS_SUM)),
            (
                "sol/small.c",
                &format!("// @check-accepted: small\n// @check-wrong-answer: l*\n{}", sum_in_c(SMALL_ONLY)),
            ),
        ])
    };
    let task = files(cases);
    task.run("check").succeeds();
    assert!(task.read("package.toml").contains("passes = [1]"));
    assert_eq!(points(&task), [100, 30, 0]);
    files(&cases.replace("2 2 #", "20 2 #")).run("build").exits(1).says("small.sh");
}
