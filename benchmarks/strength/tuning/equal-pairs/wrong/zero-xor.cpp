// Takes an even length and a xor of zero as proof that the numbers pair up.
#include <bits/stdc++.h>
using namespace std;

bool solve(vector<int>& a) {
    int total = 0;
    for (int x : a) total ^= x;
    return a.size() % 2 == 0 && total == 0;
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
