//! What contestants get, values in tools' arguments, and points declared for single subtasks.

use crate::support::harness::Task;

#[test]
fn a_template_must_compile_with_the_public_files_alone() {
    needs!("gcc");
    let task = Task::sum();
    task.add("[grader.c]\nfiles = [\"sum.h\"]\ntemplate = \"start.c\"").write("sum.h", "");
    task.write("start.c", "#include \"sum.h\"\nint main(void) {}\n");
    task.run("check").exits(1).says("the template start.c does not compile with the public files");
    task.change("template", "public = [\"sum.h\"]\ntemplate").run("check").succeeds();
}

#[test]
fn the_tester_speaks_each_protocol() {
    needs!("python3");
    let talk = "print(n, file=to, flush=True)\nok = source.readline().strip() == str(2 * n)\n";
    let interactors = [
        (
            "kattis",
            "n, source, to = int(open(sys.argv[1]).read()), sys.stdin, sys.stdout",
            "sys.exit(42 if ok else 43)",
        ),
        (
            "cms",
            "n, source, to = int(input()), open(sys.argv[1]), open(sys.argv[2], 'w')",
            "print(1.0 if ok else 0.0)",
        ),
        (
            "sinol",
            "n, source, to = int(input()), open(int(sys.argv[2])), open(int(sys.argv[3]), 'w')",
            "print('OK' if ok else 'WRONG')",
        ),
    ];
    for (protocol, start, end) in interactors {
        let (task, interactor) = (Task::empty(), format!("import sys\n{start}\n{talk}{end}\n"));
        let manifest = format!(
            "format = 1\ntask.id = \"t\"\nlimits = {{ time = \"10s\", memory = \"256MiB\" }}\nsample = [{{ text = \"4\" }}]\n\
             interactor = {{ path = \"i.py\", protocol = \"{protocol}\", public = \"p.py\" }}\n\
             subtask = [{{ points = 1, tests = [{{ text = \"5\" }}] }}]\nsolution = [{{ path = \"s.py\" }}]"
        );
        task.write("package.toml", manifest)
            .write("s.py", "print(2 * int(input()))\n")
            .write("i.py", &interactor);
        task.write("p.py", &interactor).run("check").succeeds().never_says("tester");
        task.write("p.py", interactor.replace("2 * n", "3 * n"))
            .run("check")
            .exits(1)
            .says("does not pass t0 through the contestants' tester");
    }
}
