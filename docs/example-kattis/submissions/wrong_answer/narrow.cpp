#include <algorithm>
#include <iostream>

int main() {
    int n;
    std::cin >> n;
    int best = -1000000000, ending_here = 0;
    while (n--) {
        int a;
        std::cin >> a;
        ending_here = std::max(ending_here + a, a);
        best = std::max(best, ending_here);
    }
    std::cout << best << "\n";
}
