// Returns 0 for a node outside the range, which hides a negative maximum.
#include <bits/stdc++.h>
using namespace std;

vector<long long> best, added;

void add(int node, int low, int high, int l, int r, int x) {
    if (r < low || high < l) return;
    if (l <= low && high <= r) {
        best[node] += x;
        added[node] += x;
        return;
    }
    int middle = (low + high) / 2;
    add(2 * node, low, middle, l, r, x);
    add(2 * node + 1, middle + 1, high, l, r, x);
    best[node] = max(best[2 * node], best[2 * node + 1]) + added[node];
}

long long largest(int node, int low, int high, int l, int r, long long above) {
    if (r < low || high < l) return 0;
    if (l <= low && high <= r) return best[node] + above;
    int middle = (low + high) / 2;
    above += added[node];
    long long left = largest(2 * node, low, middle, l, r, above);
    long long right = largest(2 * node + 1, middle + 1, high, l, r, above);
    return max(left, right);
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n, q;
    cin >> n >> q;
    best.resize(4 * n);
    added.resize(4 * n);
    for (int i = 1; i <= n; i++) {
        int a;
        cin >> a;
        add(1, 1, n, i, i, a);
    }
    while (q--) {
        int type, l, r;
        cin >> type >> l >> r;
        if (type == 1) {
            int x;
            cin >> x;
            add(1, 1, n, l, r, x);
        } else {
            cout << largest(1, 1, n, l, r, 0) << '\n';
        }
    }
}
