// The best run that ends here is this number, alone or after the best run before it.
#include <algorithm>
#include <cstdio>
#include <vector>

int main() {
    int n;
    if (std::scanf("%d", &n) != 1) return 1;
    std::vector<long long> a(n);
    for (auto &value : a) {
        if (std::scanf("%lld", &value) != 1) return 1;
    }
    long long best = a[0], here = 0;
    for (long long value : a) {
        here = std::max(here + value, value);
        best = std::max(best, here);
    }
    std::printf("%lld\n", best);
}
