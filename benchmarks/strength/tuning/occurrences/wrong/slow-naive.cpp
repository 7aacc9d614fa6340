// Compares the pattern letter by letter at each position.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    string s, p;
    cin >> s >> p;
    int n = s.size();
    int m = p.size();
    int answer = 0;
    for (int i = 0; i + m <= n; i++) {
        int k = 0;
        while (k < m && s[i + k] == p[k]) k++;
        if (k == m) answer++;
    }
    cout << answer << '\n';
}
