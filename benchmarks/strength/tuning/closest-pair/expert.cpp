// gen columns N: two tall columns, with the closest pair across them
#include <bits/stdc++.h>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    printf("%d\n", n);
    for (int i = 0; i < n; i++) printf("%d %d\n", i % 2, i / 2 * 1000 + i % 2);
}
