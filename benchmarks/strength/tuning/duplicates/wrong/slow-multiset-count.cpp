// Calls multiset::count, which is linear in the number of equal elements.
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
    multiset<long long> seen;
    for (long long x : a) {
        answer += seen.count(x);
        seen.insert(x);
    }
    cout << answer << '\n';
}
