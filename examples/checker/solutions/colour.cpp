// A vertex's side is the parity of its depth.
#include <algorithm>
#include <iostream>
#include <vector>

int main() {
    int n;
    std::cin >> n;
    std::vector<std::vector<int>> neighbours(n + 1);
    for (int u, v; std::cin >> u >> v;) neighbours[u].push_back(v), neighbours[v].push_back(u);

    std::vector<int> side(n + 1, -1), queue{1};
    side[1] = 0;
    for (size_t next = 0; next < queue.size(); next++) {
        for (int other : neighbours[queue[next]]) {
            if (side[other] < 0) side[other] = 1 - side[queue[next]], queue.push_back(other);
        }
    }
    int ones = std::count(side.begin(), side.end(), 1);
    std::cout << std::min(ones, n - ones) << '\n';
    for (int vertex = 1; vertex <= n; vertex++) std::cout << side[vertex] << (vertex < n ? ' ' : '\n');
}
