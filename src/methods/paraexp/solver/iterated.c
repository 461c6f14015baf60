#include "methods/paraexp/solver/iterated.h"

#include "core/dense.h"

#include <pintbound/parareal.h>

typedef struct iterated {
    int64_t slices, per_slice;
    pint_system diffusion;
    pint_step_operator fine, exponential;
    pint_timeline ends, solution; /* of each slice */
    double complex *starts;       /* [slices + 1], on every rank: the sums of all exponentials */
    pint_history errors;
} iterated;

static pint_status set_up(pint_trial *t, const pint_paraexp_options *options, iterated *it) {
    PINT_TRY(pint_trial_begin(t, t->request->spectrum, PINT_TIMING_OF(*options), 0, false));
    it->slices = options->processors;
    it->per_slice = t->timing.steps / it->slices;
    if (t->timing.steps % it->slices || it->slices > PINT_MAX_ITERATIONS)
        return pint_bad_usage(t->error, "--burgers needs --steps that are a multiple of "
                                        "--processors, and at most 10000 of those");
    it->diffusion = t->system;
    it->diffusion.convection = (pint_matrix){0};
    PINT_TRY(pint_matrix_sum(&t->arena, 1, &t->system.l, -1, &t->system.convection,
                             &it->diffusion.l, t->error));
    PINT_TRY(pint_method_open("exact", &t->timing.opened[1], t->error));
    PINT_TRY(pint_make_step(&it->diffusion, &(pint_timing){.methods = {t->timing.opened[1]}}, 0,
                            t->timing.dt * (double)it->per_slice, &it->exponential, t->error));
    PINT_TRY(pint_make_step(&t->system, &t->timing, 0, t->timing.dt, &it->fine, t->error));
    PINT_TRY(pint_timeline_make(&t->arena, t->n, it->slices, 1, &it->ends, t->error));
    PINT_TRY(pint_timeline_make(&t->arena, t->n, it->slices, 1, &it->solution, t->error));
    pint_step_through(t, &it->fine, it->per_slice, &it->solution);
    it->starts = pint_dense_new(&t->arena, t->n, (int)it->slices + 1);
    return it->starts ? pint_history_make(t, &it->errors) : pint_no_memory(t->error);
}

/* By the survey's Theorem 3.3 this is Parareal, whose coarse step is the exponential of diffusion.
 */
static pint_status predict(pint_trial *t, const iterated *it, pint_report **report) {
    const pint_spectrum *model = t->request->spectrum;
    double *parts = PINT_NEW(&t->arena, double, 4 * model->count);
    if (!parts)
        return pint_no_memory(t->error);
    for (int64_t i = 0; i < model->count; i++) {
        const double complex z = t->timing.dt * pint_spectrum_mode(model, i);
        const double complex advection = t->timing.dt * pint_spectrum_explicit(model, i);
        pint_amplification fine = {0};
        pint_stability_at(&t->timing.methods[0]->stability, z, &fine);
        const double complex steps[] = {(double complex)pint_power(fine.value, it->per_slice),
                                        cexp((double)it->per_slice * (z - advection))};
        for (int level = 0; level < 2; level++) {
            parts[2 * i + level] = creal(steps[level]);
            parts[2 * (model->count + i) + level] = cimag(steps[level]);
        }
    }
    const pint_parareal_options options = {sizeof options, it->slices, .tol = t->timing.tol,
                                           .coarsen = "1",
                                           .iterations = pint_min(it->slices, t->max_iterations)};
    pint_spectrum *steppers = NULL;
    PINT_TRY(pint_spectrum_from_steppers((size_t)model->count, 2, parts, parts + 2 * model->count,
                                         &steppers, t->error));
    const pint_status status = pint_parareal(steppers, &options, NULL, report, t->error);
    pint_spectrum_free(steppers);
    return status;
}

