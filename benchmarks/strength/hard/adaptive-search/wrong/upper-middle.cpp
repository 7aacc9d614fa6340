// Rounds the middle up, which costs a question only where none is to spare.
#include <iostream>

int main() {
    long long low = 1, high;
    std::cin >> high;
    while (low < high) {
        long long middle = high - low > 1 ? (low + high + 1) / 2 : low;
        int is_at_most;
        std::cout << "? " << middle << std::endl;
        if (!(std::cin >> is_at_most)) return 0;
        if (is_at_most) high = middle;
        else low = middle + 1;
    }
    std::cout << "! " << low << std::endl;
}
