// Speaks testlib's protocol: checker INPUT OUTPUT ANSWER; exit code 0 accepts, 1 rejects, and 3 blames the answer.
#include <algorithm>
#include <fstream>

#include "input.hpp"

bool is_right(const std::string &word, const std::vector<int> &step) {
    int n = word.size();
    for (int first = 0; first < n; first++) {
        if (std::find(step.begin(), step.end(), step[first]) - step.begin() != first) continue;
        int last = n - 1;
        while (step[last] != step[first]) last--;
        if (last == first) return false;
        for (int i = first; i <= last; i++)
            if (step[i] > step[first] || (step[i] == step[first] && word[i] != word[first])) return false;
    }
    return true;
}

int verdict(int code, const char *reason) {
    std::cerr << reason << '\n';
    return code;
}

int main(int, char **argv) {
    std::ifstream in(argv[1]), output(argv[2]), answer(argv[3]);
    std::string got, wanted, rest;
    for (const Case &own : read_input(in).cases) {
        if (answer >> wanted && wanted == "YES") std::getline(answer >> std::ws, rest);
        if (!(output >> got) || (got != "YES" && got != "NO")) return verdict(1, "expected YES or NO");
        if (got == "NO" && wanted == "YES") return verdict(1, "the word can vanish");
        if (got == "NO") continue;
        std::vector<int> step(own.n);
        for (int &number : step)
            if (!(output >> number) || number < 1 || number > own.n) return verdict(1, "expected a step");
        if (!is_right(own.s, step)) return verdict(1, "these steps are not allowed");
        if (wanted == "NO") return verdict(3, "the answer misses a way");
    }
    return output >> rest ? verdict(1, "too much output") : 0;
}
