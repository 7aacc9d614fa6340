// Scans the line whenever its largest value leaves, which may be at every removal.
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
    int largest = -1;
    while (q--) {
        char kind;
        cin >> kind;
        if (kind == '+') {
            int x;
            cin >> x;
            line.push_back(x);
            largest = max(largest, x);
        } else if (kind == '-') {
            if (line.empty())
                continue;
            int gone = line.front();
            line.pop_front();
            if (gone == largest)
                largest = line.empty() ? -1 : *max_element(line.begin(), line.end());
        } else {
            if (line.empty())
                cout << "empty\n";
            else
                cout << largest << "\n";
        }
    }
}
