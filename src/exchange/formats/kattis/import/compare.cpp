// Compares an output with the answer by the flags of Kattis's default validator: case_sensitive,
// space_change_sensitive, float_tolerance E, float_absolute_tolerance E and float_relative_tolerance E.
#include <cctype>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

// The next run of white space, or else of other bytes.
static std::string next(FILE *file, bool spaces) {
    std::string run;
    for (int byte; (byte = getc_unlocked(file)) != EOF; run.push_back(static_cast<char>(byte))) {
        if ((std::isspace(byte) != 0) != spaces) {
            std::ungetc(byte, file);
            break;
        }
    }
    return run;
}

static bool is_number(const std::string &word, double &value) {
    char *end;
    value = std::strtod(word.c_str(), &end);
    return !word.empty() && end == word.c_str() + word.size() && std::isfinite(value);
}

static std::string lower(std::string word) {
    for (char &letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return word;
}

int main(int argc, char **argv) {
    bool counts_case = false, counts_spaces = false;
    double absolute = -1, relative = -1;
    for (int index = 4; index < argc; index++) {
        std::string flag = argv[index];
        if (flag == "case_sensitive") counts_case = true;
        else if (flag == "space_change_sensitive") counts_spaces = true;
        else if (flag == "float_absolute_tolerance" && index + 1 < argc) absolute = std::atof(argv[++index]);
        else if (flag == "float_relative_tolerance" && index + 1 < argc) relative = std::atof(argv[++index]);
        else if (flag == "float_tolerance" && index + 1 < argc) absolute = relative = std::atof(argv[++index]);
        else return std::fprintf(stderr, "unknown flag %s\n", flag.c_str()), 1;
    }
    FILE *answer = std::fopen(argv[2], "rb");
    if (!answer) return 1;
    for (long long count = 1;; count++) {
        if (next(answer, true) != next(stdin, true) && counts_spaces) {
            return std::fprintf(stderr, "the white space differs before token %lld\n", count), 43;
        }
        std::string expected = next(answer, false), got = next(stdin, false);
        double wanted, value;
        bool is_same = counts_case ? expected == got : lower(expected) == lower(got);
        if ((absolute >= 0 || relative >= 0) && is_number(expected, wanted)) {
            is_same = is_number(got, value) && (std::fabs(value - wanted) <= absolute || (relative >= 0 && std::fabs(value - wanted) <= relative * std::fabs(wanted)));
        }
        if (!is_same) return std::fprintf(stderr, "the output differs at token %lld\n", count), 43;
        if (expected.empty()) return 42;
    }
}