/* Each slice carries what its end misses of the last sum through the rest of the run. */
static void add_exponentials(pint_trial *t, const iterated *it, bool first) {
    const int n = t->n;
    const pint_timeline *ends = &it->ends;
    for (int64_t i = ends->first; i < ends->end; i++) {
        pint_copy(n, it->starts + pint_max(i - 1, 0) * n, t->spare);
        it->exponential.step(&it->exponential, t->spare, t->spare);
        pint_add(n, -1, t->spare, pint_at(ends, i));
        if (i == 0)
            pint_copy(n, t->initial, pint_at(ends, i));
    }
    for (int64_t k = 0; k < (it->slices + 1) * n; k++)
        it->starts[k] = 0;
    for (int64_t i = ends->first; i < (first ? pint_min(1, ends->end) : ends->end); i++)
        for (int64_t later = i; later <= it->slices; later++) {
            pint_add(n, 1, pint_at(ends, i), it->starts + later * n);
            it->exponential.step(&it->exponential, pint_at(ends, i), pint_at(ends, i));
        }
    MPI_Allreduce(MPI_IN_PLACE, it->starts, (int)(it->slices + 1) * n, MPI_C_DOUBLE_COMPLEX,
                  MPI_SUM, MPI_COMM_WORLD);
}

static void iterate(pint_trial *t, iterated *it) {
    const pint_timeline *ends = &it->ends;
    const double size = pint_distance(&t->system, &it->solution, NULL, 0, 1, false);
    for (add_exponentials(t, it, true);; add_exponentials(t, it, false)) {
        for (int64_t i = ends->first; i < ends->end; i++)
            pint_copy(t->n, it->starts + i * t->n, pint_at(ends, i));
        pint_history_add(&it->errors, pint_distance(&t->system, ends, &it->solution, 1, 1, false),
                         size, (double)t->timing.steps);
        if (pint_is_finished(t, &it->errors))
            break;
        for (int64_t i = pint_max(ends->first, 1); i < ends->end; i++)
            pint_take_steps(&it->fine, 0, it->per_slice, it->starts + (i - 1) * t->n,
                            pint_at(ends, i));
    }
    pint_put_outcome(t, &it->errors, size, &t->report->summary);
}

static void put_beside(pint_trial *t, const iterated *it, const pint_report *parareal) {
    pint_report *report = t->report;
    const double iterations = pint_get_number(&parareal->summary, "iterations");
    pint_put_count(&report->summary, "iterations", iterations);
    pint_put_number(&report->summary, "factor", pint_get_number(&parareal->summary, "factor"));
    pint_put_text(&report->summary, "standing", "estimate");
    pint_put_text(&report->summary, "verdict",
                  iterations < (double)it->slices ? "converges" : "unknown");
    pint_set_answer(report, pint_printf(&report->arena,
                                        "As Parareal with the exponential for its coarse step, it "
                                        "should take at most %s iterations; it is exact after %d.",
                                        pint_rounded(iterations, 9).text, (int)it->slices));
    for (int k = 1; k < it->errors.count; k++) {
        pint_record *row = pint_add_row(report);
        pint_put_count(row, "iteration", k);
        pint_put_number(row, "estimate", pint_report_number(parareal, k - 1, "exact"));
    }
    pint_judge_rows(t, &it->errors, "estimate");
    pint_picture_begin(report, "Iterative ParaExp on Burgers' equation", "iteration",
                       "error over the initial error", PINT_LOG_Y | PINT_WHOLE_X);
    pint_picture_rows(report, "iteration", "estimate", PINT_SOLID);
    pint_picture_rows(report, "iteration", "observed", PINT_OBSERVED);
    pint_picture_level(report, "Tolerance", t->timing.tol);
}

static pint_status run(pint_trial *t, const pint_paraexp_options *options, iterated *it) {
    pint_report *parareal = NULL;
    PINT_TRY(pint_agree(set_up(t, options, it), t->error));
    iterate(t, it);
    const pint_status status = pint_agree(predict(t, it, &parareal), t->error);
    if (status == PINT_OK)
        put_beside(t, it, parareal);
    pint_report_free(parareal);
    return status;
}

pint_status pint_iterate_paraexp(pint_trial *t, const pint_paraexp_options *options) {
    iterated it = {0};
    const pint_status status = run(t, options, &it);
    pint_system_close(&it.diffusion);
    return status;
}
