// Runs the grader's `main` in two processes, as a TwoSteps task does. Each gets its number and the name of a
// file. The first reads the test and writes that file; the second reads the file and writes the output.
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

extern "C" int step_main(int, char **) __asm__("main");

static bool run_steps() {
    char name[] = "solution", number[] = "0", file[] = "between.txt";
    char *arguments[] = {name, number, file, nullptr};
    pid_t first = fork();
    if (first == 0) {
        dup2(2, 1);
        std::exit(step_main(3, arguments));
    }
    int status = 0;
    if (first < 0 || waitpid(first, &status, 0) != first) _exit(1);
    if (WIFSIGNALED(status)) std::raise(WTERMSIG(status));
    if (status != 0) _exit(WIFEXITED(status) ? WEXITSTATUS(status) : 1);
    int nothing[2];
    if (pipe(nothing) != 0 || dup2(nothing[0], 0) != 0 || close(nothing[1]) != 0) _exit(1);
    number[0] = '1';
    std::exit(step_main(3, arguments));
}

// This file is linked last, so the others' variables are ready.
__attribute__((used)) static bool has_run = run_steps();
