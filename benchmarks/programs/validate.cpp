// Reads a LIC test with scanf and checks its bounds. A valid one gives the exit code VALID.
#include <bits/stdc++.h>

int main() {
    long long n, m, value;
    if (std::scanf("%lld %lld", &n, &m) != 2 || n < 1 || m < 1) return 43;
    for (long long i = 0; i < n * (m + 2); i++) {
        if (std::scanf("%lld", &value) != 1 || value < (i < n) || value > 1000000) return 43;
    }
    return VALID;
}
