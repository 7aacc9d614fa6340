// gen free|hole ROWS COLUMNS: no blocked cell, or one in the middle.
#include <cstdlib>
#include <iostream>
#include <string>
#include <vector>
using namespace std;

int main(int, char** argv) {
    int r = atoi(argv[2]);
    int c = atoi(argv[3]);
    vector<string> g(r, string(c, '.'));
    if (string(argv[1]) == "hole")
        g[r / 2][c / 2] = '#';
    cout << r << " " << c << "\n";
    for (const string& row : g)
        cout << row << "\n";
}
