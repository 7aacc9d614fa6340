// side[i][j] is the largest free square whose lower right corner is that cell.
#include <bits/stdc++.h>
using namespace std;

int side[2001][2001];

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int r, c;
    cin >> r >> c;
    vector<string> g(r);
    for (string& row : g)
        cin >> row;
    long long total = 0;
    for (int i = 1; i <= r; i++) {
        for (int j = 1; j <= c; j++) {
            if (g[i - 1][j - 1] == '.')
                side[i][j] = 1 + min({side[i - 1][j], side[i][j - 1], side[i - 1][j - 1]});
            total += side[i][j];
        }
    }
    cout << total << "\n";
}
