// Files, numbers and the wrapper's own folder.
static int saved[3] = {0, 1, 2};
static bool is_outermost;
// Such variables are never destroyed, since the verdict is read after all destructors.
static std::string &folder = *new std::string;

// A wrapper around this one has its own handler still to run.
[[noreturn]] static void finish(int code) {
    if (is_outermost) _exit(code);
    exit(code);
}

[[noreturn]] static void give_up(const std::string &reason) {
    std::string line = "no verdict: " + reason + "\n";
    _exit(write(saved[2], line.data(), line.size()) < 0 ? 4 : 3);
}

static std::string read_all(int descriptor) {
    std::string text;
    char buffer[1 << 14];
    for (ssize_t length; descriptor >= 0 && (length = read(descriptor, buffer, sizeof buffer)) > 0;) {
        text.append(buffer, static_cast<size_t>(length));
    }
    return text;
}

static void write_all(int descriptor, const std::string &text) {
    for (size_t done = 0; done < text.size();) {
        ssize_t length = write(descriptor, text.data() + done, text.size() - done);
        if (length < 0) give_up("cannot write");
        done += static_cast<size_t>(length);
    }
}

// Empty if there is no such file.
static std::string read_file(const std::string &path) {
    int descriptor = open(path.c_str(), O_RDONLY);
    std::string text = read_all(descriptor);
    if (descriptor >= 0) close(descriptor);
    return text;
}

static std::string write_file(const std::string &path, const std::string &text) {
    int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0644);
    if (descriptor < 0) give_up("cannot write " + path);
    write_all(descriptor, text);
    close(descriptor);
    return path;
}

static bool exists(const std::string &path) { return access(path.c_str(), F_OK) == 0; }
static std::string path_of(int descriptor) { return "/dev/fd/" + std::to_string(descriptor); }

// With its slash. It is made on first use, since some judges let a checker write nowhere.
static const std::string &own_folder() {
    // A CMS manager may not write in /tmp.
    const char *given = getenv("TMPDIR");
    for (const char *place : {given ? given : "/tmp", "/tmp", "/dev/shm", "/box"}) {
        std::string name = std::string(place) + "/wrapper-XXXXXX";
        if (folder.empty() && mkdtemp(&name[0])) folder = name + "/";
    }
    if (folder.empty()) give_up("cannot make a folder in /tmp");
    return folder;
}

static void remove_own_folder() {
    auto remove_one = [](const char *path, const struct stat *, int, FTW *) { return remove(path); };
    if (!folder.empty()) nftw(folder.c_str(), remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

static std::string line(const std::string &text, int index) {
    size_t start = 0;
    for (; index > 0; index--) {
        start = text.find('\n', start);
        if (start++ == std::string::npos) return "";
    }
    return text.substr(start, text.find('\n', start) - start);
}

// A decimal or a fraction; not a number if the text is neither.
static double number(const std::string &text) {
    char *end;
    double value = strtod(text.c_str(), &end);
    if (end == text.c_str()) return NAN;
    return *end == '/' ? value / strtod(end + 1, nullptr) : value;
}

static std::string decimal(double value) {
    char text[64];
    snprintf(text, sizeof text, "%.15g\n", value);
    return text;
}

static int call_inner(char *name, std::vector<std::string> given_words) {
    static std::vector<std::string> &words = *new std::vector<std::string>(given_words);
    static std::vector<char *> &pointers = *new std::vector<char *>{name};
    for (std::string &word : words) pointers.push_back(&word[0]);
    pointers.push_back(nullptr);
    return inner_main(static_cast<int>(words.size()) + 1, pointers.data());
}
