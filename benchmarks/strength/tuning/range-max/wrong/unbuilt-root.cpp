// Builds the tree by filling the children of each node, so a root that is a leaf stays empty.
#include <bits/stdc++.h>
using namespace std;

vector<long long> best, added;

void build(int node, int low, int high) {
    if (low == high) return;
    int middle = (low + high) / 2;
    if (low == middle) cin >> best[2 * node];
    else build(2 * node, low, middle);
    if (middle + 1 == high) cin >> best[2 * node + 1];
    else build(2 * node + 1, middle + 1, high);
    best[node] = max(best[2 * node], best[2 * node + 1]);
}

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
    if (r < low || high < l) return LLONG_MIN;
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
    build(1, 1, n);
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
