//! Misbehaving programs. `OLYMPACK_TEST_REPEATS` sets how many times they are graded.

use crate::support::harness::Ran;
use crate::verdicts::{Row, check_results, expect, one_test, write_programs};

const LIMITS: &str = "time = \"300ms\"\nmemory = \"16MiB\"\noutput = \"1MiB\"";

#[rustfmt::skip]
const PROGRAMS: &[Row] = &[
    ("right.c", "right();", "OK"),
    ("silent.c", "", "WA"),
    ("off_by_one.c", "a++; right();", "WA"),
    ("closes_output.c", "close(1); right();", "WA"),
    ("short_nap.c", "usleep(50000); right();", "OK"),

    ("busy.c", "for (;;) zero = 0;", "TLE took more than"),
    ("right_then_busy.c", "right(); for (;;) zero = 0;", "TLE took more than"),
    ("busy_and_deaf.c", "for (int s = 1; s < 32; s++) signal(s, SIG_IGN); close(1); close(2); for (;;) zero = 0;", "TLE took more than"),
    ("busy_in_kernel.c", "for (;;) getppid();", "TLE took more than"),
    ("busy_threads.c", "void *work(void *_) { struct timespec t; do clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t); while (t.tv_nsec < 150000000); return 0; } @ pthread_t all[4]; for (int i = 0; i < 4; i++) all[i] = start(work); for (int i = 0; i < 4; i++) pthread_join(all[i], 0); right();", "TLE took more than"),
    ("busy_after_main.c", "void *work(void *_) { for (;;) zero = 0; } @ right(); start(work); pthread_exit(0);", "TLE took more than"),
    ("sleeps.c", "sleep(1000);", "TLE slept or waited"),
    ("deadlocks.c", "pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; pthread_mutex_lock(&m); pthread_mutex_lock(&m);", "TLE slept or waited"),
    ("stops_itself.c", "raise(SIGSTOP); right();", "TLE slept or waited"),

    ("fills_heap.c", "fill(malloc(256 * MIB), 256 * MIB); right();", "MLE used more than"),
    ("leaks.c", "for (int i = 0; i < 100000; i++) fill(malloc(4000), 4000); right();", "MLE used more than"),
    ("brief_peak.c", "char *p = malloc(20 * MIB); fill(p, 20 * MIB); free(p); right();", "MLE used more than"),
    ("fills_static.c", "static char big[512 * MIB]; fill(big, sizeof big); right();", "MLE used more than"),
    ("refused_malloc.c", "fill(malloc(1L << 50), 1); right();", "MLE at once"),
    ("refused_realloc.c", "fill(realloc(malloc(MIB), 1L << 50), 1); right();", "MLE at once"),
    ("recurses.c", "long down(long n) { volatile long x = n; return down(n + 1 + zero) + x; } @ a = down(0); right();", "MLE"),
    ("recurses_in_thread.c", "long down(long n) { volatile long x = n; return down(n + 1 + zero) + x; } void *work(void *_) { return (void *)down(0); } @ pthread_attr_t small; pthread_attr_init(&small); pthread_attr_setstacksize(&small, MIB); pthread_t t; pthread_create(&t, &small, work, 0); pthread_join(t, 0);", "MLE stack"),
    ("huge_local_array.c", "volatile char big[400 * MIB]; fill(big, sizeof big); right();", "MLE"),
    ("grows_after_main.c", "void *work(void *_) { usleep(20000); fill(malloc(256 * MIB), 256 * MIB); return 0; } @ right(); start(work); pthread_exit(0);", "MLE used more than"),
    ("page_tables.c", "long size = 1L << 35; volatile char *p = mmap(0, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); madvise((void *)p, size, MADV_NOHUGEPAGE); for (long at = 0; at < size; at += 2 * MIB) p[at]; right();", "MLE used more than"),
    ("reserves_only.c", "static char big[1024 * MIB]; fill(big, MIB); fill(malloc(1024 * MIB), MIB); right();", "OK"),
    ("survives_refusal.c", "void *volatile p = malloc(1L << 50); if (!p) right();", "OK"),

    ("floods.c", "for (;;) puts(\"a line that goes on and on and on and on and on and on\");", "OLE more than 1"),
    ("just_too_much.c", "right(); printf(\"%*s\", 1048576, \"\");", "OLE"),
    ("floods_a_file.c", "static char x[MIB]; signal(SIGXFSZ, SIG_IGN); int f = creat(\"f\", 0600); for (int i = 0; i < 64; i++) write(f, x, MIB); right();", "OLE"),
    ("floods_stderr.c", "static char x[65536]; for (int i = 0; i < 256; i++) write(2, x, sizeof x); right();", "OK"),

    ("null_pointer.c", "*(volatile int *)zero = 1;", "RE SIGSEGV (invalid memory access)"),
    ("null_function.c", "((void (*)(void))zero)();", "RE SIGSEGV"),
    ("wild_index.c", "static volatile int x[9]; x[zero + (1L << 33)] = 1;", "RE SIGSEGV"),
    ("wild_local_index.c", "volatile int x[9]; x[zero - (1L << 33)] = 1;", "RE SIGSEGV"),
    ("overruns_local_array.c", "volatile char x[9]; for (zero = 0;; zero++) x[zero] = 1;", "RE SIGSEGV"),
    ("writes_constant.c", "*(volatile char *)(\"text\" + zero) = 1;", "RE SIGSEGV"),
    ("failed_assertion.c", "right(); assert(zero);", "RE SIGABRT (aborted"),
    ("double_free.c", "void *volatile p = malloc(9); free(p); free(p);", "RE SIGABRT"),
    ("exit_code.c", "right(); return 42;", "RE exit code 42"),
    ("alarm.c", "ualarm(1000, 0); sleep(1000);", "RE SIGALRM"),
    ("kills_itself.c", "kill(getpid(), SIGKILL);", "RE SIGKILL"),
    ("raises_sigsys.c", "raise(SIGSYS);", "RE SIGSYS"),
    ("raises_sigtrap.c", "raise(SIGTRAP);", "RE SIGTRAP"),
    #[cfg(target_arch = "x86_64")]
    ("divides_by_zero.c", "a /= zero; right();", "RE division by zero"),
    #[cfg(target_arch = "x86_64")]
    ("illegal_instruction.c", "__builtin_trap();", "RE SIGILL"),

    ("forks.c", "if (fork()) right();", "RV fork"),
    ("calls_system.c", "system(\"true\"); right();", "RV a new process"),
    ("executes.c", "execl(\"/bin/true\", \"true\", NULL);", "RV execve"),
    ("opens_socket.c", "socket(AF_INET, SOCK_STREAM, 0); right();", "RV socket"),
    ("socket_in_thread.c", "void *work(void *_) { socket(AF_INET, SOCK_DGRAM, 0); return 0; } @ pthread_join(start(work), 0); right();", "RV socket"),
    ("makes_folder.c", "mkdir(\"folder\", 0700); right();", "RV mkdir"),
    ("socket_pair.c", "int ends[2]; socketpair(AF_UNIX, SOCK_STREAM, 0, ends); right();", "RV socketpair"),
    ("unknown_call.c", "syscall(9999); right();", "RV number 9999"),
];

