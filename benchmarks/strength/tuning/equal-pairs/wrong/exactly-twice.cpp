// Wants each value exactly twice, instead of an even number of times.
#include <bits/stdc++.h>
using namespace std;

bool solve(vector<int>& a) {
    map<int, int> seen;
    for (int x : a) seen[x]++;
    for (auto [value, times] : seen) {
        if (times != 2) return false;
    }
    return true;
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int t;
    cin >> t;
    while (t--) {
        int n;
        cin >> n;
        vector<int> a(n);
        for (int& x : a) cin >> x;
        cout << (solve(a) ? "YES" : "NO") << '\n';
    }
}
