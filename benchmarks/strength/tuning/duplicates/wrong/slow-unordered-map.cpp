// Counts in an unordered_map, where multiples of the bucket count all collide.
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
    unordered_map<long long, int> seen;
    for (long long x : a) answer += seen[x]++;
    cout << answer << '\n';
}
