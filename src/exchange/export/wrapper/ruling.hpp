// Reads the inner program's verdict, and says it as the judge wants it.
struct Ruling {
    bool is_accepted;
    // From 0 to 1; anything else is the jury's fault.
    double share;
    std::string comment;
};

static int captured[3] = {-1, -1, -1};
// Where a Kattis program leaves its files, and where a testlib interactor writes its output. With the slash.
static std::string &inner_feedback = *new std::string;
// What the test's group is worth.
static double group_points;

static double share_of(double score, double usual_scale) {
    if (IN_POINTS) return group_points > 0 ? fmin(score / group_points, 1) : 1;
    return score / (FULL_SCORE > 0 ? FULL_SCORE : usual_scale);
}

static double number_after(const std::string &text, const std::string &prefix) {
    size_t at = ("\n" + text).find("\n" + prefix);
    return at == std::string::npos ? NAN : number(text.substr(at + prefix.size()));
}

static std::string take_feedback(const char *name) {
    std::string text = read_file(inner_feedback + name);
    unlink((inner_feedback + name).c_str());
    return text;
}

static double testlib_share(int status, const std::string &said) {
    if (("\n" + said).find("\npartially correct (") != std::string::npos) return number_after(said, "partially correct (") / (FULL_SCORE > 0 ? FULL_SCORE : 100);
    if (status == 7) return share_of(number_after(said, "points "), 1);
    if (status == 1 || status == 2 || status == 4 || status == 8) return 0;
    return status == 0 ? 1 : NAN;
}

static Ruling inner_ruling(int status, const std::string &report_file) {
    std::string out = read_all(captured[1]), said = read_all(captured[2]);
    if (INNER == KATTIS) {
        std::string share = take_feedback("score_multiplier.txt"), score = take_feedback("score.txt");
        std::string comment = line(take_feedback("judgemessage.txt") + take_feedback("teammessage.txt") + said, 0);
        if (status != 42) return {false, status == 43 ? 0 : NAN, comment};
        return {true, !share.empty() ? number(share) : !score.empty() ? share_of(number(score), 1) : 1, comment};
    }
    if (INNER == TESTLIB && said.find("See file to check exit message") != std::string::npos) said = read_file(report_file);
    double share = NAN;
    if (INNER == TESTLIB) share = testlib_share(status, said);
    if (INNER == CMS && status == 0) share = number(out);
    if (INNER == SINOL && status <= 1) share = line(out, 0) != "OK" ? 0 : line(out, 2).empty() ? 1 : number(line(out, 2)) / 100;
    if (INNER == SINOL && status == 141 && out.empty()) share = 0;
    return {share > 0, share, INNER == SINOL ? line(out, 1) : line(said, 0)};
}

// CMS fails on a message that is not UTF-8, or has a control character or any of U+7F to U+BF.
static std::string printable(const std::string &text) {
    std::string kept;
    for (size_t at = 0; at < text.size() && kept.size() < 500;) {
        unsigned char first = static_cast<unsigned char>(text[at]);
        size_t length = first >= 0x20 && first < 0x7F ? 1 : first >= 0xC3 && first <= 0xDF ? 2 : first >= 0xE1 && first <= 0xEC ? 3 : 0;
        for (size_t next = 1; next < length; next++) {
            if (at + next >= text.size() || (text[at + next] & 0xC0) != 0x80) length = 0;
        }
        kept += length ? text.substr(at, length) : "?";
        at += length ? length : 1;
    }
    return kept;
}

// SIO2 keeps a percentage as a fraction of 32-bit integers, and rounds points up in doubles, where 14% of 50 is 8.
static std::string percentage(double share) {
    const long long MOST_DENOMINATOR = 1000000;
    long long top = 1, bottom = 0, earlier_top = 0, earlier_bottom = 1;
    for (double rest = share * 100; rest <= MOST_DENOMINATOR; rest = 1 / (rest - floor(rest))) {
        long long whole = static_cast<long long>(rest), next_top = whole * top + earlier_top, next_bottom = whole * bottom + earlier_bottom;
        if (next_bottom > MOST_DENOMINATOR) break;
        earlier_top = top, earlier_bottom = bottom, top = next_top, bottom = next_bottom;
    }
    bool rounds_too_high = false;
    for (long long points : exactly_rounded_points()) {
        double there = ceil(static_cast<double>(top) / static_cast<double>(bottom) / 100.0 * static_cast<double>(points));
        rounds_too_high |= static_cast<long long>(there) > (top * points + 100 * bottom - 1) / (100 * bottom);
    }
    if (rounds_too_high) {
        long long scale = 10 * MOST_DENOMINATOR / bottom;
        top = top * scale - 1, bottom *= scale;
    }
    return std::to_string(top) + (bottom == 1 ? "" : "/" + std::to_string(bottom)) + "\n";
}

[[noreturn]] static void announce(const Ruling &ruling, const std::string &feedback) {
    std::string comment = printable(ruling.comment) + "\n";
    if (OUTER == SINOL) write_all(saved[1], ruling.share > 0 ? "OK\n" + comment + percentage(ruling.share) : "WRONG\n" + comment);
    // TPS takes an empty comment for the judge's failure.
    if (OUTER == CMS && comment == "\n") comment = ruling.share >= 1 ? "Correct\n" : ruling.share > 0 ? "Partially Correct\n" : "Wrong Answer\n";
    if (OUTER == CMS) write_all(saved[1], decimal(ruling.share)), write_all(saved[2], comment);
    if (OUTER != KATTIS) finish(0);
    write_file(feedback + "judgemessage.txt", comment);
    if (SCORE_FILE == SHARE_IF_ACCEPTED && ruling.is_accepted && group_points > 0 && !exists(feedback + "nextpass.in")) {
        write_file(feedback + "score_multiplier.txt", decimal(ruling.share));
    }
    if (SCORE_FILE == POINTS_ALWAYS || (SCORE_FILE == POINTS_IF_ACCEPTED && ruling.is_accepted)) {
        // DOMjudge takes a plain 0 for a missing score.
        double points = ruling.share * group_points;
        write_file(feedback + "score.txt", points == 0 ? "0.0\n" : decimal(points));
    }
    finish(ruling.is_accepted ? 42 : 43);
}
