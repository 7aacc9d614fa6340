// Splits at all the lowest planks, found by a scan, which is quadratic when the splits are uneven.
#include <algorithm>
#include <iostream>
#include <vector>
using namespace std;

long long solve(const vector<int>& h, int from, int to) {
    if (from >= to)
        return 0;
    int lowest = *min_element(h.begin() + from, h.begin() + to);
    long long best = 1LL * lowest * (to - from);
    int start = from;
    for (int i = from; i <= to; i++) {
        if (i == to || h[i] == lowest) {
            best = max(best, solve(h, start, i));
            start = i + 1;
        }
    }
    return best;
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    vector<int> h(n);
    for (int& x : h)
        cin >> x;
    cout << solve(h, 0, n) << "\n";
}
