// Halves the range.
#include <iostream>

int main() {
    long long low = 1, high;
    std::cin >> high;
    while (low < high) {
        long long middle = (low + high) / 2;
        int is_at_most;
        std::cout << "? " << middle << std::endl;
        if (!(std::cin >> is_at_most)) return 0;
        if (is_at_most) high = middle;
        else low = middle + 1;
    }
    std::cout << "! " << low << std::endl;
}
