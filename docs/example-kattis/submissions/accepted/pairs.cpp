#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    int n;
    std::cin >> n;
    std::vector<long long> prefix(n + 1);
    for (int i = 1; i <= n; i++) {
        std::cin >> prefix[i];
        prefix[i] += prefix[i - 1];
    }
    long long best = prefix[1];
    for (int end = 1; end <= n; end++)
        for (int start = 0; start < end; start++) best = std::max(best, prefix[end] - prefix[start]);
    std::cout << best << "\n";
}
