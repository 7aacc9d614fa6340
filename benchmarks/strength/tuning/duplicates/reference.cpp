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
    int run = 0;
    for (int i = 1; i < n; i++) {
        run = a[i] == a[i - 1] ? run + 1 : 0;
        answer += run;
    }
    cout << answer << '\n';
}
