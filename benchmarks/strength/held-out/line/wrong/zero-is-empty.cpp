// Uses a largest value of 0 to mean that the line is empty.
#include <iostream>
#include <queue>
#include <set>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int q;
    cin >> q;
    queue<int> line;
    multiset<int> values = {0};
    while (q--) {
        char kind;
        cin >> kind;
        if (kind == '+') {
            int x;
            cin >> x;
            line.push(x);
            values.insert(x);
        } else if (kind == '-') {
            if (line.empty())
                continue;
            values.erase(values.find(line.front()));
            line.pop();
        } else {
            if (*values.rbegin() == 0)
                cout << "empty\n";
            else
                cout << *values.rbegin() << "\n";
        }
    }
}
