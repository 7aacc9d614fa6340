#include <iostream>

int main() {
    long long n, factor = 2;
    std::cin >> n;
    while (factor * factor <= n && n % factor != 0) factor++;
    std::cout << (n % factor == 0 ? factor : n) << '\n';
}
