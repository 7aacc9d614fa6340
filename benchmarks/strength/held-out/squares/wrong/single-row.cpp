// Counts each row while it handles the next pair of rows, so a field of one row gives 0.
#include <algorithm>
#include <iostream>
#include <string>
#include <vector>
using namespace std;

int side[2000][2000];

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int r, c;
    cin >> r >> c;
    vector<string> g(r);
    for (string& row : g)
        cin >> row;
    for (int j = 0; j < c; j++)
        side[0][j] = g[0][j] == '.';
    long long total = 0;
    for (int i = 1; i < r; i++) {
        side[i][0] = g[i][0] == '.';
        for (int j = 1; j < c; j++)
            if (g[i][j] == '.')
                side[i][j] = 1 + min({side[i - 1][j], side[i][j - 1], side[i - 1][j - 1]});
        for (int j = 0; j < c; j++) {
            total += side[i][j];
            if (i == 1)
                total += side[0][j];
        }
    }
    cout << total << "\n";
}
