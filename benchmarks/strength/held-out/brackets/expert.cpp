// gen nested|pairs|open N, for an even N
#include <cstdlib>
#include <iostream>
#include <string>
using namespace std;

int main(int, char** argv) {
    string kind = argv[1];
    int n = atoi(argv[2]);
    string s(n, '(');
    for (int i = 0; i < n; i++) {
        if (kind == "nested" && i >= n / 2)
            s[i] = ')';
        if (kind == "pairs")
            s[i] = "()[]"[i % 4];
    }
    s[n - 1] = kind == "open" ? ')' : s[n - 1];
    cout << n << "\n" << s << "\n";
}
