// A built-in comparison, in testlib's protocol: compare INPUT OUTPUT ANSWER.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <string>

// A word or "\n" at a time; empty at the end.
static std::string next_token(FILE *file) {
    std::string token;
    for (int byte; (byte = getc_unlocked(file)) != EOF;) {
        if (IS_EXACT) return std::string(1, static_cast<char>(byte));
        if (byte != ' ' && byte != '\t' && byte != '\n' && byte != '\r' && byte != '\v' && byte != (COUNTS_LINES ? 0 : '\f')) {
            token.push_back(static_cast<char>(IGNORES_CASE && byte >= 'A' && byte <= 'Z' ? byte + 32 : byte));
        } else if (!token.empty()) {
            return std::ungetc(byte, file), token;
        } else if (COUNTS_LINES && byte == '\n') {
            return "\n";
        }
    }
    return token;
}

static bool is_number(const std::string &token, double &value) {
    char *end;
    value = std::strtod(token.c_str(), &end);
    return !token.empty() && token.find_first_not_of("0123456789+-.eE") == std::string::npos && *end == 0 && std::isfinite(value);
}

static bool is_near(const std::string &expected, const std::string &got) {
    double wanted, value;
    if (ABSOLUTE < 0 || !is_number(expected, wanted) || !is_number(got, value)) return false;
    double allowed = std::max(ABSOLUTE, RELATIVE * std::fabs(wanted));
    return std::fabs(value - wanted) <= allowed + std::min(1e-15 * std::max(std::fabs(wanted), allowed), allowed / 1000);
}

int main(int, char **argv) {
    FILE *output = std::fopen(argv[2], "rb"), *answer = std::fopen(argv[3], "rb");
    if (!output || !answer) return 3;
    for (long long count = 1;; count++) {
        std::string expected = next_token(answer), got = next_token(output);
        while (COUNTS_LINES && got.empty() && expected == "\n") expected = next_token(answer);
        while (COUNTS_LINES && expected.empty() && got == "\n") got = next_token(output);
        if (expected != got && !is_near(expected, got)) return std::fprintf(stderr, "the output differs at token %lld\n", count), 1;
        if (expected.empty()) return 0;
    }
}
