// Makes each word one that can vanish, by putting its letters into an empty word in twos and threes.
#include "input.hpp"

int main() {
    Input input = read_input();
    for (Case &own : input.cases) {
        std::string word;
        for (long long done = 0; done < own.n; done = word.size()) {
            int count = own.n - done == 3 || (own.n - done > 4 && own.s[done + 2] % 3 == 0) ? 3 : 2;
            word.insert((own.s[done + 1] * 31 + done) % (done + 1), count, own.s[done]);
        }
        own.s = word;
    }
    write_input(input);
}
