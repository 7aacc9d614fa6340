// gen many T, or gen paired N
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    if (kind == "many") {
        printf("%d\n", n);
        for (int i = 1; i <= n; i++) printf("2\n%d %d\n", i, i + i % 2);
    } else {
        printf("1\n%d\n", n);
        for (int i = 0; i < n; i++) printf("%d%c", 1 + i % (n / 2), i + 1 < n ? ' ' : '\n');
    }
}
