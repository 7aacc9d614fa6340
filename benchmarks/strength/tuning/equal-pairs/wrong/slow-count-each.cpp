// Counts each value by a scan, which is quadratic unless an odd count comes early.
#include <bits/stdc++.h>
using namespace std;

bool solve(vector<int>& a) {
    for (int x : a) {
        if (count(a.begin(), a.end(), x) % 2 == 1) return false;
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
