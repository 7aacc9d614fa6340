// Prints COUNT numbers from LEAST to LARGEST.
#include <cstdio>
#include <random>
#include <string>

int main(int argc, char **argv) {
    if (argc != 5) return std::fputs("usage: gen COUNT LEAST LARGEST SEED\n", stderr), 1;
    long long count = std::stoll(argv[1]), least = std::stoll(argv[2]), largest = std::stoll(argv[3]);
    // The engine gives the same numbers everywhere; the standard distributions do not.
    std::mt19937_64 random(std::stoull(argv[4]));
    std::printf("%lld\n", count);
    for (long long i = 1; i <= count; i++) {
        long long value = least + static_cast<long long>(random() % (largest - least + 1));
        std::printf("%lld%c", value, i < count ? ' ' : '\n');
    }
}
