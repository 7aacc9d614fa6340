#include <cstdlib>
#include <iostream>

long long read_between(long long low, long long high) {
    long long value;
    if (!(std::cin >> value) || value < low || value > high) std::exit(43);
    return value;
}

int main() {
    int n = read_between(1, 1000);
    while (n--) read_between(-1000000000, 1000000000);
    return 42;
}
