#include "core/fourier.h"

#include <fftw3.h>
#include <pthread.h>
#include <string.h>

static void destroy(void *plan) { fftw_destroy_plan(plan); }

pint_status pint_fourier_plan(pint_arena *arena, size_t length, size_t used, pint_fourier *plan,
                              pint_error *error) {
    enum { ROOM_FOR_TABLES = 8 };
    *plan = (pint_fourier){used, PINT_NEW(arena, double complex, length), .length = length};
    /* FFTW aborts if it finds no memory, so that is tried first. */
    pint_arena trial = {0};
    const bool fits = pint_alloc_unset(&trial, ROOM_FOR_TABLES * length * sizeof *plan->work);
    pint_arena_free(&trial);
    if (!plan->work || !fits)
        return pint_no_memory(error);
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fftw_make_planner_thread_safe);
    plan->plan = fftw_plan_guru64_dft(1, &(fftw_iodim64){(ptrdiff_t)length, 1, 1}, 0, NULL,
                                      plan->work, plan->work, FFTW_FORWARD, FFTW_ESTIMATE);
    return plan->plan && pint_arena_own(arena, plan->plan, destroy) ? PINT_OK
                                                                    : pint_no_memory(error);
}

void pint_fourier_apply(const pint_fourier *plan) {
    memset(plan->work + plan->used, 0, (plan->length - plan->used) * sizeof *plan->work);
    fftw_execute(plan->plan);
}
