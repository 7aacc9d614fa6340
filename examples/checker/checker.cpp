// Speaks testlib's protocol, so a checker on testlib.h can take its place: checker INPUT OUTPUT ANSWER.
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

enum Verdict { ACCEPTED = 0, WRONG = 1, POINTS = 7 };

int say(Verdict verdict, const std::string &message) {
    std::cerr << message << '\n';
    return verdict;
}

int main(int, char **argv) {
    std::ifstream input(argv[1]), output(argv[2]), answer(argv[3]);
    int n;
    std::string size, expected, extra;
    input >> n;
    answer >> expected;
    if (!(output >> size) || size != expected) return say(WRONG, "wrong answer the smaller side has another size");

    std::vector<std::string> side(n + 1);
    for (int vertex = 1; vertex <= n; vertex++) {
        output >> side[vertex];
        if (side[vertex] != "0" && side[vertex] != "1") return say(WRONG, "wrong answer a side is not 0 or 1");
    }
    if (output >> extra) return say(WRONG, "wrong answer more follows the last side");

    for (int u, v; input >> u >> v;) {
        if (side[u] == side[v]) return say(POINTS, "points 0.5 the size is right, but an edge lies within a side");
    }
    return say(ACCEPTED, "ok");
}
