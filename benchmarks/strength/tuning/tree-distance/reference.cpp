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
    vector<int> weight(n + 1), heavy(n + 1), top(n + 1);
    for (int i = n - 1; i > 0; i--) {
        int v = order[i];
        weight[v]++;
        weight[parent[v]] += weight[v];
        if (weight[v] > weight[heavy[parent[v]]]) heavy[parent[v]] = v;
    }
    for (int v : order) top[v] = heavy[parent[v]] == v ? top[parent[v]] : v;
    auto ancestor = [&](int a, int b) {
        while (top[a] != top[b]) {
            if (depth[top[a]] > depth[top[b]]) a = parent[top[a]];
            else b = parent[top[b]];
        }
        return depth[a] < depth[b] ? a : b;
    };
    while (q--) {
        int a, b;
        cin >> a >> b;
        cout << dist[a] + dist[b] - 2 * dist[ancestor(a, b)] << '\n';
    }
}
