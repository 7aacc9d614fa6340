// gen equal|rising N H
#include <cstdlib>
#include <iostream>
#include <string>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    long long top = atoi(argv[3]);
    cout << n << "\n";
    for (int i = 0; i < n; i++)
        cout << (kind == "equal" ? top : 1 + i * top / n) << (i + 1 < n ? " " : "\n");
}
