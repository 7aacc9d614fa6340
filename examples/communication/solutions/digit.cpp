// Both copies do the same: copy 0 gets the message 0.
#include <iostream>

int main() {
    int number, message;
    std::cin >> number >> message;
    std::cout << (number + message) % 10 << std::endl;
}
