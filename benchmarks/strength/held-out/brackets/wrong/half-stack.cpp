// Sizes the stack for n / 2 open brackets, as if the whole word were balanced.
#include <iostream>
#include <string>
using namespace std;

bool matches(char left, char right) {
    return (left == '(' && right == ')') || (left == '[' && right == ']');
}

int unmatched[250005];

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    string s;
    cin >> n >> s;
    int top = 0;
    unmatched[0] = -1;
    int best = 0;
    int ways = 0;
    for (int i = 0; i < n; i++) {
        if (top > 0 && matches(s[unmatched[top]], s[i])) {
            top--;
            int length = i - unmatched[top];
            if (length > best) {
                best = length;
                ways = 0;
            }
            if (length == best)
                ways++;
        } else if (s[i] == '(' || s[i] == '[') {
            top++;
            unmatched[top] = i;
        } else {
            top = 0;
            unmatched[0] = i;
        }
    }
    cout << best << " " << ways << "\n";
}
