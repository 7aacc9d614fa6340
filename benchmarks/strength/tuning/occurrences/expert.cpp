// gen same|thue-morse N
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    string s(n, 'a');
    string p(n / 2, 'a');
    if (kind == "thue-morse") {
        for (int i = 0; i < n; i++) s[i] += __builtin_parity(i);
        p = s.substr(0, 2048);
    }
    cout << s << '\n' << p << '\n';
}
