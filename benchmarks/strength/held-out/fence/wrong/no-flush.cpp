// Never measures the planks that are still on the stack at the end.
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
    vector<int> rising;
    long long best = 0;
    for (int i = 0; i < n; i++) {
        while (!rising.empty() && h[rising.back()] >= h[i]) {
            long long height = h[rising.back()];
            rising.pop_back();
            int left = rising.empty() ? -1 : rising.back();
            best = max(best, height * (i - left - 1));
        }
        rising.push_back(i);
    }
    cout << best << "\n";
}
