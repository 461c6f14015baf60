/* The prediction for Burgers' equation: that of --krylov gmres, from Jacobians along its run. */
#include "methods/paradiag/solver/solver.h"
#include "validate/burgers.h"

#include <pintbound/paradiag.h>

enum { MOST_INTERVALS = 32 };

static pint_status take_jacobian(pint_trial *t, const double complex *u, int index,
                                 pint_data *data) {
    pint_system linear;
    PINT_TRY(pint_linearise_burgers(&t->system, u, &linear, t->error));
    const int entries = linear.l.start[t->n];
    int64_t *places = PINT_NEW(&t->arena, int64_t, 2 * entries);
    for (int i = 0; places && i < t->n; i++)
        for (int k = linear.l.start[i]; k < linear.l.start[i + 1]; k++) {
            places[k] = i;
            places[entries + k] = linear.l.column[k];
        }
    *data = (pint_data){sizeof *data, pint_printf(&t->arena, "Jacobian %d", index),
                        (size_t)t->n, (size_t)t->n,
                        linear.l.re,  .entries = (size_t)entries,
                        places,       places ? places + entries : NULL};
    return t->arena.failed ? pint_no_memory(t->error) : PINT_OK;
}

static pint_status predict(pint_trial *t, const pint_paradiag_options *options,
                           pint_report **report) {
    const int64_t steps = t->timing.steps;
    const int count = 1 + (int)pint_min(steps, MOST_INTERVALS);
    pint_data data[MOST_INTERVALS + 1];
    const pint_data *listed[MOST_INTERVALS + 1];
    pint_spectrum_source source = {sizeof source, .snapshots = "", .snapshot_times = ""};
    pint_step_operator step;
    PINT_TRY(pint_make_step(&t->system, &t->timing, 0, t->timing.dt, &step, t->error));
    pint_copy(t->n, t->initial, t->spare);
    for (int64_t k = 0, at = 0; k < count; k++) {
        const int64_t point = steps * k / (count - 1);
        pint_take_steps(&step, at, point - at, t->spare, t->spare);
        at = point;
        if (isnan(creal(t->spare[0])))
            return pint_bad_data(t->error, "a step of Burgers' equation failed; use more --steps");
        PINT_TRY(take_jacobian(t, t->spare, (int)k, &data[k]));
        listed[k] = &data[k];
        source.snapshots =
            pint_text(&t->arena, "%s%s%s", source.snapshots, k ? "," : "", data[k].name);
        source.snapshot_times = pint_text(&t->arena, "%s%s%s", source.snapshot_times, k ? "," : "",
                                          pint_exact_text((double)point * t->timing.dt).text);
    }
    const pint_run run = {sizeof run, t->request->run->threads, .data = listed,
                          .data_count = (size_t)count};
    pint_spectrum *spectrum = NULL;
    PINT_TRY(pint_spectrum_open_with(&source, &run, &spectrum, t->error));
    const pint_status status = pint_paradiag(spectrum, options, &run, report, t->error);
    pint_spectrum_free(spectrum);
    return status;
}

pint_status pint_predict_along_run(pint_trial *t, const pint_diagonaliser *d, const char *method,
                                   const char *subject) {
    const pint_paradiag_options options = {
        sizeof options,   t->timing.steps,      t->timing.dt,
        .method = method, .tol = t->timing.tol, .alpha = isnan(d->alpha) ? 0 : d->alpha,
        .krylov = "gmres"};
    pint_report *other = NULL;
    PINT_TRY(predict(t, &options, &other));
    pint_report *report = t->report;
    const double iterations = pint_get_number(&other->summary, "iterations");
    pint_put_number(&report->summary, "factor", pint_get_number(&other->summary, "factor"));
    pint_report_free(other);
    pint_put_count(&report->summary, "iterations", iterations);
    pint_put_text(&report->summary, "standing", "estimate");
    pint_put_text(&report->summary, "verdict", isfinite(iterations) ? "converges" : "unknown");
    report->row_count = 0;
    pint_set_answer(
        report,
        isfinite(iterations)
            ? pint_printf(&report->arena,
                          "%s should take about %d iterations, by the Jacobians along the run.",
                          subject, (int)iterations)
            : pint_printf(&report->arena, "%s is not shown to converge.", subject));
    return PINT_OK;
}
