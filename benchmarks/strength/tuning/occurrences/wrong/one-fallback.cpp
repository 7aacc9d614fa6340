// Falls back to a border once after a mismatch, instead of until the letter fits.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    string s, p;
    cin >> s >> p;
    int m = p.size();
    vector<int> border(m + 1);
    for (int i = 1, k = 0; i < m; i++) {
        if (k > 0 && p[i] != p[k]) k = border[k];
        if (p[i] == p[k]) k++;
        border[i + 1] = k;
    }
    int answer = 0;
    int matched = 0;
    for (char c : s) {
        if (matched > 0 && c != p[matched]) matched = border[matched];
        if (c == p[matched]) matched++;
        if (matched == m) {
            answer++;
            matched = border[m];
        }
    }
    cout << answer << '\n';
}
