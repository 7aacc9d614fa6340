#include <algorithm>
#include <iostream>

int main() {
    int n;
    std::cin >> n;
    long long best = -1000000000, ending_here = 0;
    while (n--) {
        long long a;
        std::cin >> a;
        ending_here = std::max(ending_here + a, a);
        best = std::max(best, ending_here);
    }
    std::cout << best << "\n";
}
