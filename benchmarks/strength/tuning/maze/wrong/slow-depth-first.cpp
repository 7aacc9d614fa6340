// Searches depth first and enters a cell again whenever its distance improves.
#include <bits/stdc++.h>
using namespace std;

int rows, columns;
string grid;
vector<int> dist;
const int INF = 1000000000;
const int DY[] = {0, 1, 0, -1};
const int DX[] = {1, 0, -1, 0};

// The cell one step away in direction d, or -1 if it cannot be entered.
int neighbour(int cell, int d) {
    int y = cell / columns + DY[d];
    int x = cell % columns + DX[d];
    if (y < 0 || y >= rows || x < 0 || x >= columns) return -1;
    int to = y * columns + x;
    return grid[to] == '#' ? -1 : to;
}

void explore(int cell) {
    for (int d = 0; d < 4; d++) {
        int to = neighbour(cell, d);
        if (to < 0 || dist[to] <= dist[cell] + 1) continue;
        dist[to] = dist[cell] + 1;
        explore(to);
    }
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    cin >> rows >> columns;
    for (int y = 0; y < rows; y++) {
        string line;
        cin >> line;
        grid += line;
    }
    int start = grid.find('S');
    int target = grid.find('T');
    dist.assign(grid.size(), INF);
    dist[start] = 0;
    explore(start);
    cout << (dist[target] == INF ? -1 : dist[target]) << '\n';
}
