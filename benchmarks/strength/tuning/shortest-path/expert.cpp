// gen path|shortcuts|hub N
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    vector<array<int, 3>> edges;
    if (kind == "path") {
        for (int i = 1; i < n; i++) edges.push_back({i, i + 1, 1000000});
    } else if (kind == "shortcuts") {
        // A cheap chain, and dearer edges from the source that list its vertices backwards.
        for (int i = n; i > 1; i--) edges.push_back({1, i, 3 * i});
        for (int i = 2; i < n; i++) edges.push_back({i, i + 1, 1});
    } else {
        // Each of n / 2 vertices improves the distance of a hub with n edges.
        int hub = n / 2 + 1;
        for (int i = 2; i < hub; i++) {
            edges.push_back({1, i, i});
            edges.push_back({i, hub, 2 * (hub - i)});
        }
        for (int i = 0; i < n; i++) edges.push_back({hub, hub + 1 + i % (n - hub), 1000000});
    }
    printf("%d %zu\n", n, edges.size());
    for (auto [u, v, w] : edges) printf("%d %d %d\n", u, v, w);
}
