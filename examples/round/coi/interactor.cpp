// interactor INPUT OUTPUT ANSWER MOST_WEIGHINGS
#include "shared/verdict.h"

int main(int, char **argv) {
    int n, light, first, size, weighings = 0;
    if (std::fscanf(std::fopen(argv[1], "r"), "%d %d", &n, &light) != 2) return 3;
    std::printf("%d\n", n), std::fflush(stdout);
    for (char kind; std::scanf(" %c %d", &kind, &first) == 2;) {
        if (kind == '!') {
            if (first != light) reject("that is not the light coin");
            std::fprintf(stderr, "ok weighings=%d\n", weighings); // `check` shows such counts
            return 0;
        }
        if (kind != '?' || std::scanf("%d", &size) != 1) break;
        if (first < 1 || size < 1 || first + 2LL * size - 1 > n) reject("there are no such coins");
        if (++weighings > std::atoi(argv[4])) reject("too many weighings");
        bool is_weighed = first <= light && light < first + 2 * size;
        std::printf("%c\n", !is_weighed ? '=' : light < first + size ? 'L' : 'R'), std::fflush(stdout);
    }
    reject("expected a weighing or an answer");
}
