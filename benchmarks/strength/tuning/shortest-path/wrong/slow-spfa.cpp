// Uses SPFA, which is quadratic in the worst case.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n, m;
    cin >> n >> m;
    vector<vector<pair<int, int>>> edges(n + 1);
    while (m--) {
        int u, v, w;
        cin >> u >> v >> w;
        edges[u].push_back({v, w});
    }
    const long long INF = LLONG_MAX;
    vector<long long> dist(n + 1, INF);
    dist[1] = 0;
    vector<bool> queued(n + 1);
    queue<int> pending;
    pending.push(1);
    while (!pending.empty()) {
        int u = pending.front();
        pending.pop();
        queued[u] = false;
        for (auto [v, w] : edges[u]) {
            if (dist[u] + w < dist[v]) {
                dist[v] = dist[u] + w;
                if (!queued[v]) pending.push(v);
                queued[v] = true;
            }
        }
    }
    cout << (dist[n] == INF ? -1 : dist[n]) << '\n';
}
