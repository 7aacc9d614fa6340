// Divides by all sieved primes up to the square root, which is slow when most numbers are prime.
#include <bits/stdc++.h>
using namespace std;

const int LIMIT = 1000000;
vector<int> primes;

void sieve() {
    vector<bool> composite(LIMIT + 1);
    for (int p = 2; p <= LIMIT; p++) {
        if (composite[p]) continue;
        primes.push_back(p);
        for (int k = 2 * p; k <= LIMIT; k += p) composite[k] = true;
    }
}

bool is_prime(long long x) {
    for (long long p : primes) {
        if (p * p > x) break;
        if (x % p == 0) return false;
    }
    return x > 1;
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    sieve();
    int n;
    cin >> n;
    while (n--) {
        long long x;
        cin >> x;
        cout << (is_prime(x) ? "YES" : "NO") << '\n';
    }
}
