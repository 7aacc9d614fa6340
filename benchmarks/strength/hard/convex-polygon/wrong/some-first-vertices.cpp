// Tries at most about 100 first vertices, so it is right on small polygons.
#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    int n;
    std::cin >> n;
    std::vector<long long> x(n), y(n);
    for (int i = 0; i < n; i++) std::cin >> x[i] >> y[i];
    auto area = [&](int a, int b, int c) -> long long {
        return (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
    };
    long long best = 0;
    for (int a = 0; a < n; a += 1 + (n - 1) / 100) {
        for (int b = a + 1, c = a + 2; b + 1 < n; b++) {
            c = std::max(c, b + 1);
            while (c + 1 < n && area(a, b, c + 1) >= area(a, b, c)) c++;
            best = std::max(best, area(a, b, c));
        }
    }
    std::cout << best << "\n";
}
