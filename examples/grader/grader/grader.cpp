#include <stdio.h>

#include "inversions.h"

int main() {
    static int a[1000];
    int n;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 0; i < n; i++) {
        if (scanf("%d", &a[i]) != 1) return 1;
    }
    printf("%lld\n", inversions(n, a));
}
