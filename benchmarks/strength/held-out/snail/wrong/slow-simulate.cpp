// Simulates day after day.
#include <iostream>
using namespace std;

int main() {
    long long h, a, b;
    cin >> h >> a >> b;
    long long height = 0;
    for (long long day = 1;; day++) {
        height += a;
        if (height >= h) {
            cout << day << "\n";
            break;
        }
        height -= b;
        if (height <= 0) {
            cout << -1 << "\n";
            break;
        }
    }
}
