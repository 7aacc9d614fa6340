// Counts a run of equal values when the next one starts, so it drops the last run.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    vector<long long> a(n);
    for (auto& x : a) cin >> x;
    long long answer = 0;
    sort(a.begin(), a.end());
    long long run = 1;
    for (int i = 1; i < n; i++) {
        if (a[i] != a[i - 1]) {
            answer += run * (run - 1) / 2;
            run = 0;
        }
        run++;
    }
    cout << answer << '\n';
}
