// Wrong: when all numbers are negative, it takes the empty run.
#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    int n;
    std::cin >> n;
    std::vector<long long> a(n);
    for (auto &value : a) std::cin >> value;
    long long best = 0, here = 0;
    for (long long value : a) {
        here = std::max(here + value, value);
        best = std::max(best, here);
    }
    std::cout << best << std::endl;
}
