// Calls every number below 4 prime, and so 1 too.
#include <bits/stdc++.h>
using namespace std;

const int BASES[] = {2, 3, 5, 7, 11};

long long multiply(long long a, long long b, long long m) {
    return (unsigned __int128)a * b % m;
}

long long power(long long base, long long exponent, long long m) {
    long long result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1) result = multiply(result, base, m);
        base = multiply(base, base, m);
    }
    return result;
}

bool passes(long long x, int base) {
    int twos = __builtin_ctzll(x - 1);
    long long value = power(base, (x - 1) >> twos, x);
    if (value == 1) return true;
    for (int i = 0; i < twos; i++) {
        if (value == x - 1) return true;
        value = multiply(value, value, x);
    }
    return false;
}

bool is_prime(long long x) {
    if (x < 4) return true;
    for (int base : BASES) {
        if (x % base == 0) return x == base;
    }
    for (int base : BASES) {
        if (!passes(x, base)) return false;
    }
    return true;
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
