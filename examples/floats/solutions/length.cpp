#include <cmath>
#include <cstdio>
#include <iostream>

int main() {
    int n;
    double x, y, length = 0;
    std::cin >> n >> x >> y;
    for (double to_x, to_y; std::cin >> to_x >> to_y; x = to_x, y = to_y) length += std::hypot(to_x - x, to_y - y);
    std::printf("%.9f\n", length);
}
