// The best run that ends here is this number, alone or after the best run before it.
#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    int n;
    std::cin >> n;
    std::vector<long long> a(n);
    for (auto &value : a) std::cin >> value;
    long long best = a[0], here = 0;
    for (long long value : a) {
        here = std::max(here + value, value);
        best = std::max(best, here);
    }
    std::cout << best << std::endl;
}
