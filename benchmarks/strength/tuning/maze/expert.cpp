// gen snake|open N
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    vector<string> grid(n, string(n, '.'));
    if (kind == "snake") {
        for (int y = 1; y + 1 < n; y += 2) {
            grid[y] = string(n, '#');
            grid[y][y % 4 == 1 ? n - 1 : 0] = '.';
        }
    }
    grid[0][0] = 'S';
    grid[n - 1][n - 1] = 'T';
    cout << n << ' ' << n << '\n';
    for (const string& line : grid) cout << line << '\n';
}
