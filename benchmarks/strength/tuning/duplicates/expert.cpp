// gen same N, or gen multiples N STEP, where STEP is a bucket count of GCC's hash table
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    printf("%d\n", n);
    for (int i = 1; i <= n; i++) {
        long long value = kind == "same" ? 1000000000000000000 : i * atoll(argv[3]);
        printf("%lld%c", value, i < n ? ' ' : '\n');
    }
}
