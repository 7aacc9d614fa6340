// Speaks testlib's protocol: interactor INPUT OUTPUT ANSWER [MOST_QUESTIONS]; exit code 0 accepts, 1 rejects.
#include <fstream>
#include <iostream>
#include <string>

int wrong(const std::string &reason) {
    std::cerr << "wrong answer " << reason << '\n';
    return 1;
}

int main(int argc, char **argv) {
    long long n, hidden, x;
    std::ifstream(argv[1]) >> n >> hidden;
    int questions_left = argc > 4 ? std::stoi(argv[4]) : 1000;
    std::cout << n << std::endl;
    for (std::string kind; std::cin >> kind >> x;) {
        if (kind == "!") return x == hidden ? 0 : wrong("that is not the number");
        if (kind != "?") return wrong("expected ? or !");
        if (questions_left-- == 0) return wrong("too many questions");
        std::cout << (hidden < x ? '<' : hidden > x ? '>' : '=') << std::endl;
    }
    return wrong("no answer was given");
}
