#include "core/system.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fenv.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static _Thread_local bool forks_from_threads;
static bool forked_from_threads;

/* A folder has two links more than it has folders, and this has one for each thread. */
static void before_fork(void) {
    struct stat tasks;
    forks_from_threads = stat("/proc/self/task", &tasks) != 0 || tasks.st_nlink > 3;
}

static void in_child(void) { forked_from_threads |= forks_from_threads; }

__attribute__((constructor)) static void watch_forks(void) {
    pthread_atfork(before_fork, NULL, in_child);
}

bool pint_was_forked_from_threads(void) { return forked_from_threads; }

bool pint_arithmetic_traps(void) { return fegetexcept() > 0; }

static double pages_in_use(bool resident) {
    char text[64] = "";
    const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    const bool known = read(file, text, sizeof text - 1) > 0;
    close(file);
    const size_t column = resident ? strcspn(text, " ") : 0;
    return known ? (double)strtoull(text + column, NULL, 10) : 0;
}

static double in_bytes(double pages) { return pages * (double)sysconf(_SC_PAGESIZE); }

double pint_memory_mapped(void) { return in_bytes(pages_in_use(false)); }
double pint_memory_resident(void) { return in_bytes(pages_in_use(true)); }
double pint_memory_installed(void) { return in_bytes((double)sysconf(_SC_PHYS_PAGES)); }

void pint_ask_for_huge_pages(char *start, size_t bytes) {
    enum { HUGE_PAGE = 1 << 21 };
    const size_t skipped = -(uintptr_t)start % HUGE_PAGE;
    if (bytes >= 2 * (size_t)HUGE_PAGE)
        (void)madvise(start + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

int pint_file_in_memory(const char *data, size_t size, char path[PINT_MEMORY_PATH]) {
    const int file = memfd_create("input", MFD_CLOEXEC);
    if (file >= 0 && write(file, data, size) != (ssize_t)size) {
        close(file);
        return -1;
    }
    snprintf(path, PINT_MEMORY_PATH, "/proc/self/fd/%d", file);
    return file;
}

bool pint_load_library(const char *const *files, const pint_symbol *symbols) {
    void *library = NULL; /* never closed: such libraries leave handlers for the exit */
#ifdef PINT_LINKS_READERS
    Dl_info own;
    if (dladdr(&forked_from_threads, &own))
        library = dlopen(own.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
#endif
    while (*files && !library)
        library = dlopen(*files++, RTLD_LAZY | RTLD_LOCAL);
    for (; library && symbols->name; symbols++) {
        void *found = dlsym(library, symbols->name);
        if (!found)
            return false;
        memcpy(symbols->place, (void *)&found, sizeof found);
    }
    return library;
}
