/* A job for each command, run with failing allocations and from several threads at once. */
#include "support.h"

#include <SuiteSparse_config.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const CALLS[][24] = {
    {"mgrit", "model", "wave:n=3", "method", "newmark", "steps", "8", "dt", "0.1", "bound", "all"},
    {"mgrit", "model", "advection:n=3,bc=dirichlet", "steps", "8", "dt", "0.1", "levels", "3"},
    {"parareal", "model", "heat:n=7", "coarsen-space", "2", "steps", "8", "dt", "0.1"},
    {"forecast", "model", "heat:n=7", "coarsen-space", "2", "levels", "2", "steps", "8", "dt",
     "0.1", "solver", "xbraid"},
    {"forecast", "model", "heat:n=1", "log", "tests/runs/pymgrit-scalar.log"},
    {"forecast", "model", "heat:n=3", "steps", "2", "dt", "0.1", "solver", "pysdc"},
    {"averaging", "system", "eigeninputs/van-der-pol.json", "steps", "8", "dt", "0.01", "coarsen",
     "4"},
    {"mgrit", "step", "halve", "steps", "8", "dt", "0.1", "vary", "relax=F FCF"}};

enum { TUNE_JOB = 9, COMPARE_JOB = 16, TYPED_JOBS = 18, JOBS = TYPED_JOBS + PINT_COUNT(CALLS) };

static const char *const SOURCES[] = {"heat:n=15", "eigeninputs/wave.csv"};

static pint_status open_spectrum(int job, pint_spectrum **spectrum, pint_error *error) {
    pint_spectrum_source source = {.size = sizeof source};
    if (job == 0)
        source.eigenvalues = SOURCES[1];
    else if (job == 1 || job == 2)
        source = (pint_spectrum_source){sizeof source, .matrix = "eigeninputs/stiffness.mtx",
                                        .mass = "eigeninputs/mass.mtx", .negate = 1,
                                        .enclosure = job == 2};
    else if (job == 3)
        source.region = "sector:45";
    else if (job == 4)
        source.model = "advection:n=5,bc=dirichlet";
    else
        source.model = job == COMPARE_JOB ? "heat:n=1" : SOURCES[0];
    return pint_spectrum_open(&source, spectrum, error);
}

