// Climbs to the common ancestor one edge at a time.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n, q;
    cin >> n >> q;
    vector<vector<pair<int, int>>> edges(n + 1);
    for (int i = 1; i < n; i++) {
        int u, v, w;
        cin >> u >> v >> w;
        edges[u].push_back({v, w});
        edges[v].push_back({u, w});
    }
    vector<int> parent(n + 1), depth(n + 1), order = {1};
    vector<long long> dist(n + 1);
    for (size_t i = 0; i < order.size(); i++) {
        int u = order[i];
        for (auto [v, w] : edges[u]) {
            if (v == parent[u]) continue;
            parent[v] = u;
            depth[v] = depth[u] + 1;
            dist[v] = dist[u] + w;
            order.push_back(v);
        }
    }
    auto ancestor = [&](int a, int b) {
        while (a != b) {
            if (depth[a] > depth[b]) a = parent[a];
            else b = parent[b];
        }
        return a;
    };
    while (q--) {
        int a, b;
        cin >> a >> b;
        cout << dist[a] + dist[b] - 2 * dist[ancestor(a, b)] << '\n';
    }
}
