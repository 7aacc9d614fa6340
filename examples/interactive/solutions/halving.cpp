#include <iostream>

int main() {
    long long low = 1, high;
    std::cin >> high;
    while (low < high) {
        long long guess = (low + high) / 2;
        char reply;
        std::cout << "? " << guess << std::endl;
        if (!(std::cin >> reply)) return 0;
        if (reply == '>') low = guess + 1;
        else high = guess;
    }
    std::cout << "! " << low << std::endl;
}
