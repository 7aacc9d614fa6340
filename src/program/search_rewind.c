// Puts a process back to how it was before the program began, which takes a tenth of the time of a new `fork`.
// It comes before search_runtime.c in one source. What it misses can only mislead a served run, which gives no verdict.
#define _GNU_SOURCE
#include <stdlib.h>

static void end_run(int status);

#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
#include <link.h>
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/single_threaded.h>
#include <ucontext.h>
#include <unistd.h>

enum { MOST_REGIONS = 128, OWN_STACK = 1 << 16 };
// So much of the stack is in use when the snapshot is taken, or is cleared by hand; the kernel clears the rest.
enum { STACK_IN_USE = 512, STACK_CLEARED = 1 << 14, DEEPEST_STACK = 64 << 20 };

// With no copy, it is whole pages that the kernel is to clear.
struct Region { char *start, *copy; size_t size; };

// It lies outside all that it restores.
static struct Snapshot {
    ucontext_t beginning, restoring;
    struct Region regions[MOST_REGIONS];
    int region_count, is_incomplete;
    char *heap_end, *stack_start;
    char stack[OWN_STACK];
} *snapshot;

extern char *__libc_stack_end;

static void *new_pages(size_t size) {
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static char *page_of(char *address) { return address - (size_t)address % getpagesize(); }
static char *page_from(char *address) { return page_of(address + getpagesize() - 1); }

static void add_region(char *start, char *end, int is_copied) {
    if (start >= end) return;
    char *copy = is_copied ? new_pages(end - start) : NULL;
    if (snapshot->region_count == MOST_REGIONS || (is_copied && !copy)) snapshot->is_incomplete = 1;
    else snapshot->regions[snapshot->region_count++] = (struct Region){start, copy, end - start};
}

// A program's arrays may take hundreds of megabytes, so only the pages that are in use already get a copy.
static void add_zeroed_pages(char *start, char *end) {
    if (start >= end) return;
    size_t page = getpagesize(), count = (end - start) / page;
    unsigned char *is_used = new_pages(count);
    if (!is_used || mincore(start, end - start, is_used)) snapshot->is_incomplete = 1;
    for (size_t first = 0, last = 0; first < count && !snapshot->is_incomplete; first = last) {
        while (last < count && (is_used[last] & 1) == (is_used[first] & 1)) last++;
        add_region(start + first * page, start + last * page, is_used[first] & 1);
    }
}

// Of the program, or of one of its shared libraries.
static int add_variables(struct dl_phdr_info *object, size_t size, void *unused) {
    const ElfW(Phdr) *first = object->dlpi_phdr, *last = first + object->dlpi_phnum;
    char *base = (char *)object->dlpi_addr, *protected_end = NULL, *of_thread = object->dlpi_tls_data;
    for (const ElfW(Phdr) *part = first; part < last; part++) {
        if (part->p_type == PT_GNU_RELRO) protected_end = base + part->p_vaddr + part->p_memsz;
        if (part->p_type != PT_TLS) continue;
        if (of_thread) add_region(of_thread, of_thread + part->p_memsz, 1);
        else snapshot->is_incomplete = 1;
    }
    for (const ElfW(Phdr) *part = first; part < last; part++) {
        char *start = base + part->p_vaddr, *zeroed = page_from(start + part->p_filesz);
        if (part->p_type != PT_LOAD || !(part->p_flags & PF_W) || start + part->p_memsz <= protected_end) continue;
        add_region(start > protected_end ? start : protected_end, zeroed, 1);
        add_zeroed_pages(zeroed, page_from(start + part->p_memsz));
    }
    // A shared C++ library may flush `cout` after `end_with_streams`.
    snapshot->is_incomplete |= strstr(object->dlpi_name, "c++.so") != NULL;
    return 0;
}

static void add_stack(char *frame) {
    struct rlimit limit;
    snapshot->is_incomplete |= getrlimit(RLIMIT_STACK, &limit);
    snapshot->stack_start = frame - STACK_IN_USE;
    add_region(snapshot->stack_start, __libc_stack_end, 1);
    char *deepest = __libc_stack_end - (limit.rlim_cur < DEEPEST_STACK ? limit.rlim_cur : DEEPEST_STACK);
    add_region(page_from(deepest), page_of(snapshot->stack_start - STACK_CLEARED), 0);
}

// It runs on a stack of its own.
static void restore(void) {
    struct Snapshot *own = snapshot;
    if (sbrk(0) != own->heap_end) brk(own->heap_end);
    for (struct Region *region = own->regions; region < own->regions + own->region_count; region++) {
        if (region->copy) memcpy(region->start, region->copy, region->size);
        else madvise(region->start, region->size, MADV_DONTNEED);
    }
    char *cleared = page_of(own->stack_start - STACK_CLEARED);
    memset(cleared, 0, own->stack_start - cleared);
    setcontext(&own->beginning);
}

static void rewind_process(void) { setcontext(&snapshot->restoring); }

static int can_rewind(void) { return snapshot && !snapshot->is_incomplete && __libc_single_threaded; }

static void end_with_streams(int status, void *unused) {
    if (can_rewind() && !fflush(NULL)) end_run(status);
}

// Returns again after each `rewind_process`.
__attribute__((noinline)) static void take_snapshot(void) {
    if (!(snapshot = new_pages(sizeof *snapshot))) return;
    // The linker cannot wrap the `_exit` within a shared C library.
    if (getauxval(AT_BASE)) on_exit(end_with_streams, NULL);
    // This makes the heap, which then ends at the end of a page.
    void *volatile block = malloc(1);
    free(block);
    snapshot->heap_end = sbrk(0);
    add_region(snapshot->heap_end - mallinfo2().arena, snapshot->heap_end, 1);
    add_stack(__builtin_frame_address(0));
    dl_iterate_phdr(add_variables, NULL);
    getcontext(&snapshot->restoring);
    snapshot->restoring.uc_stack = (stack_t){.ss_sp = snapshot->stack, .ss_size = OWN_STACK};
    makecontext(&snapshot->restoring, restore, 0);
    volatile int is_taken = 0;
    getcontext(&snapshot->beginning);
    if (is_taken || snapshot->is_incomplete) return;
    is_taken = 1;
    for (struct Region *region = snapshot->regions; region < snapshot->regions + snapshot->region_count; region++) {
        if (region->copy) memcpy(region->copy, region->start, region->size);
    }
}

// A mapping would outlast the run.
static void keep_to_the_heap(void) { mallopt(M_MMAP_MAX, 0); }
#else
static void take_snapshot(void) {}
static void rewind_process(void) {}
static void keep_to_the_heap(void) {}
static int can_rewind(void) { return 0; }
#endif

