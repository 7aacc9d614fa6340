// Written by `olympack export reader`, from [input] in package.toml.
// `read_input()` reads a valid input, and `write_input(input)` prints one. Lists count from 0.
#ifndef INPUT_FORMAT_HPP
#define INPUT_FORMAT_HPP
#include <algorithm>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

struct Case {
    long long n{};
    std::string s{};
};

struct Input {
    long long t{};
    std::vector<Case> cases{};
};

namespace input_format {
inline long long quotient(long long a, long long b) { return a / b - (a % b != 0 && (a < 0) != (b < 0)); }
inline long long remainder(long long a, long long b) { return a - b * quotient(a, b); }
inline long long power(long long a, long long b) { return b == 0 ? 1 : a * power(a, b - 1); }

inline std::string word(std::istream &in) {
    std::string text;
    in >> text;
    return text;
}

inline std::string rest_of_line(std::istream &in, bool follows) {
    std::string text;
    if (follows && in.peek() == ' ') in.ignore();
    while (in.peek() != '\n' && in.good()) text += static_cast<char>(in.get());
    return text;
}

#ifdef __SIZEOF_INT128__
inline __int128 wide(std::istream &in) {
    std::string text = word(in);
    if (text[0] == '-') return std::stoll(text);
    return std::stoull(text);
}

inline std::string digits(__int128 value) {
    if (value < 0) return std::to_string(static_cast<long long>(value));
    return std::to_string(static_cast<unsigned long long>(value));
}
#endif

inline std::string decimal(long double value, int decimals) {
    std::ostringstream stream;
    stream << std::fixed << std::setprecision(decimals) << value;
    std::string text = stream.str();
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') text.pop_back();
    return text == "-0" ? "0" : text;
}

struct Line {
    std::ostream &out;
    bool is_started;

    template <class T> void put(const T &value, bool is_apart = true) {
        if (is_started && is_apart) out << ' ';
        out << value;
        is_started = true;
    }

    void end() {
        out << '\n';
        is_started = false;
    }
};
}  // namespace input_format

inline Input read_input(std::istream &in = std::cin) {
    Input input;
    in >> input.t;
    input.cases.resize(input.t);
    for (long long i = 0; i < input.t; i++) {
        in >> input.cases[i].n;
        in >> input.cases[i].s;
    }
    if (!in) throw std::runtime_error("the input does not have the declared format");
    return input;
}

inline void write_input(const Input &input, std::ostream &out = std::cout) {
    input_format::Line line{out, false};
    line.put(input.t);
    line.end();
    for (long long i = 0; i < input.t; i++) {
        line.put(input.cases[i].n);
        line.end();
        line.put(input.cases[i].s);
        line.end();
    }
}
#endif
