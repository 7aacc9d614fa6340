// Divides by zero when the snail slips exactly as far as it climbs.
#include <iostream>
using namespace std;

int main() {
    long long h, a, b;
    cin >> h >> a >> b;
    if (a >= h)
        cout << 1 << "\n";
    else if (a < b)
        cout << -1 << "\n";
    else
        cout << (h - a - 1) / (a - b) + 2 << "\n";
}
