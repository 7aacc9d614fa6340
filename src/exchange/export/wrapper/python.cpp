// Runs the Python program in FILES, whose first file is where it starts.
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

// Python ends with exit code 1 after an exception, which many protocols take for a verdict.
static const char START[] =
    "import os, runpy, sys, traceback\n"
    "del sys.argv[0]\n"
    "sys.path[0] = os.path.dirname(sys.argv[0])\n"
    "try:\n    runpy.run_path(sys.argv[0], run_name='__main__')\n"
    "except Exception:\n    traceback.print_exc()\n    os._exit(99)\n";

int main(int argc, char **argv) {
    const char *given = getenv("TMPDIR");
    std::string usual = std::string(given ? given : "/tmp") + "/python-XXXXXX", other = "/dev/shm/python-XXXXXX";
    const char *folder = mkdtemp(&usual[0]) ? usual.c_str() : mkdtemp(&other[0]);
    if (!folder) return 99;
    for (const auto &file : FILES) {
        std::filesystem::path path = std::filesystem::path(folder) / file[0];
        std::filesystem::create_directories(path.parent_path());
        std::ofstream(path) << file[1];
    }
    std::string script = std::string(folder) + "/" + FILES[0][0];
    std::vector<const char *> words{"python3", "-B", "-X", "utf8", "-c", START, script.c_str()};
    words.insert(words.end(), argv + 1, argv + argc + 1);
    pid_t child = fork();
    if (child == 0) setenv("PATH", "/usr/local/bin:/usr/bin:/bin", 0), execvp(words[0], const_cast<char **>(words.data())), _exit(99);
    int status = 0;
    bool has_ended = child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status);
    std::filesystem::remove_all(folder);
    return has_ended ? WEXITSTATUS(status) : 99;
}
