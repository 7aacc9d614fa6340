// Scans from every start until a mismatch, which is quadratic when mismatches are rare.
#include <iostream>
#include <string>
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
    int best = 0;
    int ways = 0;
    for (int from = 0; from < n; from++) {
        string open;
        for (int i = from; i < n; i++) {
            if (s[i] == '(' || s[i] == '[')
                open.push_back(s[i]);
            else if (!open.empty() && matches(open.back(), s[i]))
                open.pop_back();
            else
                break;
            if (!open.empty())
                continue;
            if (i - from + 1 > best) {
                best = i - from + 1;
                ways = 0;
            }
            if (i - from + 1 == best)
                ways++;
        }
    }
    cout << best << " " << ways << "\n";
}
