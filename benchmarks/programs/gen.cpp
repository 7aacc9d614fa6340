// Prints the LIC test tINDEX; with no argument, lists the tests as pisek asks.
#include <bits/stdc++.h>

int main(int argc, char **argv) {
    if (argc < 2) {
        for (int index = 0; index < COUNT; index++) std::printf("t%d seeded=false\n", index);
        return 0;
    }
    int index = std::atoi(argv[1] + 1), cells = std::min(CELLS, index % 3 == 0 ? 300000 : index % 3 == 1 ? 5000 : 60);
    int m = 1 + index % 5, n = std::max(1, cells / m);
    std::mt19937 random(index);
    std::vector<int> row(n);
    auto print = [&] { for (int i = 0; i < n; i++) std::printf("%d%c", row[i], i + 1 < n ? ' ' : '\n'); };
    std::printf("%d %d\n", n, m);
    for (int &cost : row) cost = 1 + random() % 1000000;
    print();
    std::fill(row.begin(), row.end(), 0);
    for (int month = 0; month <= m; month++) {
        for (int &reading : row) reading += random() % 150000;
        print();
    }
}
