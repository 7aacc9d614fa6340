#include <cstdio>

int main() {
    long long n, toll, sum = 0, dearest = 0;
    if (std::scanf("%lld", &n) != 1) return 1;
    while (n-- && std::scanf("%lld", &toll) == 1) {
        sum += toll;
        if (toll > dearest) dearest = toll;
    }
    std::printf("%lld\n", sum - dearest);
}
