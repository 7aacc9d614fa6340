// Tries every divisor up to the square root.
#include <bits/stdc++.h>
using namespace std;

bool is_prime(long long x) {
    for (long long d = 2; d * d <= x; d++) {
        if (x % d == 0) return false;
    }
    return x > 1;
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    while (n--) {
        long long x;
        cin >> x;
        cout << (is_prime(x) ? "YES" : "NO") << '\n';
    }
}
