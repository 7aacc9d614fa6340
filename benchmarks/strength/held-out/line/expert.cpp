// gen ask|drain Q: adds falling values, then only asks, or removes them and asks now and then.
#include <cstdlib>
#include <iostream>
#include <string>
using namespace std;

int main(int, char** argv) {
    bool drain = string(argv[1]) == "drain";
    int q = atoi(argv[2]);
    cout << q << "\n";
    for (int i = 0; i < q / 2; i++)
        cout << "+ " << q - i << "\n";
    for (int i = q / 2; i < q; i++)
        cout << (drain && i % 100 != 0 ? "-" : "?") << "\n";
}
