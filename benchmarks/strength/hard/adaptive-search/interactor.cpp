// Speaks testlib's protocol: interactor INPUT OUTPUT; exit code 0 accepts, and 1 rejects.
#include <fstream>
#include <iostream>
#include <string>

int queries = 0;

int verdict(int code, const char *reason) {
    std::cerr << reason << " queries=" << queries << '\n';
    return code;
}

int main(int, char **argv) {
    long long n, lean, x;
    std::ifstream(argv[1]) >> n >> lean;
    int most = 0;
    while (1LL << most < n) most++;
    long long low = 1, high = n;
    std::cout << n << std::endl;
    for (std::string kind; std::cin >> kind >> x;) {
        if (kind == "!") return low == x && high == x ? verdict(0, "ok") : verdict(1, "that need not be the number");
        if (kind != "?" || x < 1 || x > n) return verdict(1, "that is no question");
        if (++queries > most) return verdict(1, "too many questions");
        bool is_at_most = x >= high || (x >= low && (x - low + 1) * lean >= (high - x) * (100 - lean));
        if (is_at_most && x < high) high = x;
        if (!is_at_most && x >= low) low = x + 1;
        std::cout << is_at_most << std::endl;
    }
    return verdict(1, "no answer was given");
}
