#include "core/host.h"

#include "core/backend.h"
#include "core/blas_threads.h"
#include "core/limits.h"
#include "core/names.h"
#include "core/scalar.h"
#include "core/system.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* OpenBLAS asks for ever for its buffers of 128 MiB, of which a thread may hold two; the rest is
 * for malloc's arena. */
static const double BYTES_PER_THREAD = 320.0 * (1 << 20);

/* What OpenMP gives each thread, or 0 for the system's default. */
static size_t stack_bytes(void) {
    const char *text = getenv("OMP_STACKSIZE") ? getenv("OMP_STACKSIZE") : getenv("GOMP_STACKSIZE");
    if (!text)
        return 0;
    static const char units[] = "bkmg";
    char *end = NULL;
    const size_t count = strtoull(text, &end, 10);
    end += strspn(end, " ");
    const char *unit = strchr(units, *end ? pint_lower(*end) : 'k');
    return unit ? count << (10 * (unit - units)) : 0;
}

/* Infinite without a cap. */
static double bytes_below_caps(void) {
    static const int caps[] = {RLIMIT_AS, RLIMIT_DATA};
    double left = INFINITY;
    for (size_t i = 0; i < PINT_COUNT(caps); i++) {
        struct rlimit cap;
        if (getrlimit(caps[i], &cap) == 0 && cap.rlim_cur != RLIM_INFINITY)
            left = fmin(left, (double)cap.rlim_cur - pint_memory_mapped());
    }
    return left;
}

pint_status pint_require_memory(double bytes, const char *what, pint_error *error) {
    const double machine = pint_memory_installed();
    const double left = fmax(0, fmin(0.9 * machine - pint_memory_resident(), bytes_below_caps()));
    if (bytes <= left)
        return PINT_OK;
    return pint_fail(error, PINT_NO_MEMORY,
                     "%s would take %.0f MB of memory, and %.0f MB are left; use a coarser mesh",
                     what, ceil(bytes / 1e6), floor(left / 1e6));
}

/* Under a cap on memory, half of what is left stays free for the problem. */
static int threads_within_memory(int wanted) {
    const double most = bytes_below_caps() / 2 / (BYTES_PER_THREAD + (double)stack_bytes());
    return (int)fmax(1, fmin(wanted, most));
}

static void *wait_at(void *gate) {
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* libgomp ends the process if it cannot start a thread, so they are tried here first. */
static int threads_that_start(int wanted) {
    pthread_t threads[PINT_MAX_THREADS];
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return 1;
    if (stack_bytes())
        pthread_attr_setstacksize(&attributes, stack_bytes());
    int started = 0;
    pthread_mutex_lock(&gate);
    while (started + 1 < wanted &&
           pthread_create(&threads[started], &attributes, wait_at, &gate) == 0)
        started++;
    pthread_mutex_unlock(&gate);
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    pthread_attr_destroy(&attributes);
    /* At the limit, a thread that has just ended may still count against it. */
    return started + 1 == wanted ? wanted : 1 + started / 2;
}

static int available_threads(int wanted) {
    static _Thread_local int known_to_start = 1; /* libgomp keeps them for this thread */
    /* libgomp waits for ever for the threads that a fork left behind. */
    if (pint_was_forked_from_threads())
        return 1;
    wanted = threads_within_memory(
        (int)pint_min(wanted ? wanted : omp_get_max_threads(), PINT_MAX_THREADS));
    if (wanted <= known_to_start)
        return wanted;
    known_to_start = (int)pint_max(known_to_start, threads_that_start(wanted));
    return known_to_start;
}

fenv_t pint_hold_arithmetic(void) {
    fenv_t former;
    fegetenv(&former);
    fesetenv(FE_DFL_ENV);
    return former;
}

pint_host_state pint_host_save(int threads) {
    /* The host's own threads may trap too, and LAPACK would borrow them as they are. */
    const bool traps = pint_arithmetic_traps();
    const pint_host_state host = {pint_hold_arithmetic(), omp_get_max_threads(),
                                  traps ? 1 : available_threads(threads)};
    omp_set_num_threads(host.ours);
    pint_cap_blas(host.ours);
    return host;
}

pint_status pint_host_restore(const pint_host_state *host, pint_status status) {
    pint_uncap_blas(host->ours);
    omp_set_num_threads(host->threads);
    fesetenv(&host->arithmetic);
    return status;
}

locale_t pint_locale_plain(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    return plain ? uselocale(plain) : NULL;
}

void pint_locale_restore(locale_t former) { freelocale(uselocale(former)); }

pint_status pint_run_adopt(pint_run *ours, const pint_run *theirs, pint_error *error) {
    PINT_TRY(pint_adopt(ours, sizeof *ours, theirs, error));
    ours->size = sizeof *ours;
    if (ours->threads < 0 || ours->threads > PINT_MAX_THREADS)
        return pint_bad_usage(error, "--threads must be from 1 to %d", PINT_MAX_THREADS);
    if (ours->largest_across &&
        (ours->rank < 0 || ours->rank >= ours->ranks || ours->ranks > (1 << 20)))
        return pint_bad_usage(error, "with largest_across, rank must be from 0 to ranks - 1");
    pint_backend backend = PINT_BASELINE;
    return pint_backend_choose(ours->vectors, &backend, error);
}

void pint_flush_tiny(void) {
#ifdef __SSE2__
    enum { FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40 };
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | FLUSH_RESULTS | FLUSH_OPERANDS);
#endif
}
