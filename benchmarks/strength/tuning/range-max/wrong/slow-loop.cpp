// Walks over the whole range for each query.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n, q;
    cin >> n >> q;
    vector<long long> a(n + 1);
    for (int i = 1; i <= n; i++) cin >> a[i];
    while (q--) {
        int type, l, r;
        cin >> type >> l >> r;
        if (type == 1) {
            int x;
            cin >> x;
            for (int i = l; i <= r; i++) a[i] += x;
        } else {
            cout << *max_element(a.begin() + l, a.begin() + r + 1) << '\n';
        }
    }
}
