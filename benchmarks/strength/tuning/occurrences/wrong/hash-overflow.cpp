// Trusts a polynomial hash modulo 2^64, which collides on Thue-Morse words.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    string s, p;
    cin >> s >> p;
    const unsigned long long BASE = 131;
    unsigned long long wanted = 0, power = 1, window = 0;
    for (char c : p) {
        wanted = wanted * BASE + c;
        power *= BASE;
    }
    int answer = 0;
    for (size_t i = 0; i < s.size(); i++) {
        window = window * BASE + s[i];
        if (i >= p.size()) window -= power * s[i - p.size()];
        if (i + 1 >= p.size() && window == wanted) answer++;
    }
    cout << answer << '\n';
}
