// A checker's or an interactor's wrapper.
struct Test {
    std::string input, output, answer;
    // Its place in `conditions`.
    int variant = 0;
};

// What lasts from one run of the solution to the next.
struct Progress {
    int runs = 0, variant = 0;
    double least_share = 1;
};

const char PROGRESS[] = "progress.txt", INNER_OUTPUT[] = "output.txt", NEXT_INPUT[] = "nextpass.in";

static char **given;
static std::string &outer_feedback = *new std::string, &report_file = *new std::string;
static Progress progress;
// For each process of the solution: what we read, and what we write.
static std::vector<int> &pipes = *new std::vector<int>;
static std::vector<const char *> &named_pipes = *new std::vector<const char *>;

static unsigned long long hash_of_file(const std::string &path) {
    unsigned long long hash = 14695981039346656037ULL;
    for (char byte : read_file(path)) hash = (hash ^ static_cast<unsigned char>(byte)) * 1099511628211ULL;
    return hash;
}

// A judge that has no place for a test's arguments or answer gets them in one of its files, after this line.
static bool unpack(const std::string &path, Test &test) {
    std::string text = read_file(path);
    size_t length, start = text.find('\n') + 1;
    if (sscanf(line(text, 0).c_str(), "olympack-test %d %zu", &test.variant, &length) != 2) return false;
    if (IS_MANAGER) test.input = write_file(own_folder() + "input", text.substr(start, length));
    test.answer = write_file(own_folder() + "answer", text.substr(start + length));
    return true;
}

static std::string absolute(const char *path) {
    char here[4096];
    return path[0] != '/' && getcwd(here, sizeof here) ? std::string(here) + "/" + path : path;
}

static Test outer_test(int count) {
    Test test{path_of(saved[0]), path_of(saved[0]), "/dev/null"};
    int flag = -1;
    if (OUTER == KATTIS) {
        test.input = absolute(given[1]), test.answer = absolute(given[2]), outer_feedback = absolute(given[3]) + "/";
        for (int index = 4; index < count; index++) sscanf(given[index], "variant=%d", &flag);
    } else if (!IS_MANAGER) {
        test.input = absolute(given[1]), test.output = absolute(given[OUTER == SINOL ? 2 : 3]), test.answer = absolute(given[OUTER == SINOL ? 3 : 2]);
    }
    if (PACKS_TESTS && unpack(IS_MANAGER ? test.input : test.answer, test)) return test;
    test.variant = flag < 0 || PACKS_TESTS ? 0 : flag;
    unsigned long long hash = known_inputs().empty() ? 0 : hash_of_file(test.input);
    for (const KnownInput &known : known_inputs()) {
        if (known.hash == hash && known.flag == flag) test.variant = known.variant;
    }
    return test;
}

// Opening a named pipe waits for its other end, which a solution that has ended never opens again.
// So we stand in for that end at one signal, and let go at the next, after which a reader sees the pipe's end.
static void wake_openers(int) {
    static int held[2 * PROCESSES];
    static bool holds = false;
    int error = errno;
    for (size_t index = 0; index < named_pipes.size(); index++) {
        if (holds) close(held[index]);
        else held[index] = open(named_pipes[index], O_RDWR | O_NONBLOCK);
    }
    holds = !holds, errno = error;
}

// A solution opens what it reads first, so each pair must be opened in this order.
static void open_named_pipes() {
    for (int index = 1; index < 2 * PROCESSES; index += 2) {
        int to = open(given[index + 1], O_WRONLY), from = open(given[index], O_RDONLY);
        if (to < 0 || from < 0) give_up("cannot open the solution's pipes");
        pipes.insert(pipes.end(), {from, to});
        named_pipes.insert(named_pipes.end(), {given[index], given[index + 1]});
    }
    if (INNER != CMS) return;
    struct sigaction action = {};
    action.sa_handler = wake_openers, action.sa_flags = SA_RESTART;
    itimerval every = {{0, 50000}, {0, 50000}};
    sigaction(SIGALRM, &action, nullptr), setitimer(ITIMER_REAL, &every, nullptr);
}

static void connect(int count) {
    if (OUTER == KATTIS) pipes = {saved[0], saved[1]};
    for (int index = 2; OUTER == SINOL && index < count; index++) pipes.push_back(atoi(given[index]));
    if (OUTER == CMS && !KEEPS_NAMED_PIPES) open_named_pipes();
}

// Gives one process its input, and keeps all that it writes, for a checker.
static std::string exchange_all(const std::string &input, int from, int to) {
    std::string output;
    fcntl(to, F_SETFL, O_NONBLOCK);
    pollfd ends[2] = {{from, POLLIN, 0}, {to, POLLOUT, 0}};
    for (size_t sent = 0; ends[0].fd >= 0 && output.size() <= MOST_OUTPUT && poll(ends, 2, -1) > 0;) {
        char buffer[1 << 14];
        ssize_t got = ends[0].revents ? read(from, buffer, sizeof buffer) : 0;
        if (got > 0) output.append(buffer, static_cast<size_t>(got));
        else if (ends[0].revents) ends[0].fd = -1;
        ssize_t put = ends[1].revents ? write(to, input.data() + sent, input.size() - sent) : 0;
        if (put > 0) sent += static_cast<size_t>(put);
        if (ends[1].revents && (put < 0 || sent == input.size())) close(to), ends[1].fd = -1;
    }
    return output;
}

static void save_progress() {
    write_file(inner_feedback + PROGRESS, std::to_string(progress.runs) + " " + std::to_string(progress.variant) + " " + decimal(progress.least_share));
}

