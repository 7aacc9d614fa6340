// With an argument, an interactor that answers 100000 queries; without, the solution that asks them.
#include <stdio.h>

int main(int argc, char **argv) {
    (void)argv;
    for (int turn = 0, heard; turn < 100000; turn++) {
        if (argc > 1 && scanf("%d", &heard) != 1) return 1;
        printf("%d\n", turn), fflush(stdout);
        if (argc == 1 && scanf("%d", &heard) != 1) return 1;
    }
}
