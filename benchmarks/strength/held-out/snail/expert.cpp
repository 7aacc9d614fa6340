// gen creep H A: the snail gains 1 in a day and a night.
#include <iostream>
#include <string>
using namespace std;

int main(int, char** argv) {
    long long a = stoll(string(argv[3]));
    cout << argv[2] << " " << a << " " << a - 1 << "\n";
}
