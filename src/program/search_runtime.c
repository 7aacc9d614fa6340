// Linked into a program that a search runs many times. It makes the program a fork server, and counts what each run does.
// The server forks a worker, which takes orders and rewinds itself after each for as long as it can.
// judge/served.rs is the other side, and has the same numbers.
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { ORDERS = 3, REPLIES = 4, SHARED = 5 };
enum { EDGES = 8192, COMPARISONS = 512, VALUES = 4096 };
enum { EDGE, COMPARISON, VALUE };
enum { OUT_OF_STEPS = 113 };
// Without a server the counts go to standard error, of which only a part is kept.
enum { PRINTED_COUNTS = 200 };
// A worker ends after a longer input, more memory or more runs, so that what one run leaks never weighs on another.
enum { LONGEST_INPUT = 1 << 16, MOST_MEMORY_KIB = 16 << 10, MOST_RUNS = 2000 };

struct Order { int64_t mutant, steps, cpu_ms, watches_comparisons; };
struct Record { uint32_t kind, slot; int64_t first, second; };
// The operands that came nearest to each other without being equal.
struct Nearest { uint64_t distance; int64_t left, right; };

struct Shared {
    int64_t status, memory, microseconds, output_size, record_count, forks;
    struct Record records[EDGES + COMPARISONS + VALUES];
    // Of the present worker, and kept here since a rewind would undo them.
    int64_t worker, is_running, runs_left, microseconds_before;
    uint32_t counts[EDGES];
    uint64_t values[VALUES];
    struct Nearest nearest[COMPARISONS];
};

static struct Shared unshared;
static struct Shared *shared = &unshared;
static struct Order order = {-1, INT64_MAX, 0, 0};

// A source with switched mutants uses these itself.
int olympack_mutant = -1;
int64_t olympack_steps_left = INT64_MAX;
uint32_t *olympack_counts = unshared.counts;
uint64_t *olympack_values = unshared.values;
void olympack_stop(void) { _exit(OUT_OF_STEPS); }

static void add_record(uint32_t kind, uint32_t slot, int64_t first, int64_t second) {
    shared->records[shared->record_count++] = (struct Record){kind, slot, first, second};
}

// Lists what the tables hold, and empties them.
static void collect(void) {
    static const uint32_t zeros[64];
    shared->record_count = 0;
    for (uint32_t start = 0; start < EDGES; start += 64) {
        if (!__builtin_memcmp(shared->counts + start, zeros, sizeof zeros)) continue;
        for (uint32_t slot = start; slot < start + 64; slot++) {
            if (shared->counts[slot]) add_record(EDGE, slot, shared->counts[slot], 0), shared->counts[slot] = 0;
        }
    }
    for (uint32_t start = 0; start < VALUES; start += 32) {
        if (!__builtin_memcmp(shared->values + start, zeros, sizeof zeros)) continue;
        for (uint32_t slot = start; slot < start + 32; slot++) {
            if (shared->values[slot]) add_record(VALUE, slot, (int64_t)shared->values[slot], 0), shared->values[slot] = 0;
        }
    }
    for (uint32_t slot = 0; slot < COMPARISONS; slot++) {
        struct Nearest *nearest = shared->nearest + slot;
        if (nearest->distance) add_record(COMPARISON, slot, nearest->left, nearest->right), nearest->distance = 0;
    }
}

// `status` is as `wait4` gives it.
static void reply(int status, const struct rusage *usage) {
    int64_t microseconds = (usage->ru_utime.tv_sec + usage->ru_stime.tv_sec) * 1000000 + usage->ru_utime.tv_usec + usage->ru_stime.tv_usec;
    shared->status = status;
    shared->memory = usage->ru_maxrss;
    shared->microseconds = microseconds - shared->microseconds_before;
    shared->microseconds_before = microseconds;
    shared->output_size = lseek(1, 0, SEEK_CUR);
    shared->is_running = 0;
    collect();
    if (write(REPLIES, "", 1) != 1) _exit(1);
}

