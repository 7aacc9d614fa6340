// gen same|apart N
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    printf("%d\n", n);
    for (int i = 0; i < n; i++) {
        int l = kind == "same" ? 5 : 10 * i;
        printf("%d %d\n", l, l + 3);
    }
}
