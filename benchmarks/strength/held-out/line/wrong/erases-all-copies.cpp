// Erases from a multiset by value, which removes every copy.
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
    multiset<int> values;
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
            values.erase(line.front());
            line.pop();
        } else {
            if (values.empty())
                cout << "empty\n";
            else
                cout << *values.rbegin() << "\n";
        }
    }
}