static void load_progress() {
    sscanf(read_file(inner_feedback + PROGRESS).c_str(), "%d %d %lf", &progress.runs, &progress.variant, &progress.least_share);
}

// The inner program needs a fresh start for each run, and a manager may not fork. So we become ourselves again.
[[noreturn]] static void start_again() {
    std::string descriptors;
    for (int descriptor : pipes) descriptors += std::to_string(descriptor) + " ";
    setenv("OLYMPACK_PIPES", descriptors.c_str(), 1), setenv("OLYMPACK_FOLDER", folder.c_str(), 1);
    for (int stream = 0; stream < 3; stream++) dup2(saved[stream], stream), close(saved[stream]);
    execv("/proc/self/exe", given);
    saved[2] = 2;
    give_up("cannot start the next run");
}

// False in the first run.
static bool resume() {
    char *descriptors = getenv("OLYMPACK_PIPES");
    if (!RUNS_IN_TURN || !descriptors) return false;
    folder = getenv("OLYMPACK_FOLDER");
    for (int index = 0; index < 2 * PROCESSES; index++) pipes.push_back(static_cast<int>(strtol(descriptors, &descriptors, 10)));
    return true;
}

static void translate(int status, void *) {
    fflush(nullptr);
    Ruling ruling = inner_ruling(status, report_file);
    if (!(ruling.share >= 0 && ruling.share <= 1)) remove_own_folder(), give_up(printable(ruling.comment));
    std::string next = inner_feedback + (INNER == KATTIS ? NEXT_INPUT : INNER_OUTPUT);
    bool goes_on = ruling.is_accepted && ++progress.runs < RUNS && exists(next);
    // A run that is not the last may give no score at all.
    if (!goes_on || ruling.share > 0) progress.least_share = fmin(progress.least_share, ruling.share);
    ruling.share = progress.least_share;
    if (goes_on) {
        save_progress();
        write_file(RUNS_IN_TURN ? own_folder() + NEXT_INPUT : outer_feedback + NEXT_INPUT, read_file(next));
        unlink(next.c_str());
        if (RUNS_IN_TURN) start_again();
    }
    remove_own_folder();
    announce(ruling, outer_feedback);
}

static void capture(int stream) {
    int ends[2];
    if (pipe2(ends, O_NONBLOCK) != 0) give_up("cannot make a pipe");
    fcntl(ends[1], F_SETPIPE_SZ, 1 << 20);
    captured[stream] = ends[0], dup2(ends[1], stream), close(ends[1]);
}

static std::vector<std::string> inner_arguments(const Test &test) {
    if (INNER == KATTIS) return {test.input, test.answer, inner_feedback};
    if (ROLE == CHECKER) return {test.input, INNER == CMS ? test.answer : test.output, INNER == CMS ? test.output : test.answer};
    if (INNER == TESTLIB) return {test.input, RUNS > 1 ? inner_feedback + INNER_OUTPUT : "/dev/null", test.answer};
    std::vector<std::string> words;
    if (INNER == SINOL) words.push_back(std::to_string(PROCESSES));
    for (int index = 0; index < 2 * PROCESSES; index++) {
        if (KEEPS_NAMED_PIPES) words.push_back(given[1 + index]);
        else if (INNER == SINOL) words.push_back(std::to_string(pipes[static_cast<size_t>(index)]));
        else words.push_back(path_of(pipes[static_cast<size_t>(SWAPS_PIPES ? index ^ 1 : index)]));
    }
    return words;
}

// Gives the inner program its standard streams. Each pipe has one descriptor, so that closing it ends the run's input.
static void redirect(Test &test) {
    size_t first = RUNS_IN_TURN ? 2 * static_cast<size_t>(progress.runs) : 0;
    if (ROLE == CHECKER && IS_MANAGER) {
        test.output = write_file(own_folder() + "output", exchange_all(read_file(test.input), pipes[first], pipes[first + 1]));
    }
    if (ROLE == INTERACTOR && (INNER == TESTLIB || INNER == KATTIS)) {
        dup2(pipes[first], 0), dup2(pipes[first + 1], 1), close(pipes[first + 1]);
    } else {
        capture(1);
        if (ROLE == INTERACTOR) dup2(open(test.input.c_str(), O_RDONLY), 0);
        if (ROLE == CHECKER && INNER == KATTIS && OUTER != KATTIS) dup2(open(test.output.c_str(), O_RDONLY), 0);
    }
    capture(2);
}

static int run(int count, char **argv) {
    given = argv;
    for (int stream = 0; stream < 3; stream++) saved[stream] = dup(stream);
    signal(SIGPIPE, SIG_IGN);
    bool is_resumed = resume();
    Test test = outer_test(count);
    if (!is_resumed && (IS_MANAGER || ROLE == INTERACTOR)) connect(count);
    if (INNER == KATTIS || RUNS > 1) {
        inner_feedback = (OUTER == KATTIS ? outer_feedback : own_folder()) + "inner/";
        mkdir(inner_feedback.c_str(), 0755);
    }
    progress.variant = test.variant;
    if (RUNS > 1) load_progress();
    if (is_resumed) test.input = own_folder() + NEXT_INPUT;
    Conditions own = conditions().at(static_cast<size_t>(progress.variant));
    group_points = own.points;
    if (OPENS_INPUT_TXT) write_file(own_folder() + "input.txt", read_file(test.input));
    if ((OPENS_INPUT_TXT || !own.report_file.empty()) && chdir(own_folder().c_str()) != 0) give_up("cannot enter " + folder);
    report_file = own.report_file;
    redirect(test);
    std::vector<std::string> words = inner_arguments(test);
    words.insert(words.end(), own.arguments.begin(), own.arguments.end());
    exit(call_inner(argv[0], words));
}
