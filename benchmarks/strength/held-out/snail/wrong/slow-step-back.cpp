// Starts from the estimate h / (a - b) and steps back a day at a time, about a / (a - b) times.
#include <iostream>
using namespace std;

int main() {
    long long h, a, b;
    cin >> h >> a >> b;
    if (a >= h) {
        cout << 1 << "\n";
        return 0;
    }
    if (a <= b) {
        cout << -1 << "\n";
        return 0;
    }
    long long gain = a - b;
    long long day = h / gain + 1;
    while (day > 1 && (day - 2) * gain + a >= h)
        day--;
    cout << day << "\n";
}
