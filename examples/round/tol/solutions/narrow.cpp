// Its sum has only 32 bits.
#include <cstdio>

int main() {
    unsigned n, toll, sum = 0, dearest = 0;
    if (std::scanf("%u", &n) != 1) return 1;
    while (n-- && std::scanf("%u", &toll) == 1) {
        sum += toll;
        if (toll > dearest) dearest = toll;
    }
    std::printf("%u\n", sum - dearest);
}