static void begin_run(void) {
    if (read(ORDERS, &order, sizeof order) != sizeof order) _exit(1);
    shared->is_running = 1;
    shared->runs_left--;
    if (lseek(0, 0, SEEK_END) > LONGEST_INPUT) shared->runs_left = 0;
    else keep_to_the_heap();
    lseek(0, 0, SEEK_SET);
    lseek(1, 0, SEEK_SET);
    // This only ends a loop in code that counts no steps.
    struct itimerval backstop = {{0, 0}, {order.cpu_ms / 1000, order.cpu_ms % 1000 * 1000}};
    setitimer(ITIMER_PROF, &backstop, NULL);
    olympack_mutant = (int)order.mutant;
    olympack_steps_left = order.steps;
    olympack_counts = shared->counts;
    olympack_values = shared->values;
}

// Returns if the worker cannot go on. The server then replies for it, once it has ended.
static void end_run(int status) {
    struct rusage usage;
    if (!can_rewind() || !shared->is_running || shared->runs_left <= 0 || shared->worker != getpid()) return;
    int has_streams = lseek(0, 0, SEEK_CUR) >= 0 && lseek(1, 0, SEEK_CUR) >= 0;
    if (!has_streams || getrusage(RUSAGE_SELF, &usage) || usage.ru_maxrss > MOST_MEMORY_KIB) return;
    // What follows is not the program's work, and is not counted.
    order.cpu_ms = 0;
    reply((status & 255) << 8, &usage);
    rewind_process();
}

#ifdef __linux__
void __real__exit(int status);
void __wrap__exit(int status) {
    end_run(status);
    __real__exit(status);
}
#endif

// Returns in each worker.
static void keep_a_worker(void) {
    for (;;) {
        shared->forks++;
        shared->runs_left = MOST_RUNS;
        shared->microseconds_before = 0;
        pid_t worker = fork();
        if (worker == 0) break;
        int status;
        struct rusage usage;
        if (worker < 0 || wait4(worker, &status, 0, &usage) != worker || !shared->is_running) _exit(1);
        reply(status, &usage);
    }
    shared->worker = getpid();
    // Its first run then finds the same stack as all later ones.
    if (can_rewind()) rewind_process();
}

// Returns at the beginning of each run. `largest_output` is in bytes.
static void serve(const char *largest_output) {
    struct rlimit output = {strtoull(largest_output, NULL, 10), strtoull(largest_output, NULL, 10)};
    if (ftruncate(SHARED, sizeof *shared)) _exit(1);
    setrlimit(RLIMIT_FSIZE, &output);
    // With buffers of their own, the streams ask nothing that the sandbox must look into.
    static char buffers[2][1 << 16];
    setvbuf(stdin, buffers[0], _IOFBF, sizeof buffers[0]);
    setvbuf(stdout, buffers[1], _IOFBF, sizeof buffers[1]);
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, SHARED, 0);
    if (shared == MAP_FAILED) _exit(1);
    take_snapshot();
    if (!shared->worker) keep_a_worker();
    begin_run();
}

static void print_counts(void) {
    fputs("\nolympack-counts", stderr);
    for (int slot = 0; slot < PRINTED_COUNTS; slot++) fprintf(stderr, " %u", olympack_counts[slot]);
}

// It comes before the program's own constructors, which may read the input or hold a mutant.
__attribute__((constructor(101))) static void begin(void) {
    if (getenv("OLYMPACK_SERVE")) return serve(getenv("OLYMPACK_SERVE"));
    if (getenv("OLYMPACK_MUTANT")) olympack_mutant = atoi(getenv("OLYMPACK_MUTANT"));
    atexit(print_counts);
}

#ifdef TRACING
// An address that is the same in every run.
#define CALLER ((uintptr_t)__builtin_return_address(0) - (uintptr_t)olympack_stop)

