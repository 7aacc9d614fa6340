// A plank of equal height stops the rectangle on both sides.
#include <algorithm>
#include <iostream>
#include <vector>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    vector<int> h(n);
    for (int& x : h)
        cin >> x;
    vector<int> left(n), right(n);
    for (int i = 0; i < n; i++) {
        left[i] = i - 1;
        while (left[i] >= 0 && h[left[i]] > h[i])
            left[i] = left[left[i]];
    }
    long long best = 0;
    for (int i = n - 1; i >= 0; i--) {
        right[i] = i + 1;
        while (right[i] < n && h[right[i]] > h[i])
            right[i] = right[right[i]];
        best = max(best, 1LL * h[i] * (right[i] - left[i] - 1));
    }
    cout << best << "\n";
}
