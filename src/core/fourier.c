#include "core/fourier.h"

#include <fftw3.h>
#include <pthread.h>

static void destroy(void *plan) { fftw_destroy_plan(plan); }

pint_status pint_fourier_plan(pint_arena *arena, size_t length, bool is_real, pint_fourier *plan,
                              pint_error *error) {
    enum { ROOM_FOR_TABLES = 8 };
    *plan = (pint_fourier){length, is_real ? PINT_NEW(arena, double, length) : NULL,
                           is_real ? NULL : PINT_NEW(arena, double complex, length),
                           .sums = PINT_NEW(arena, double complex, length)};
    /* FFTW aborts if it finds no memory, so that is tried first. */
    pint_arena trial = {0};
    const bool fits = pint_alloc_unset(&trial, ROOM_FOR_TABLES * length * sizeof *plan->sums);
    pint_arena_free(&trial);
    if (arena->failed || !fits)
        return pint_no_memory(error);
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fftw_make_planner_thread_safe);
    const fftw_iodim64 line = {(ptrdiff_t)length, 1, 1};
    plan->plan =
        is_real ? fftw_plan_guru64_dft_r2c(1, &line, 0, NULL, plan->real, plan->sums, FFTW_ESTIMATE)
                : fftw_plan_guru64_dft(1, &line, 0, NULL, plan->values, plan->sums, FFTW_FORWARD,
                                       FFTW_ESTIMATE);
    return plan->plan && pint_arena_own(arena, plan->plan, destroy) ? PINT_OK
                                                                    : pint_no_memory(error);
}

void pint_fourier_apply(const pint_fourier *plan) { fftw_execute(plan->plan); }
