// length[i] is the longest balanced substring that ends just before position i.
#include <bits/stdc++.h>
using namespace std;

bool matches(char left, char right) {
    return (left == '(' && right == ')') || (left == '[' && right == ']');
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    string s;
    cin >> n >> s;
    vector<int> length(n + 1);
    int best = 0;
    int ways = 0;
    for (int i = 1; i < n; i++) {
        int partner = i - length[i] - 1;
        if (partner < 0 || !matches(s[partner], s[i]))
            continue;
        length[i + 1] = length[i] + 2 + length[partner];
        if (length[i + 1] > best) {
            best = length[i + 1];
            ways = 0;
        }
        if (length[i + 1] == best)
            ways++;
    }
    cout << best << " " << ways << "\n";
}
