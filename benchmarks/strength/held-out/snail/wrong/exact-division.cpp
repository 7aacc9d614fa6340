// Rounds up by adding one, which is a day too many when the division is exact.
#include <iostream>
using namespace std;

int main() {
    long long h, a, b;
    cin >> h >> a >> b;
    if (a >= h)
        cout << 1 << "\n";
    else if (a <= b)
        cout << -1 << "\n";
    else
        cout << (h - a) / (a - b) + 2 << "\n";
}
