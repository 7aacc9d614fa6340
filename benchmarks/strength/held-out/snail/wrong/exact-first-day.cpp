// Misses that the snail is done when its first climb ends exactly at the top.
#include <iostream>
using namespace std;

int main() {
    long long h, a, b;
    cin >> h >> a >> b;
    if (a > h)
        cout << 1 << "\n";
    else if (a <= b)
        cout << -1 << "\n";
    else
        cout << (h - b - 1) / (a - b) + 1 << "\n";
}
