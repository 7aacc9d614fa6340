// Lets the program below, written for one judge's protocol, run under another's. It calls `main`
// with the arguments that it expects, and translates its verdict when it exits. It starts no process.
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

extern "C" int adapted_main(int, char **) __asm__("main");

namespace adapter {
static int count, saved[3], captured[3] = {-1, -1, -1};
static char **given, scratch[] = "/tmp/feedback-XXXXXX";
static bool has_scratch;

static std::string read_all(int descriptor) {
    std::string text;
    char buffer[4096];
    for (ssize_t length; descriptor >= 0 && (length = read(descriptor, buffer, sizeof buffer)) > 0;) text.append(buffer, static_cast<size_t>(length));
    return text;
}
static void write_all(int descriptor, const std::string &text) {
    if (write(descriptor, text.data(), text.size()) < 0) _exit(99);
}
static std::string line(const std::string &text, int index) {
    size_t start = 0;
    for (; index > 0 && start != std::string::npos; index--) start = (start = text.find('\n', start)) == std::string::npos ? start : start + 1;
    return start == std::string::npos ? "" : text.substr(start, text.find('\n', start) - start);
}
static std::string feedback(const char *name) {
    std::string path = std::string(scratch) + "/" + name, text = read_all(open(path.c_str(), O_RDONLY));
    return unlink(path.c_str()), text;
}
// Not a number if the text is none.
static double number(const std::string &text) {
    char *end;
    double value = strtod(text.c_str(), &end);
    return end == text.c_str() ? NAN : *end == '/' ? value / strtod(end + 1, nullptr) : value;
}
static double last_after(const std::string &text, const std::string &prefix) {
    size_t at = ("\n" + text).rfind("\n" + prefix);
    return at == std::string::npos ? NAN : number(text.substr(at + prefix.size()));
}
static double full_or(double usual) { return FULL_SCORE > 0 ? FULL_SCORE : usual; }
// A Kattis judge is told the group's points before its arguments.
static double group_points() { return OUTER == KATTIS && count > 4 ? number(given[4]) : 1; }

// The share of the points; anything outside 0 to 1 is the jury's fault.
static double verdict(int status, std::string &comment) {
    std::string out = read_all(captured[1]), error = read_all(captured[2]);
    comment = line(INNER == SINOL ? out : error, INNER == SINOL);
    if (INNER == CMS) return status == 0 ? number(out) : NAN;
    if (INNER == SINOL) return status > 1 ? NAN : line(out, 0) != "OK" ? 0 : line(out, 2).empty() ? 1 : number(line(out, 2)) / 100;
    if (INNER == TESTLIB) {
        if (error.rfind("partially correct (", 0) == 0) return last_after(error, "partially correct (") / full_or(100);
        return status == 0 ? 1 : status == 7 ? last_after(error, "points ") / full_or(1) : status == 1 || status == 2 || status == 4 || status == 8 ? 0 : NAN;
    }
    std::string share = feedback("score_multiplier.txt"), score = feedback("score.txt");
    comment = line(feedback("judgemessage.txt") + feedback("teammessage.txt"), 0);
    return status == 43 ? 0 : status != 42 ? NAN : !share.empty() ? number(share) : !score.empty() ? number(score) / full_or(group_points()) : 1;
}

static void translate(int status, void *) {
    std::fflush(nullptr);
    if (ROLE == VALIDATOR) {
        bool is_valid = status == (INNER == KATTIS ? 42 : 0);
        if (is_valid && OUTER == SINOL) write_all(1, "OK\n");
        _exit(OUTER == KATTIS ? (is_valid ? 42 : 43) : !is_valid);
    }
    std::string comment;
    double share = verdict(status, comment);
    if (has_scratch) feedback("said"), rmdir(scratch);
    if (!(share >= 0 && share <= 1)) write_all(saved[2], "no verdict: " + comment + "\n"), _exit(3);
    char score[64];
    std::snprintf(score, sizeof score, "%.12g\n", share * (OUTER == SINOL ? 100 : group_points()));
    if (OUTER == SINOL) write_all(saved[1], (share > 0 ? "OK\n" : "WRONG\n") + comment + "\n" + (share > 0 ? score : ""));
    if (OUTER == CMS) write_all(saved[1], score), write_all(saved[2], comment + "\n");
    if (OUTER != KATTIS) _exit(0);
    auto create = [](const char *name) { return open((std::string(given[3]) + "/" + name).c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0644); };
    write_all(create("judgemessage.txt"), comment + "\n");
    if (share > 0 && WRITES_SCORE) write_all(create("score.txt"), score);
    _exit(share > 0 ? 42 : 43);
}

// Registered first, so that it runs last.
__attribute__((constructor(101))) static void remember(int argc, char **argv) { count = argc, given = argv, on_exit(translate, nullptr); }

static void capture(int stream) {
    int ends[2];
    if (pipe2(ends, O_NONBLOCK) != 0) _exit(99);
    captured[stream] = ends[0], dup2(ends[1], stream);
}
static std::string path_of(int descriptor) { return "/dev/fd/" + std::to_string(descriptor); }

static std::vector<std::string> for_referee() {
    for (int stream = 0; stream < 3; stream++) saved[stream] = dup(stream);
    signal(SIGPIPE, SIG_IGN);
    std::string input = path_of(saved[0]), output = input, answer = "/dev/null";
    std::vector<int> pipes;
    if (OUTER == KATTIS) input = given[1], answer = given[2], pipes = {saved[0], saved[1]};
    else if (ROLE == CHECKER) input = given[1], output = given[OUTER == SINOL ? 2 : 3], answer = given[OUTER == SINOL ? 3 : 2];
    else if (OUTER == SINOL) for (int index = 2; index < count; index++) pipes.push_back(atoi(given[index]));
    // CMS's stubs open what they read first.
    else for (int index = 1; index + 1 < count; index += 2) { int to = open(given[index + 1], O_WRONLY); pipes.insert(pipes.end(), {open(given[index], O_RDONLY), to}); }

    bool talks_on_standard_streams = ROLE == INTERACTOR && (INNER == TESTLIB || INNER == KATTIS);
    if (INNER == KATTIS && !(has_scratch = mkdtemp(scratch))) _exit(99);
    if (talks_on_standard_streams) dup2(pipes[0], 0), dup2(pipes[1], 1);
    else capture(1), dup2(open((ROLE == CHECKER ? output : input).c_str(), O_RDONLY), 0);
    capture(2);
    std::vector<std::string> words;
    if (INNER == KATTIS) words = {input, answer, std::string(scratch) + "/"};
    else if (ROLE == CHECKER) words = {input, INNER == CMS ? answer : output, INNER == CMS ? output : answer};
    else if (INNER == TESTLIB) words = {input, "/dev/null", answer};
    else {
        if (INNER == SINOL) words.push_back(std::to_string(pipes.size() / 2));
        for (int descriptor : pipes) words.push_back(INNER == SINOL ? std::to_string(descriptor) : path_of(descriptor));
    }
    std::vector<std::string> more = arguments(0);
    words.insert(words.end(), more.begin(), more.end());
    if (OUTER == KATTIS && count > 5) words.insert(words.end(), given + 5, given + count);
    return words;
}

static bool run() {
    static std::vector<std::string> words = ROLE == VALIDATOR ? arguments(scope_of(count, given)) : for_referee();
    static std::vector<char *> pointers{given[0]};
    for (std::string &word : words) pointers.push_back(&word[0]);
    pointers.push_back(nullptr);
    exit(adapted_main(static_cast<int>(pointers.size()) - 1, pointers.data()));
}
}  // namespace adapter
