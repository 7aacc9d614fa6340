// Clears the whole table of counts for each case.
#include <bits/stdc++.h>
using namespace std;

int seen[1000001];

bool solve(vector<int>& a) {
    memset(seen, 0, sizeof seen);
    for (int x : a) seen[x]++;
    for (int x : a) {
        if (seen[x] % 2 == 1) return false;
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
