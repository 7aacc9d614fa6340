// A built-in comparison, in testlib's protocol: compare INPUT OUTPUT ANSWER.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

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

// A number's size, exactly: its digits from the place of 10^-PLACES up.
using Digits = std::vector<int>;
const long PLACES = 400;

static Digits digits_of(const std::string &number) {
    size_t end = std::min(number.find_first_of("eE"), number.size()), point = std::min(number.find('.'), end);
    long exponent = end < number.size() ? std::strtol(number.c_str() + end + 1, nullptr, 10) : 0;
    Digits digits(2 * PLACES);
    long place = PLACES + std::max(-4 * PLACES, std::min(exponent, 4 * PLACES)) - static_cast<long>(end - std::min(point + 1, end));
    for (size_t at = end; at-- > 0;) {
        if (number[at] < '0' || number[at] > '9') continue;
        if (place >= 0 && place < 2 * PLACES) digits[static_cast<size_t>(place)] = number[at] - '0';
        place++;
    }
    return digits;
}

static bool is_less(const Digits &first, const Digits &second) {
    return std::lexicographical_compare(first.rbegin(), first.rend(), second.rbegin(), second.rend());
}

// Adds `factor` times `more`, moved up by `shift` places. The sum must not be negative.
static void add(Digits &sum, const Digits &more, int factor, long shift) {
    int carry = 0;
    for (long place = 0; place < 2 * PLACES; place++) {
        long from = place - shift;
        int &digit = sum[static_cast<size_t>(place)];
        int value = digit + carry + (from >= 0 && from < 2 * PLACES ? factor * more[static_cast<size_t>(from)] : 0);
        digit = (value % 10 + 10) % 10, carry = (value - digit) / 10;
    }
}

static bool is_exactly_near(const std::string &expected, const std::string &got) {
    Digits wanted = digits_of(expected), value = digits_of(got), relative = digits_of(RELATIVE), allowed(2 * PLACES);
    Digits error = std::max(wanted, value, is_less);
    add(error, is_less(wanted, value) ? wanted : value, (expected[0] == '-') == (got[0] == '-') ? -1 : 1, 0);
    for (long place = 0; place < 2 * PLACES; place++) {
        if (int digit = relative[static_cast<size_t>(place)]) add(allowed, wanted, digit, place - PLACES);
    }
    return !is_less(allowed, error) || !is_less(digits_of(ABSOLUTE), error);
}

// Doubles decide where their rounding cannot matter.
static bool is_near(const std::string &expected, const std::string &got) {
    static const double absolute = std::atof(ABSOLUTE), relative = std::atof(RELATIVE);
    double wanted, value;
    if (absolute < 0 || std::max(expected.size(), got.size()) >= 4096) return false;
    if (!is_number(expected, wanted) || !is_number(got, value)) return false;
    double allowed = std::max(absolute, relative * std::fabs(wanted)), error = std::fabs(value - wanted);
    bool is_clear = std::fabs(error - allowed) > 1e-15 * (std::fabs(wanted) + std::fabs(value) + allowed);
    return is_clear ? error < allowed : is_exactly_near(expected, got);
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
