// The bare cost of a run: spawn COUNT PROGRAM INPUT starts the program so many times, one after another.
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>

int main(int argc, char **argv) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, 0, argv[argc - 1], O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, 1, "/dev/null", O_WRONLY, 0);
    char *words[] = {argv[2], NULL};
    for (int left = atoi(argv[1]), child; left > 0; left--) {
        if (posix_spawn(&child, argv[2], &files, NULL, words, words + 1) != 0) return 1;
        waitpid(child, NULL, 0);
    }
}
