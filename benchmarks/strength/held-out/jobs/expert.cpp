// gen chain|ladder N DURATION: each job precedes the next one or two; the last pairs come first.
#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <string>
using namespace std;

int main(int, char** argv) {
    int reach = string(argv[1]) == "chain" ? 1 : 2;
    int n = atoi(argv[2]);
    cout << n << " " << (reach == 1 ? n - 1 : 2 * n - 3) << "\n";
    for (int i = 1; i <= n; i++)
        cout << argv[3] << (i < n ? " " : "\n");
    for (int u = n - 1; u >= 1; u--)
        for (int v = u + 1; v <= min(n, u + reach); v++)
            cout << u << " " << v << "\n";
}
