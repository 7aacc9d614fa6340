// Uses Fermat's test, which Carmichael numbers pass.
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
    return power(base, x - 1, x) == 1;
}

bool is_prime(long long x) {
    if (x == 1) return false;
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
