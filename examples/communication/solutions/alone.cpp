// Wrong: ignores the message.
#include <iostream>

int main() {
    int number, message;
    std::cin >> number >> message;
    std::cout << number % 10 << std::endl;
}
