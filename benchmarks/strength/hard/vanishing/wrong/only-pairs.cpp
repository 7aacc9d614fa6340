// Cancels letters in pairs on a stack, and so misses every run of three.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

int main() {
    int t, n;
    string s;
    for (cin >> t; t-- && cin >> n >> s;) {
        vector<int> open, step(n);
        for (int i = 0, number = 0; i < n; i++) {
            if (open.empty() || s[open.back()] != s[i]) {
                open.push_back(i);
                continue;
            }
            step[i] = step[open.back()] = ++number;
            open.pop_back();
        }
        cout << (open.empty() ? "YES\n" : "NO\n");
        for (int i = 0; i < n && open.empty(); i++) cout << step[i] << (i + 1 < n ? ' ' : '\n');
    }
}
