// Considers only rectangles that span at least two planks.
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
    h.push_back(0);
    vector<int> rising;
    long long best = 0;
    for (int i = 0; i <= n; i++) {
        while (!rising.empty() && h[rising.back()] >= h[i]) {
            long long height = h[rising.back()];
            rising.pop_back();
            int left = rising.empty() ? -1 : rising.back();
            if (i - left - 1 > 1)
                best = max(best, height * (i - left - 1));
        }
        rising.push_back(i);
    }
    cout << best << "\n";
}