fn grade_all(jobs: u32) {
    let rounds = std::env::var("OLYMPACK_TEST_REPEATS").map_or(1, |rounds| rounds.parse().unwrap());
    let task = one_test(LIMITS);
    for round in 1..=rounds {
        // A new input, so that no verdict comes from the cache.
        task.change(&format!("\"{round} 2"), &format!("\"{} 2", round + 1));
        expect(&task, &format!("-j {jobs}"), PROGRAMS);
    }
}

#[test]
fn misbehaving_programs_one_at_a_time() {
    needs!("gcc");
    assert!(PROGRAMS.len() >= 40);
    grade_all(1);
}

/// What only a tracer or a filter can tell.
const BEYOND_POSIX: [&str; 7] = [
    "refused_malloc.c",
    "refused_realloc.c",
    "recurses_in_thread.c",
    "page_tables.c",
    "huge_local_array.c",
    "kills_itself.c",
    "floods_a_file.c",
];

#[test]
fn the_portable_launcher_gives_the_same_verdicts_where_they_can_be_told() {
    needs!("gcc");
    let task = one_test(LIMITS);
    // This launcher holds a compiler to wall time.
    task.add("[limits.compile]\ntime = \"600s\"");
    let can_be_told = |(name, _, expected): &Row| !expected.starts_with("RV") && !BEYOND_POSIX.contains(name);
    let rows: Vec<Row> = PROGRAMS.iter().copied().filter(can_be_told).collect();
    let portable = |arguments: &str| {
        let mut command = task.command(arguments);
        command.env("OLYMPACK_LAUNCHER", "portable");
        command
    };
    let paths = write_programs(&task, &rows);
    Ran::of(portable("grade").args(&paths)).exits(2).says("programs can do all that you can");
    check_results(
        &Ran::of(portable("grade --json -j 4 --partial-sandbox").args(&paths)),
        &rows,
        "the portable launcher",
    );
    Ran::of(task.command("check").env("OLYMPACK_LAUNCHER", "posix")).exits(2).says("set it to `portable`");
}

#[test]
fn misbehaving_programs_eight_at_a_time() {
    needs!("gcc");
    grade_all(8);
}