static inline void count(uintptr_t place, uint64_t steps) {
    olympack_counts[place % EDGES] += (uint32_t)steps;
    if ((olympack_steps_left -= (int64_t)steps) < 0) olympack_stop();
}

// Edges into one block get slots beside each other, so that a small program touches few pages.
void __sanitizer_cov_trace_pc(void) {
    static uintptr_t previous;
    uintptr_t place = CALLER;
    count(place / 2 ^ previous, 1);
    previous = place * 0x9e3779b97f4a7c15u >> 61;
}

static void compare(uintptr_t place, int64_t left, int64_t right) {
    struct Nearest *nearest = shared->nearest + place / 8 % COMPARISONS;
    uint64_t distance = left > right ? (uint64_t)left - (uint64_t)right : (uint64_t)right - (uint64_t)left;
    // Addresses differ from run to run.
    int has_address = (uint64_t)(left >> 44) - 5 < 11 || (uint64_t)(right >> 44) - 5 < 11;
    if (distance && !has_address && distance - 1 < nearest->distance - 1) *nearest = (struct Nearest){distance, left, right};
}

#define ON_COMPARISON(bytes, Type) \
    void __sanitizer_cov_trace_cmp##bytes(Type left, Type right) { if (order.watches_comparisons) compare(CALLER, left, right); } \
    void __sanitizer_cov_trace_const_cmp##bytes(Type left, Type right) { if (order.watches_comparisons) compare(CALLER, left, right); }
ON_COMPARISON(1, int8_t)
ON_COMPARISON(2, int16_t)
ON_COMPARISON(4, int32_t)
ON_COMPARISON(8, int64_t)
void __sanitizer_cov_trace_cmpf(float left, float right) {}
void __sanitizer_cov_trace_cmpd(double left, double right) {}
void __sanitizer_cov_trace_switch(uint64_t value, uint64_t *cases) {}

#ifndef __APPLE__
// The C library counts nothing, and a quadratic program may spend all its time there.
enum { BYTES_IN_A_STEP = 32 };
#define COUNTED(Result, name, parameters, arguments, bytes) \
    Result __real_##name parameters; \
    Result __wrap_##name parameters { \
        Result result = __real_##name arguments; \
        if (order.cpu_ms && (bytes) >= 8 * BYTES_IN_A_STEP) count(CALLER / 2, (bytes) / BYTES_IN_A_STEP); \
        return result; \
    }
COUNTED(void *, memmove, (void *to, const void *from, size_t size), (to, from, size), size)
COUNTED(void *, memcpy, (void *to, const void *from, size_t size), (to, from, size), size)
COUNTED(void *, memset, (void *to, int byte, size_t size), (to, byte, size), size)
COUNTED(size_t, strlen, (const char *text), (text), result)
COUNTED(int, memcmp, (const void *first, const void *second, size_t size), (first, second, size), result ? 0 : size)

// A program's clock follows its steps, and its random numbers are fixed, so that a run can be repeated.
static int64_t nanoseconds(void) { return 2 * (order.steps - (olympack_steps_left -= 20)); }
time_t __wrap_time(time_t *out) { return out ? *out = 1700000000 : 1700000000; }
clock_t __wrap_clock(void) { return (clock_t)(nanoseconds() / (1000000000 / CLOCKS_PER_SEC)); }
int __wrap_clock_gettime(clockid_t clock, struct timespec *out) {
    int64_t now = nanoseconds();
    *out = (struct timespec){1700000000 + now / 1000000000, now % 1000000000};
    return 0;
}
ssize_t __wrap_getrandom(unsigned char *out, size_t size, unsigned flags) {
    static uint64_t state;
    for (size_t index = 0; index < size; index++) out[index] = (state = state * 6364136223846793005u + 1442695040888963407u) >> 56;
    return (ssize_t)size;
}
#endif
#endif
