// Drops equal values from the falling queue, though it removes from that queue by value.
#include <deque>
#include <iostream>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int q;
    cin >> q;
    deque<int> line, falling;
    while (q--) {
        char kind;
        cin >> kind;
        if (kind == '+') {
            int x;
            cin >> x;
            line.push_back(x);
            while (!falling.empty() && falling.back() <= x)
                falling.pop_back();
            falling.push_back(x);
        } else if (kind == '-') {
            if (line.empty())
                continue;
            if (!falling.empty() && falling.front() == line.front())
                falling.pop_front();
            line.pop_front();
        } else {
            if (falling.empty())
                cout << "empty\n";
            else
                cout << falling.front() << "\n";
        }
    }
}
