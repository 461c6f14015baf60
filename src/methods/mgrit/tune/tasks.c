#include "methods/mgrit/tune/tasks.h"

#include "core/blas_threads.h"
#include "core/host.h"

pint_status pint_share_tasks(const pint_space *space, pint_search_task *task, void *items,
                             size_t size, int count, double *total, pint_error *error) {
    pint_status statuses[PINT_MOST_TASKS_AT_ONCE];
    double own[PINT_MOST_TASKS_AT_ONCE] = {0};
    pint_cap_blas(1);
#pragma omp parallel for schedule(dynamic) num_threads(pint_threads_of(space->run))
    for (int i = 0; i < count; i++) {
        const fenv_t arithmetic = pint_hold_arithmetic();
        statuses[i] = task(space, (char *)items + (size_t)i * size, &own[i], NULL);
        fesetenv(&arithmetic);
    }
    pint_uncap_blas(1);
    for (int i = 0; i < count; i++) {
        *total += own[i];
        if (statuses[i] != PINT_OK)
            return pint_no_memory(error);
    }
    return PINT_OK;
}
