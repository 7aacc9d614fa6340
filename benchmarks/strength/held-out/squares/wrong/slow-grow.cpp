// Grows a square from every cell and checks each new border cell by cell.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int r, c;
    cin >> r >> c;
    vector<string> g(r);
    for (string& row : g)
        cin >> row;
    long long total = 0;
    for (int i = 0; i < r; i++) {
        for (int j = 0; j < c; j++) {
            bool clear = true;
            for (int k = 0; clear && i + k < r && j + k < c; k++) {
                for (int t = 0; clear && t <= k; t++)
                    clear = g[i + k][j + t] == '.' && g[i + t][j + k] == '.';
                total += clear;
            }
        }
    }
    cout << total << "\n";
}
