// Tries every order of removing runs.
#include <iostream>
#include <string>
#include <vector>
using namespace std;

string s;
vector<int> step;

bool search(const vector<int> &left, int number) {
    int size = left.size();
    for (int i = 0, j = 0; i < size; i = j) {
        while (j < size && s[left[j]] == s[left[i]]) step[left[j++]] = number;
        if (j - i < 2) continue;
        vector<int> rest = left;
        rest.erase(rest.begin() + i, rest.begin() + j);
        if (search(rest, number + 1)) return true;
    }
    return size == 0;
}

int main() {
    int t, n;
    for (cin >> t; t-- && cin >> n >> s;) {
        vector<int> all(n);
        for (int i = 0; i < n; i++) all[i] = i;
        step.assign(n, 0);
        bool is_found = search(all, 1);
        cout << (is_found ? "YES\n" : "NO\n");
        for (int i = 0; i < n && is_found; i++) cout << step[i] << (i + 1 < n ? ' ' : '\n');
    }
}
