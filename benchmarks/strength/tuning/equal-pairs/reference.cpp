#include <bits/stdc++.h>
using namespace std;

bool solve(vector<int>& a) {
    if (a.size() % 2 == 1) return false;
    sort(a.begin(), a.end());
    for (size_t i = 0; i + 1 < a.size(); i += 2) {
        if (a[i] != a[i + 1]) return false;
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
