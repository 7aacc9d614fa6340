// Rounds up in floating point, which loses digits of a large answer.
#include <cmath>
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
        cout << (long long)ceil((double)(h - a) / (a - b)) + 1 << "\n";
}
