// gen largest N: the largest prime below 1e12, N times
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    printf("%d\n", n);
    for (int i = 1; i <= n; i++) printf("999999999989%c", i < n ? ' ' : '\n');
}
