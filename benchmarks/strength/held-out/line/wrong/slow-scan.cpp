// Scans the whole line for each question.
#include <algorithm>
#include <deque>
#include <iostream>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int q;
    cin >> q;
    deque<int> line;
    while (q--) {
        char kind;
        cin >> kind;
        if (kind == '+') {
            int x;
            cin >> x;
            line.push_back(x);
        } else if (kind == '-') {
            if (!line.empty())
                line.pop_front();
        } else {
            if (line.empty())
                cout << "empty\n";
            else
                cout << *max_element(line.begin(), line.end()) << "\n";
        }
    }
}
