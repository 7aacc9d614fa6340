//! A grader with `forks = true` lets the program start processes, which count as the program itself.

use crate::support::harness::{Task, verdicts};

fn verdict(forks: bool, child: &str, parent: &str) -> String {
    let task = Task::empty();
    let manifest = format!(
        "format = 1\ntask.id = \"t\"\nlimits = {{ time = \"500ms\", memory = \"64MiB\" }}\ngrader.c.forks = {forks}\n\
         subtask = [{{ points = 1, tests = [{{ text = \"1\", answer = 3 }}] }}]"
    );
    let headers = ["signal", "stdio", "stdlib", "string", "time", "unistd", "sys/wait"]
        .map(|name| format!("#include <{name}.h>\n"));
    let source = format!(
        "{}static void work(double seconds) {{ clock_t start = clock(); while (clock() - start < seconds * CLOCKS_PER_SEC) {{}} }}\n\
         static void hold(int size) {{ volatile char *block = malloc(size << 20); for (int at = 0; at < size << 20; at += 4096) block[at] = 1; }}\n\
         int main(void) {{ int how = 0, ends[2]; char byte; if (pipe(ends)) return 9;\n\
         if (fork() == 0) {{ {child}; _exit(0); }}\n{parent};\nputs(\"3\"); }}\n",
        headers.concat()
    );
    verdicts(&task.write("package.toml", manifest).write("s.c", source).grade("s.c"))
}

#[test]
fn only_such_a_grader_allows_a_fork() {
    needs!("gcc");
    assert_eq!([true, false].map(|forks| verdict(forks, "", "wait(&how)")), ["OK", "RV"]);
    assert_eq!(verdict(true, "abort()", "wait(&how); raise(WTERMSIG(how))"), "RE");
}

#[test]
fn a_child_is_confined_too() {
    needs!("gcc");
    assert_eq!(verdict(true, "setsid()", "wait(&how)"), "RV");
    assert_eq!(
        verdict(true, "_exit(fopen(\"/proc/self/status\", \"r\") != NULL)", "wait(&how); if (!how) return 0"),
        "WA"
    );
}

#[test]
fn time_counts_though_nobody_waits_for_the_child() {
    needs!("gcc");
    let parent =
        "signal(SIGCHLD, SIG_IGN); close(ends[1]); if (read(ends[0], &byte, 1)) return 9; work(0.35)";
    assert_eq!(verdict(true, "work(0.35)", parent), "TLE");
}

#[test]
fn memory_adds_up() {
    needs!("gcc");
    assert_eq!(verdict(true, "hold(40); pause()", "hold(40); pause()"), "MLE");
}

#[test]
fn processes_are_bounded() {
    needs!("gcc");
    let parent = "int count = 0; for (pid_t child; count < 200 && (child = fork()) >= 0; count++) if (!child) pause();\n\
        if (count > 64) return 1";
    assert_eq!(verdict(true, "pause()", parent), "OK");
}
