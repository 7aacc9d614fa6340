// Calls string::find again after each occurrence, which is quadratic on periodic strings.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    string s, p;
    cin >> s >> p;
    int answer = 0;
    for (size_t at = s.find(p); at != string::npos; at = s.find(p, at + 1)) answer++;
    cout << answer << '\n';
}
