// checker INPUT OUTPUT ANSWER
#include "shared/verdict.h"

int main(int, char **argv) {
    long long n, a, b, least;
    if (std::fscanf(std::fopen(argv[1], "r"), "%lld", &n) != 1) return 3;
    if (std::fscanf(std::fopen(argv[3], "r"), "%lld", &least) != 1) return 3;
    std::FILE *output = std::fopen(argv[2], "r");
    char more;
    if (std::fscanf(output, "%lld %lld %c", &a, &b, &more) != 2) reject("expected two numbers");
    if (a < 1 || n % a != 0 || n / a != b) reject("their product is not n");
    if (least > 1 && (a == 1 || b == 1)) reject("n is not a prime");
}
