// Keeps edges in a map, so the last of several parallel edges wins instead of the lightest.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n, m;
    cin >> n >> m;
    vector<map<int, int>> edges(n + 1);
    while (m--) {
        int u, v, w;
        cin >> u >> v >> w;
        edges[u][v] = w;
    }
    const long long INF = LLONG_MAX;
    vector<long long> dist(n + 1, INF);
    dist[1] = 0;
    using Entry = pair<long long, int>;
    priority_queue<Entry, vector<Entry>, greater<Entry>> pending;
    pending.push({0, 1});
    while (!pending.empty()) {
        auto [d, u] = pending.top();
        pending.pop();
        if (d > dist[u]) continue;
        for (auto [v, w] : edges[u]) {
            if (dist[u] + w < dist[v]) {
                dist[v] = dist[u] + w;
                pending.push({dist[v], v});
            }
        }
    }
    cout << (dist[n] == INF ? -1 : dist[n]) << '\n';
}
