// Its last loop stops below min(r, c), so it skips the corners of squares that span the field.
#include <algorithm>
#include <iostream>
#include <string>
#include <vector>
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
    vector<long long> corners(min(r, c) + 1);
    for (int i = 1; i <= r; i++) {
        for (int j = 1; j <= c; j++) {
            if (g[i - 1][j - 1] == '.')
                side[i][j] = 1 + min({side[i - 1][j], side[i][j - 1], side[i - 1][j - 1]});
            corners[side[i][j]]++;
        }
    }
    long long total = 0;
    for (int k = 1; k < min(r, c); k++)
        total += corners[k] * k;
    cout << total << "\n";
}
