// Goes over all pairs until nothing changes, which can take one round for each job.
#include <algorithm>
#include <iostream>
#include <vector>
using namespace std;

long long d[100001];
long long start[100001];

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n, m;
    cin >> n >> m;
    for (int i = 1; i <= n; i++)
        cin >> d[i];
    vector<int> u(m), v(m);
    for (int i = 0; i < m; i++)
        cin >> u[i] >> v[i];
    bool changed = true;
    while (changed) {
        changed = false;
        for (int i = 0; i < m; i++) {
            if (start[v[i]] < start[u[i]] + d[u[i]]) {
                start[v[i]] = start[u[i]] + d[u[i]];
                changed = true;
            }
        }
    }
    long long best = 0;
    for (int i = 1; i <= n; i++)
        best = max(best, start[i] + d[i]);
    cout << best << "\n";
}
