// Removes the first run whose neighbours are equal, or else the first run. It is right up to n = 6.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

int main() {
    int t, n;
    string s;
    for (cin >> t; t-- && cin >> n >> s;) {
        vector<int> left(n), step(n);
        for (int i = 0; i < n; i++) left[i] = i;
        for (int number = 1;; number++) {
            int size = left.size(), from = -1, to = -1;
            for (int i = 0, j = 0; i < size; i = j) {
                while (j < size && s[left[j]] == s[left[i]]) j++;
                bool joins = i > 0 && j < size && s[left[i - 1]] == s[left[j]];
                if (j - i > 1 && (from < 0 || joins)) from = i, to = j;
                if (j - i > 1 && joins) break;
            }
            if (from < 0) break;
            for (int i = from; i < to; i++) step[left[i]] = number;
            left.erase(left.begin() + from, left.begin() + to);
        }
        cout << (left.empty() ? "YES\n" : "NO\n");
        for (int i = 0; i < n && left.empty(); i++) cout << step[i] << (i + 1 < n ? ' ' : '\n');
    }
}
