// Follows every path, since it remembers no results.
#include <algorithm>
#include <iostream>
#include <vector>
using namespace std;

vector<int> after[100001];
long long d[100001];

long long longest(int u) {
    long long rest = 0;
    for (int v : after[u])
        rest = max(rest, longest(v));
    return d[u] + rest;
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n, m;
    cin >> n >> m;
    for (int i = 1; i <= n; i++)
        cin >> d[i];
    for (int i = 0; i < m; i++) {
        int u, v;
        cin >> u >> v;
        after[u].push_back(v);
    }
    long long best = 0;
    for (int i = 1; i <= n; i++)
        best = max(best, longest(i));
    cout << best << "\n";
}
