// gen fork|comb N Q
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    int q = atoi(argv[3]);
    printf("%d %d\n", n, q);
    for (int v = 2; v <= n; v++) {
        // A comb's spine is the odd vertices, and each tooth comes before the next spine edge.
        int parent = kind == "comb" && v % 2 == 1 ? v - 2 : v - 1;
        if (kind == "fork" && v == 100) parent = 1; // a short arm and a long one
        printf("%d %d 100000\n", parent, v);
    }
    for (int i = 0; i < q; i++) printf("%d %d\n", 1 + i % 97, n - i % 89);
}
