// Writes the lowest bit first, so that the mirror shows the highest first.
#include <iostream>
#include <string>

int main() {
    std::string phase, given;
    std::cin >> phase >> given;
    if (phase == "encode") {
        for (int bit = 0; bit < 30; bit++) std::cout << (std::stoi(given) >> bit & 1 ? 'b' : 'a');
    } else {
        int x = 0;
        for (char letter : given) x = 2 * x + (letter == 'b');
        std::cout << x;
    }
    std::cout << std::endl;
}