#define OPTIONS(name, ...)                                                                         \
    &(pint_##name##_options) { .size = sizeof(pint_##name##_options), __VA_ARGS__ }
#define CALL(name, ...)                                                                            \
    pint_##name(s, OPTIONS(name, .dt = 0.01, .steps = 12, __VA_ARGS__), &run, report, error)

static pint_status predict_job(int job, const pint_spectrum *s, pint_report **report,
                               pint_error *error) {
    const pint_run run = {.size = sizeof run, .threads = 1, .picture = 1};
    switch (job) {
    case 0:
        return CALL(mgrit, .levels = "2..3", .bound = "all", .iterations = 2,
                    .method = "eigeninputs/gauss4.tableau,eigeninputs/ralston.json");
    case 1:
        return CALL(paradiag, .alpha = 0);
    case 2:
        return pint_spectrum_describe(s, &run, report, error);
    case 3:
        return pint_mgrit(s, OPTIONS(mgrit, .steps = 8, .bound = "exact"), &run, report, error);
    case 4:
        return CALL(parareal, .margin = 0.1, .constants = "1,1,1", .iterations = 2);
    case 5:
        return CALL(paradiag, .variant = "geometric");
    case 6:
        return pint_paradiag(NULL, OPTIONS(paradiag, .steps = 4, .variant = "bvm"), &run, report,
                             error);
    case 7:
        return pint_advection(OPTIONS(advection, .points = 8, .method = "forward-euler"), &run,
                              report, error);
    case 8:
        return pint_averaging(NULL,
                              OPTIONS(averaging, .steps = 8, .dt = 0.1, .frequencies = "3,15",
                                      .constants = "1,1,1,1"),
                              &run, report, error);
    case TUNE_JOB:
        return CALL(tune, .processors = 4, .coarsen = "4", .relax = "F",
                    .coarse_methods = "trapezoidal");
    case 10:
        return CALL(pfasst, .nodes = "2,1", .iterations = 2, .tol = 0.1);
    case 11:
        return CALL(stmg, .damping = 0.5, .method = "sdirk2-l");
    case 12:
        return CALL(swr, .overlap = 2);
    case 13:
        return CALL(idc, .nodes = 3);
    case 14:
        return CALL(paraexp, .processors = 2);
    case 15:
        return CALL(mgrit, .engine = "dense", .bound = "exact");
    case COMPARE_JOB:
        return pint_compare(s,
                            OPTIONS(compare, .dt = 0.01, .steps = 3, .processors = 2, .tol = 0.1,
                                    .method = "sdirk2-l"),
                            &run, report, error);
    default:
        return pint_paradiag(
            s, OPTIONS(paradiag, .dt = 0.01, .steps = 12, .variant = "coarse-correction"), &run,
            report, error);
    }
}

static int halve(void *context, int level, double t, double dt, double *u) {
    (void)context, (void)level, (void)t;
    u[0] *= pow(0.5, dt) + dt * dt;
    u[1] = 0.5 * u[1] + dt * u[0];
    return 0;
}

static pint_status call_job(const char *const *words, pint_report **report, pint_error *error) {
    const pint_data stepper = {sizeof stepper, "halve", .rows = 2, .step = halve};
    const pint_run run = {.size = sizeof run, .threads = 1, .picture = 1};
    pint_argument arguments[12];
    size_t count = 0;
    for (const char *const *word = words + 1; *word; word += 2)
        arguments[count++] = strcmp(*word, "step") == 0 ? (pint_argument){*word, NULL, &stepper}
                                                        : (pint_argument){*word, word[1], NULL};
    return pint_call(words[0], arguments, count, &run, report, error);
}

/* The job's report in every format, in text[size]. */
static pint_status run_job(int job, char *text, size_t size, pint_error *error) {
    pint_spectrum *spectrum = NULL;
    pint_report *report = NULL;
    pint_status status = job < TYPED_JOBS ? open_spectrum(job, &spectrum, error)
                                          : call_job(CALLS[job - TYPED_JOBS], &report, error);
    if (status == PINT_OK && job < TYPED_JOBS)
        status = predict_job(job, spectrum, &report, error);
    FILE *stream = fmemopen(text, size, "w");
    for (int format = 0; status == PINT_OK && format <= (job == 7 ? PINT_FORMAT_LATEX : 0);
         format++)
        status = pint_report_write(report, (pint_format)format, stream, error);
    fclose(stream);
    pint_report_free(report);
    pint_spectrum_free(spectrum);
    return status;
}

/* The suite is linked with --wrap, so that the library's allocations come through here. */
static _Thread_local long allocations_left = -1;
static _Thread_local long outstanding;

static bool is_its_turn(void) {
    if (allocations_left-- != 0)
        return false;
    errno = ENOMEM;
    return true;
}

// NOLINTBEGIN(clang-diagnostic-reserved-identifier): the linker sets these names
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void __real_free(void *memory);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_realloc(void *old, size_t size);
void __wrap_free(void *memory);

void *__wrap_calloc(size_t count, size_t size) {
    void *memory = is_its_turn() ? NULL : __real_calloc(count, size);
    outstanding += memory != NULL;
    return memory;
}

void *__wrap_malloc(size_t size) { return __wrap_calloc(1, size); }

void *__wrap_realloc(void *old, size_t size) {
    void *memory = is_its_turn() ? NULL : __real_realloc(old, size);
    outstanding += memory && !old;
    return memory;
}

void __wrap_free(void *memory) {
    outstanding -= memory != NULL;
    __real_free(memory);
}
// NOLINTEND(clang-diagnostic-reserved-identifier)

/* A search repeats the same allocations thousands of times, so the later ones are sampled. */
enum { REPORT_SIZE = 1 << 14, ALL_OF_THE_FIRST = 128 };

static void fail_each_allocation(int first_job) {
    cr_assert_eq(chdir(SOURCE_FOLDER), 0);
    json_set_alloc_funcs(malloc, free);
#if SUITESPARSE_MAIN_VERSION >= 6
    SuiteSparse_config_malloc_func_set(malloc);
    SuiteSparse_config_calloc_func_set(calloc);
    SuiteSparse_config_realloc_func_set(realloc);
    SuiteSparse_config_free_func_set(free);
#else
    SuiteSparse_config.malloc_func = malloc;
    SuiteSparse_config.calloc_func = calloc;
    SuiteSparse_config.realloc_func = realloc;
    SuiteSparse_config.free_func = free;
#endif
    for (int job = first_job; job < JOBS; job += 2) {
        char whole[REPORT_SIZE];
        char text[REPORT_SIZE];
        assert_ok(run_job(job, whole, sizeof whole, &test_error));
        for (long turn = 0, left = -1; left < 0;
             turn +=
             1 + turn / ALL_OF_THE_FIRST * (job == COMPARE_JOB || job == TUNE_JOB ? 16 : 1)) {
            outstanding = 0;
            allocations_left = turn;
            const pint_status status = run_job(job, text, sizeof text, &test_error);
            left = allocations_left;
            allocations_left = -1;
            const long leaked = outstanding;
            /* Some libraries carry on by another way; then the answer must be the same. */
            if (leaked || (status == PINT_OK ? strcmp(text, whole) != 0 : status != PINT_NO_MEMORY))
                cr_assert_fail("job %d, allocation %ld: status %d, %ld leaked: %s", job, turn,
                               status, leaked, test_error.message);
        }
    }
}

Test(jobs, each_allocation_of_the_even_jobs_may_fail) { fail_each_allocation(0); }
Test(jobs, each_allocation_of_the_odd_jobs_may_fail) { fail_each_allocation(1); }

static void *run_all_jobs(void *texts) {
    for (int job = 0; job < JOBS; job++)
        run_job(job, ((char(*)[REPORT_SIZE])texts)[job], REPORT_SIZE, NULL);
    return NULL;
}

Test(jobs, threads_may_call_the_library_at_once) {
    enum { THREADS = 4 };
    static char texts[THREADS + 1][JOBS][REPORT_SIZE];
    pthread_t threads[THREADS];
    cr_assert_eq(chdir(SOURCE_FOLDER), 0);
    for (int i = 0; i < THREADS; i++)
        cr_assert_eq(pthread_create(&threads[i], NULL, run_all_jobs, texts[i]), 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    run_all_jobs(texts[THREADS]);
    for (int i = 0; i < THREADS * JOBS; i++) {
        expect_text(texts[THREADS][i % JOBS], "pintbound");
        cr_expect_str_eq(texts[i / JOBS][i % JOBS], texts[THREADS][i % JOBS]);
    }
}
