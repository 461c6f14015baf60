#include "methods/stmg/v_cycle.h"

#include "core/host.h"
#include "core/random.h"
#include "methods/stmg/waves.h"

enum { LONGEST_RUN = 4096 };

/* Past PINT_MOST_CYCLES, the rate of the later half goes on. */
static double count_of(const double *squares, double tol) {
    const double target = tol * tol * squares[0];
    for (int k = 1; k <= PINT_MOST_CYCLES; k++)
        if (squares[k] <= target)
            return k;
    const double last = squares[PINT_MOST_CYCLES];
    return PINT_MOST_CYCLES +
           pint_iterations_to(target / last,
                              pow(last / squares[PINT_MOST_CYCLES / 2], 2.0 / PINT_MOST_CYCLES));
}

/* Ever sparser towards the short ones, each for those that it passes over. */
static void choose_waves(const pint_space_time *s, pint_waves *waves) {
    const pint_model *m = s->model;
    for (int64_t k = m->boundary == PINT_DIRICHLET; k <= m->n; k += 1 + k / 2) {
        pint_wave *wave = &waves->wave[waves->count++];
        wave->z = pint_space_symbol(s, PINT_PI * (double)k * m->width / m->length, m->width);
        wave->share = (double)pint_min(1 + k / 2, m->n + 1 - k) / (double)m->n;
    }
}

static pint_status follow_waves(pint_arena *arena, pint_waves *waves, const pint_run *run,
                                pint_error *error) {
    static PINT_WAVES_KERNEL((*const kernels[2][PINT_BACKENDS])) = {
        PINT_BACKEND_TABLE(pint_waves_kernel), PINT_BACKEND_TABLE(pint_waves_kernel_real)};
    pint_backend backend = PINT_BASELINE;
    PINT_TRY(pint_backend_choose(run->vectors, &backend, error));
    const int lanes = pint_backend_lanes(backend);
    const int threads = (int)pint_min(pint_threads_of(run), pint_ceil_div(waves->count, lanes));
    const size_t room = pint_waves_room(waves->steps);
    char *rooms = pint_alloc_unset(arena, (size_t)threads * room);
    if (!rooms)
        return pint_no_memory(error);
    const bool real = !pint_model_advects(waves->grid->model);
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int first = 0; first < waves->count; first += lanes) {
        const fenv_t arithmetic = pint_hold_arithmetic();
        pint_flush_tiny();
        kernels[real][backend](waves, first, rooms + (size_t)omp_get_thread_num() * room);
        fesetenv(&arithmetic);
    }
    return PINT_OK;
}

pint_status pint_v_cycle_iterations(const pint_space_time *s, int64_t steps, double tol,
                                    const pint_run *run, double *iterations, pint_error *error) {
    pint_arena scratch = {0};
    steps = steps ? pint_min(steps, LONGEST_RUN) : LONGEST_RUN;
    pint_waves *waves = PINT_NEW(&scratch, pint_waves, 1);
    double *noise = PINT_NEW(&scratch, double, steps + 1);
    if (!waves || !noise)
        return pint_leave(&scratch, pint_no_memory(error));
    for (int64_t i = 1; i <= steps; i++)
        noise[i] = pint_random(0, i);
    *waves = (pint_waves){s, steps, noise, .negligible = 1e-3 * tol * tol};
    choose_waves(s, waves);
    const pint_status status = follow_waves(&scratch, waves, run, error);
    double squares[PINT_MOST_CYCLES + 1] = {0};
    for (int w = 0; w < waves->count; w++)
        for (int k = 0; k <= PINT_MOST_CYCLES; k++)
            squares[k] += waves->wave[w].squares[k];
    *iterations = count_of(squares, tol);
    return pint_leave(&scratch, status);
}
