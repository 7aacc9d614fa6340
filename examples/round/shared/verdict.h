// Ends a checker or an interactor as testlib's protocol asks. Each task gets a copy of this folder.
#pragma once
#include <cstdio>
#include <cstdlib>

[[noreturn]] inline void reject(const char *reason) {
    std::fprintf(stderr, "wrong answer %s\n", reason);
    std::exit(1);
}
