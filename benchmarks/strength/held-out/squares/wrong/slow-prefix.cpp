// Tests the squares one by one with prefix sums, which is cubic on an open field.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

int sum[2001][2001];

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int r, c;
    cin >> r >> c;
    vector<string> g(r);
    for (string& row : g)
        cin >> row;
    for (int i = 0; i < r; i++)
        for (int j = 0; j < c; j++)
            sum[i + 1][j + 1] = sum[i][j + 1] + sum[i + 1][j] - sum[i][j] + (g[i][j] == '#');
    long long total = 0;
    for (int i = 0; i < r; i++) {
        for (int j = 0; j < c; j++) {
            for (int k = 1; i + k <= r && j + k <= c; k++) {
                if (sum[i + k][j + k] - sum[i][j + k] - sum[i + k][j] + sum[i][j] > 0)
                    break;
                total++;
            }
        }
    }
    cout << total << "\n";
}
