// Scans all merged pieces for each interval, which is quadratic when few intervals overlap.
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
    vector<Interval> pieces;
    for (auto [l, r] : intervals) {
        for (size_t i = 0; i < pieces.size();) {
            if (pieces[i].r < l || r < pieces[i].l) {
                i++;
                continue;
            }
            l = min(l, pieces[i].l);
            r = max(r, pieces[i].r);
            pieces[i] = pieces.back();
            pieces.pop_back();
        }
        pieces.push_back({l, r});
    }
    for (auto [l, r] : pieces) covered += r - l + 1;
    cout << covered << '\n';
}
