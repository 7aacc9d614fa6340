// gen grow|sink|rising N Q
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    int q = atoi(argv[3]);
    int sign = kind == "sink" ? -1 : 1;
    printf("%d %d\n", n, q);
    for (int i = 1; i <= n; i++) {
        printf("%d%c", kind == "rising" ? i : sign * 1000000000, i < n ? ' ' : '\n');
    }
    for (int i = 1; i <= q; i++) {
        if (kind != "rising" && i < q) printf("1 1 %d %d\n", n, sign * 100000);
        else printf("2 %d %d\n", 2 + i % 7, n - i % 5);
    }
}
