#include <cstdio>

int main() {
    int n, factor = 2;
    if (std::scanf("%d", &n) != 1) return 1;
    while (factor * factor <= n && n % factor != 0) factor++;
    if (factor * factor > n) factor = 1;
    std::printf("%d %d\n", factor, n / factor);
}
