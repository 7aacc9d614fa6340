// Walks back over the matched characters after each match, which is quadratic in a balanced stretch.
#include <iostream>
#include <string>
#include <vector>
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
    vector<char> matched(n);
    int best = 0;
    int ways = 0;
    int length = 0;
    for (int i = 1; i < n; i++) {
        int partner = i - length - 1;
        length = 0;
        if (partner < 0 || !matches(s[partner], s[i]))
            continue;
        matched[partner] = true;
        matched[i] = true;
        while (length <= i && matched[i - length])
            length++;
        if (length > best) {
            best = length;
            ways = 0;
        }
        if (length == best)
            ways++;
    }
    cout << best << " " << ways << "\n";
}
