// Weighs one coin against one.
#include <cstdio>

int main() {
    int n, coin = 1;
    if (std::scanf("%d", &n) != 1) return 1;
    for (char lighter = '='; coin < n && lighter == '=';) {
        std::printf("? %d 1\n", coin), std::fflush(stdout);
        if (std::scanf(" %c", &lighter) != 1) return 0;
        coin += lighter == 'L' ? 0 : lighter == 'R' ? 1 : 2;
    }
    std::printf("! %d\n", coin);
}
