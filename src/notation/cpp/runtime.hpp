// Reads an input strictly and holds it to a declaration. All arithmetic is exact.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <string>
#include <vector>

// Nested expressions reuse their names, and sinol-make treats that warning as an error.
#pragma GCC diagnostic ignored "-Wshadow"

namespace declared {
using V = __int128;
using Row = std::vector<V>;
// The value of what a line does not have; nothing is asked of it.
const V ABSENT = static_cast<V>(static_cast<unsigned __int128>(1) << 127);
// The value of an operand that failed, for as long as another may turn out to be absent.
const V FAILED = ABSENT + 1;
inline V wide(long long high, unsigned long long low) { return static_cast<V>(static_cast<unsigned __int128>(high) << 64 | low); }

inline std::string text, rule = "the format";
inline size_t at = 0;
inline bool line_start = true, is_loose = false;
inline int rejection = 1, attempts = 0;
inline V base, first_word, counter[100]; // As deep as a constraint may be.
// A word's value is `first_word` plus its index in `words`, the same for equal words.
inline std::vector<std::string> words;
inline std::map<std::string, int> word_ids;
inline std::vector<Row> column;
inline std::vector<std::vector<size_t>> ends;
inline std::vector<size_t> cursor, parent;

struct Failure {};
[[noreturn]] inline void reject() {
    if (attempts > 0) throw Failure();
    std::printf("the input breaks %s (read up to line %zu)\n", rule.c_str(), 1 + static_cast<size_t>(std::count(text.begin(), text.begin() + at, '\n')));
    std::exit(rejection);
}
inline void expect(bool holds) { if (!holds) reject(); }
template <class F> V attempt(F act) {
    V value = FAILED;
    attempts++;
    try { value = act(); } catch (const Failure &) {}
    return attempts--, value;
}
// Whether some operand is absent. Only if none is does a failed one count.
template <class... Operands> bool any_absent(Operands... all) { return ((all == ABSENT) || ...) || (expect(((all != FAILED) && ...)), false); }
inline V intern(const std::string &word) {
    if (word_ids.emplace(word, static_cast<int>(words.size())).second) words.push_back(word);
    return first_word + word_ids[word];
}
inline const std::string &word(V id) { return words[static_cast<size_t>(id - first_word)]; }

inline int peek(size_t ahead = 0) { return at + ahead < text.size() ? static_cast<unsigned char>(text[at + ahead]) : -1; }
inline bool is_end(int byte) { return byte < 0 || byte == ' ' || byte == '\n'; }
inline void take(char byte) { expect(peek() == byte), at++; }
inline void separate() { if (!line_start) take(' '); line_start = false; }
inline void end_line() { if (!is_loose || !line_start) take('\n'); line_start = true; }
// For loose whitespace: leaves single spaces, and no empty line. An empty row then takes no line.
inline void drop_loose_whitespace() {
    std::string tidy;
    bool has_gap = false;
    for (char byte : text.substr(text.compare(0, 3, "\xef\xbb\xbf") == 0 ? 3 : 0) + '\n') {
        bool is_blank = byte == ' ' || byte == '\t' || byte == '\r', is_begun = !tidy.empty() && tidy.back() != '\n';
        if (!is_blank && byte != '\n' && has_gap && is_begun) tidy.push_back(' ');
        if (!is_blank && (byte != '\n' || is_begun)) tidy.push_back(byte);
        has_gap = is_blank;
    }
    text = tidy, is_loose = true;
}
inline bool starts(const std::string &opening) { return text.compare(at, opening.size(), opening) == 0 && is_end(peek(opening.size())); }
inline void literal(const std::string &expected) { expect(starts(expected)), at += expected.size(); }
inline V letter() { expect(peek() > ' ' && peek() < 127); return text[at++]; }
inline V read_word(bool has_spaces) {
    size_t from = at;
    while ((peek() > ' ' && peek() != 127) || (has_spaces && at > from && peek() == ' ' && peek(1) > ' ' && peek(1) != 127)) at++;
    return expect(at > from), intern(text.substr(from, at - from));
}
inline V read_line() {
    size_t from = at;
    while (peek() >= ' ' && peek() != 127) at++;
    return intern(text.substr(from, at - from));
}
inline V number(int decimals) {
    bool is_negative = peek() == '-';
    size_t from = at += is_negative;
    V value = 0;
    for (; peek() >= '0' && peek() <= '9'; at++) expect(at - from < 20), value = value * 10 + (peek() - '0');
    expect(at > from && (text[from] != '0' || at == from + 1) && value <= (is_negative ? V(1) << 63 : (V(1) << 64) - 1));
    if (decimals > 0 && peek() == '.') {
        for (from = ++at; peek() >= '0' && peek() <= '9'; at++) expect(decimals-- > 0), value = value * 10 + (peek() - '0');
        expect(at > from);
    }
    while (decimals-- > 0) value *= 10;
    return expect(is_end(peek()) && !(is_negative && value == 0)), is_negative ? -value : value;
}

inline size_t first(int axis) { size_t up = cursor[parent[axis]]; return up == 0 || up >= ends[axis].size() ? 0 : ends[axis][up - 1]; }
inline size_t last(int axis) { size_t up = cursor[parent[axis]]; return up >= ends[axis].size() ? 0 : ends[axis][up]; }
inline V position(int axis) { return static_cast<V>(cursor[axis] - first(axis)); }
inline void record(int axis, V length) {
    expect(length != ABSENT && length >= 0 && length < V(1) << 40);
    for (auto &own = ends[axis]; own.size() <= cursor[parent[axis]];) own.push_back((own.empty() ? 0 : own.back()) + (own.size() == cursor[parent[axis]] ? static_cast<size_t>(length) : 0));
}
inline void set(int var, int axis, V value) { column[var].resize(cursor[axis], ABSENT), column[var].push_back(value); }
inline V get(int var, int axis) { return cursor[axis] < column[var].size() ? column[var][cursor[axis]] : ABSENT; }
// Puts a cursor back, after a failure too.
struct SavedCursor { int axis; size_t before = cursor[axis]; ~SavedCursor() { cursor[axis] = before; } };
template <class F> V visit(int axis, size_t flat, F act) { SavedCursor saved{axis}; return cursor[axis] = flat, act(); }
template <class F> void each(int axis, F act) { SavedCursor saved{axis}; for (size_t flat = first(axis), end = last(axis); flat < end; flat++) cursor[axis] = flat, act(); }
template <class F> V element(int axis, V index, bool is_present, F act) {
    if (!is_present) return ABSENT;
    return expect(index >= base && index - base < static_cast<V>(last(axis) - first(axis))), visit(axis, first(axis) + static_cast<size_t>(index - base), act);
}

inline V add(V a, V b) { V c; return expect(!__builtin_add_overflow(a, b, &c)), c; }
inline V subtract(V a, V b) { V c; return expect(!__builtin_sub_overflow(a, b, &c)), c; }
inline V multiply(V a, V b) { V c; return expect(!__builtin_mul_overflow(a, b, &c)), c; }
inline V divide(V a, V b) { return expect(b != 0), a / b - ((a < 0) != (b < 0) && a % b != 0); }
inline V modulo(V a, V b) { return a - divide(a, b) * b; }
inline V power(V a, V b) { V c = 1; expect(b >= 0); for (b = std::min(b, 200 + b % 2); b > 0; b--) c = multiply(c, a); return c; }
inline V divisor(V a, V b) { return b == 0 ? (a < 0 ? -a : a) : divisor(b, a % b); }
inline V is_prime(V n) {
    using U = unsigned __int128;
    if (n < 2) return 0;
    expect(n < V(1) << 64);
    for (U witness : {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37}) {
        U m = n, odd = m - 1, x = 1;
        if (m % witness == 0) return m == witness;
        while (odd % 2 == 0) odd /= 2;
        for (U e = odd, square = witness; e > 0; e /= 2, square = square * square % m) if (e % 2) x = x * square % m;
        if (x == 1) continue;
        for (; odd < m - 1 && x != m - 1; odd *= 2) x = x * x % m;
        if (odd >= m - 1) return 0;
    }
    return 1;
}
// A table has, for each state, whether it accepts and then the next state for each class of bytes.
inline V matches(const std::string &subject, const int *classes, const int *table, int width) {
    int state = 0;
    for (unsigned char byte : subject) state = table[state * width + 1 + classes[byte]];
    return table[state * width];
}

struct Fold {
    char kind;
    V value;
    explicit Fold(char own) : kind(own), value(own == '<' || own == '>' ? ABSENT : own == '&') {}
    bool is_decided() const { return (kind == '&' && value == 0) || (kind == '|' && value == 1); }
    void take(V next) {
        if (next != ABSENT) value = value == ABSENT ? next : kind == '+' ? add(value, next) : kind == '<' || kind == '&' ? std::min(value, next) : std::max(value, next);
    }
};
struct Pairs { Row first, second; };
template <class F, class G> Pairs collect(int axis, F one, G other) {
    Pairs all;
    each(axis, [&] { V a = one(), b = other(); if (!any_absent(a, b)) all.first.push_back(a), all.second.push_back(b); });
    return all;
}
inline V distinct(const Pairs &all, bool as_edges) {
    std::vector<std::pair<V, V>> keys;
    for (size_t i = 0; i < all.first.size(); i++) {
        V a = all.first[i], b = all.second[i];
        if (as_edges && a == b) return 0;
        keys.emplace_back(as_edges ? std::min(a, b) : a, as_edges ? std::max(a, b) : b);
    }
    return std::sort(keys.begin(), keys.end()), std::adjacent_find(keys.begin(), keys.end()) == keys.end();
}
inline V sorted(const Row &row, bool strictly, bool of_words) {
    for (size_t i = 1; i < row.size(); i++) if ((of_words ? word(row[i]) < word(row[i - 1]) : row[i] < row[i - 1]) || (strictly && row[i] == row[i - 1])) return 0;
    return 1;
}
inline bool within(const Row &row, V count) { return std::all_of(row.begin(), row.end(), [&](V value) { return value >= base && value - base < count; }); }
inline V permutation(const Pairs &all) { return within(all.first, static_cast<V>(all.first.size())) && distinct(all, false); }
inline V joins(const Pairs &edges, V count, bool is_connected, bool is_acyclic) {
    if (count == ABSENT) return ABSENT;
    if (!within(edges.first, count) || !within(edges.second, count) || (is_connected && count > static_cast<V>(edges.first.size()) + 1)) return 0;
    std::vector<int> leader((expect(count <= 100000000), static_cast<size_t>(std::max<V>(count, 0))));
    std::iota(leader.begin(), leader.end(), 0);
    auto find = [&](V vertex) { int own = static_cast<int>(vertex - base); while (leader[own] != own) own = leader[own] = leader[leader[own]]; return own; };
    for (size_t i = 0; i < edges.first.size(); i++) {
        int a = find(edges.first[i]), b = find(edges.second[i]);
        if (a == b && is_acyclic) return 0;
        leader[a] = b, count -= a != b;
    }
    return !is_connected || count <= 1;
}
inline V acyclic(const Pairs &edges, V count) {
    if (count == ABSENT) return ABSENT;
    if (expect(count <= 100000000), !within(edges.first, count) || !within(edges.second, count)) return 0;
    std::multimap<V, V> next;
    std::map<V, size_t> incoming;
    for (size_t i = 0; i < edges.first.size(); i++) next.emplace(edges.first[i], edges.second[i]), incoming[edges.first[i]], incoming[edges.second[i]]++;
    Row ready;
    for (auto &vertex : incoming) if (vertex.second == 0) ready.push_back(vertex.first);
    for (size_t i = 0; i < ready.size(); i++) for (auto out = next.equal_range(ready[i]); out.first != out.second; ++out.first) if (--incoming[out.first->second] == 0) ready.push_back(out.first->second);
    return ready.size() == incoming.size();
}
using Counts = std::map<V, V>;
inline Counts counts(const Row &row, Counts all = {}) { for (V value : row) all[value]++; return all; }
inline Counts degrees(const Pairs &edges, V count) { return expect(count <= 100000000 && within(edges.first, count) && within(edges.second, count)), counts(edges.second, counts(edges.first)); }
inline V look_up(const Counts &all, V key) { auto found = all.find(key); return key == ABSENT ? ABSENT : found == all.end() ? 0 : found->second; }
}  // namespace declared
