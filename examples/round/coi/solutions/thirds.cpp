#include <cstdio>

int main() {
    int count, first = 1;
    if (std::scanf("%d", &count) != 1) return 1;
    while (count > 1) {
        int size = (count + 2) / 3;
        char lighter;
        std::printf("? %d %d\n", first, size), std::fflush(stdout);
        if (std::scanf(" %c", &lighter) != 1) return 0;
        first += lighter == 'L' ? 0 : lighter == 'R' ? size : 2 * size;
        count = lighter == '=' ? count - 2 * size : size;
    }
    std::printf("! %d\n", first);
}
