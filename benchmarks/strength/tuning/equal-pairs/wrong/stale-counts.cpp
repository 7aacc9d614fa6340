// Returns on NO before it clears the counts, so they leak into later cases.
#include <bits/stdc++.h>
using namespace std;

int seen[1000001];

bool solve(vector<int>& a) {
    for (int x : a) seen[x]++;
    for (int x : a) {
        if (seen[x] % 2 == 1) return false;
    }
    for (int x : a) seen[x] = 0;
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
