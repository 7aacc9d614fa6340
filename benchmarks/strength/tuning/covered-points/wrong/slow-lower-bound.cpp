// Calls std::lower_bound on a set of merged pieces, which walks it in linear time.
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
    set<pair<int, int>> pieces; // right end, left end
    for (auto [l, r] : intervals) {
        auto it = lower_bound(pieces.begin(), pieces.end(), make_pair(l, INT_MIN));
        while (it != pieces.end() && it->second <= r) {
            l = min(l, it->second);
            r = max(r, it->first);
            it = pieces.erase(it);
        }
        pieces.insert({r, l});
    }
    for (auto [r, l] : pieces) covered += r - l + 1;
    cout << covered << '\n';
}
