// Walks left and right from every plank, which is quadratic when the walks are long.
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
    long long best = 0;
    for (int i = 0; i < n; i++) {
        int left = i;
        int right = i;
        while (left > 0 && h[left - 1] >= h[i])
            left--;
        while (right + 1 < n && h[right + 1] >= h[i])
            right++;
        best = max(best, 1LL * h[i] * (right - left + 1));
    }
    cout << best << "\n";
}
