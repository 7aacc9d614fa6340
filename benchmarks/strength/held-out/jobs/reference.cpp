// The longest path, in topological order.
#include <bits/stdc++.h>
using namespace std;

vector<int> after[100001];
long long d[100001];
long long start[100001];
int waiting[100001];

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
        waiting[v]++;
    }
    queue<int> ready;
    for (int i = 1; i <= n; i++)
        if (waiting[i] == 0)
            ready.push(i);
    long long best = 0;
    while (!ready.empty()) {
        int u = ready.front();
        ready.pop();
        best = max(best, start[u] + d[u]);
        for (int v : after[u]) {
            start[v] = max(start[v], start[u] + d[u]);
            waiting[v]--;
            if (waiting[v] == 0)
                ready.push(v);
        }
    }
    cout << best << "\n";
}
