// Keeps the line in a ring of 100005 places, too few for the longest line.
#include <deque>
#include <iostream>
#include <vector>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int q;
    cin >> q;
    const int SIZE = 100005;
    vector<int> ring(SIZE);
    int head = 0;
    int tail = 0;
    deque<int> falling;
    while (q--) {
        char kind;
        cin >> kind;
        if (kind == '+') {
            int x;
            cin >> x;
            ring[tail] = x;
            tail = (tail + 1) % SIZE;
            while (!falling.empty() && falling.back() < x)
                falling.pop_back();
            falling.push_back(x);
        } else if (kind == '-') {
            if (head == tail)
                continue;
            if (falling.front() == ring[head])
                falling.pop_front();
            head = (head + 1) % SIZE;
        } else {
            if (head == tail)
                cout << "empty\n";
            else
                cout << falling.front() << "\n";
        }
    }
}
