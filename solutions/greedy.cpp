// The reference's rule, on a multiset.
#include <algorithm>
#include <iostream>
#include <numeric>
#include <set>
#include <vector>

int main() {
    std::ios::sync_with_stdio(false);
    int n, m;
    std::cin >> n >> m;
    std::vector<long long> costs(n), starts(n), month(n);
    for (auto &cost : costs) std::cin >> cost;
    for (auto &start : starts) std::cin >> start;

    std::vector<int> dearest_first(n);
    std::iota(dearest_first.begin(), dearest_first.end(), 0);
    std::sort(dearest_first.begin(), dearest_first.end(), [&](int a, int b) { return costs[a] > costs[b]; });

    std::vector<long long> current = starts;
    while (m--) {
        for (auto &reading : month) std::cin >> reading;
        std::sort(month.begin(), month.end());
        std::multiset<long long> free(month.begin(), month.end());
        for (int meter : dearest_first) {
            auto reading = free.lower_bound(current[meter]);
            if (reading == free.end()) {
                std::cout << "NIE\n";
                return 0;
            }
            current[meter] = *reading;
            free.erase(reading);
        }
    }

    long long charge = 0;
    for (int meter = 0; meter < n; meter++) charge += costs[meter] * (current[meter] - starts[meter]);
    std::cout << charge << '\n';
}
