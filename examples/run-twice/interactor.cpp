// Speaks testlib's protocol: interactor INPUT OUTPUT ANSWER; exit code 0 accepts, 1 rejects.
#include <fstream>
#include <iostream>
#include <string>

int wrong(const std::string &reason) {
    std::cerr << "wrong answer " << reason << '\n';
    return 1;
}

int main(int, char **argv) {
    std::string phase, x, word, reply;
    std::ifstream(argv[1]) >> phase >> x >> word;
    std::cout << phase << ' ' << (phase == "encode" ? x : word) << std::endl;
    if (!(std::cin >> reply)) return wrong("nothing was printed");
    if (phase == "decode") return reply == x ? 0 : wrong("that is not the number");
    if (reply.size() > 30 || reply.find_first_not_of("ab") != std::string::npos) return wrong("that is not a valid word");
    std::ofstream(argv[2]) << "decode " << x << ' ' << std::string(reply.rbegin(), reply.rend()) << '\n';
}
