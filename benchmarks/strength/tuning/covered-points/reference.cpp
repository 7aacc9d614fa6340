#include <bits/stdc++.h>
using namespace std;

struct Interval {
    int l, r;
};

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    vector<Interval> intervals(n);
    for (auto& [l, r] : intervals) cin >> l >> r;
    long long covered = 0;
    sort(intervals.begin(), intervals.end(), [](Interval a, Interval b) { return a.l < b.l; });
    int last = INT_MIN;
    for (auto [l, r] : intervals) {
        if (l > last) covered += r - l + 1;
        else if (r > last) covered += r - last;
        last = max(last, r);
    }
    cout << covered << '\n';
}
