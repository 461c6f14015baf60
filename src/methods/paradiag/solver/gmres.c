#include "methods/paradiag/solver/gmres.h"

#include "core/dense.h"

#include <string.h>

static int64_t first_of(const pint_timeline *line) { return pint_max(line->first, 1); }

static double complex inner_product(const pint_system *system, const pint_timeline *a,
                                    const pint_timeline *b) {
    double complex sum = 0;
    for (int64_t i = first_of(a); i < a->end; i++)
        sum += pint_inner_product(system, a->n, pint_at(a, i), pint_at(b, i));
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_C_DOUBLE_COMPLEX, MPI_SUM, MPI_COMM_WORLD);
    return sum;
}

static void add_line(double complex weight, const pint_timeline *from, const pint_timeline *to) {
    for (int64_t i = first_of(to); i < to->end; i++)
        pint_add(to->n, weight, pint_at(from, i), pint_at(to, i));
}

/* Makes d->line, over its norm, a new vector of the basis. */
static pint_status take_vector(pint_arena *arena, const pint_all_at_once *s, pint_timeline *vector,
                               double *norm) {
    const pint_timeline *line = &s->d->line;
    *norm = pint_distance(&s->t->system, line, NULL, 1, 1, false);
    PINT_TRY(pint_agree(pint_timeline_make(arena, line->n, line->steps, 1, vector, s->t->error),
                        s->t->error));
    add_line(*norm > 0 ? 1 / *norm : 0, line, vector);
    return PINT_OK;
}

/* Rotates (a, b) by the rotation that takes `pivot` to (its length, 0). */
static void rotate(const double complex *pivot, double complex *pair) {
    const double length = hypot(cabs(pivot[0]), cabs(pivot[1]));
    const double complex first = (conj(pivot[0]) * pair[0] + conj(pivot[1]) * pair[1]) / length;
    pair[1] = (pivot[0] * pair[1] - pivot[1] * pair[0]) / length;
    pair[0] = first;
}

/* Saad and Schultz (1986). The Hessenberg matrix is that of −P⁻¹K. */
static pint_status iterate(pint_arena *arena, const pint_all_at_once *s, pint_timeline *u,
                           pint_history *residuals) {
    pint_trial *t = s->t;
    const int most = t->max_iterations;
    pint_timeline *basis = PINT_NEW(arena, pint_timeline, most + 1);
    double complex **columns = PINT_NEW(arena, double complex *, most);
    double complex *pivots = pint_dense_new(arena, 2, most);
    double complex *right = pint_dense_new(arena, most + 1, 1);
    PINT_TRY(pint_agree(arena->failed ? pint_no_memory(t->error) : PINT_OK, t->error));
    double norm = 0;
    PINT_TRY(take_vector(arena, s, basis, &norm));
    right[0] = norm;
    int k = 0;
    for (pint_history_add(residuals, norm, 0, 1); !pint_is_finished(t, residuals); k++) {
        double complex *column = columns[k] = pint_dense_new(arena, k + 2, 1);
        PINT_TRY(pint_agree(column ? PINT_OK : pint_no_memory(t->error), t->error));
        s->negate(s, &basis[k]);
        s->precondition(s);
        for (int i = 0; i < 2 * (k + 1); i++) {
            const double complex part = inner_product(&t->system, &basis[i % (k + 1)], &s->d->line);
            add_line(-part, &basis[i % (k + 1)], &s->d->line);
            column[i % (k + 1)] += part;
        }
        PINT_TRY(take_vector(arena, s, &basis[k + 1], &norm));
        column[k + 1] = norm;
        pint_copy(2, column + k, pivots + 2 * k);
        for (int i = 0; i < k; i++) {
            rotate(pivots + 2 * i, column + i);
            pivots[2 * k] = column[i + 1];
        }
        rotate(pivots + 2 * k, column + k);
        rotate(pivots + 2 * k, right + k);
        pint_history_add(residuals, cabs(right[k + 1]), 0, 1);
    }
    while (k-- > 0) {
        const double complex weight = right[k] / columns[k][k];
        pint_add(k, -weight, columns[k], right);
        add_line(-weight, &basis[k], u);
    }
    return PINT_OK;
}

pint_status pint_solve_by_gmres(const pint_all_at_once *s, pint_timeline *u,
                                pint_history *residuals) {
    pint_arena arena = {0};
    *residuals = (pint_history){.norms = residuals->norms};
    s->negate(s, u);
    if (s->source)
        add_line(1, s->source, &s->d->line);
    s->precondition(s);
    return pint_leave(&arena, iterate(&arena, s, u, residuals));
}

static void draw(pint_report *report, const char *key, const pint_history *residuals) {
    pint_picture_begin(report, "ParaDiag as a preconditioner of GMRES", "iteration",
                       "residual over the first", PINT_LOG_Y | PINT_WHOLE_X);
    pint_picture_curve(report, strcmp(key, "residual") ? "Residual bound" : "Predicted",
                       PINT_SOLID);
    pint_picture_point(report, 0, 1);
    for (size_t k = 0; k < report->row_count; k++)
        pint_picture_point(report, (double)k + 1, pint_get_number(report->rows[k], key));
    pint_picture_curve(report, "Observed", PINT_OBSERVED);
    for (int k = 0; k < residuals->count; k++)
        pint_picture_point(report, k, pint_reduction(residuals, k));
    pint_picture_level(report, "Tolerance", pint_get_number(&report->input, "tol"));
}

/* The log of one run is no bound on a solver that rounds otherwise, so its count is judged. */
static void judge(pint_trial *t, const char *key, pint_history *residuals) {
    pint_report *report = t->report;
    pint_record *summary = &report->summary;
    const bool proven = strcmp(pint_report_text(report, PINT_SUMMARY, "standing"), "proven") == 0;
    for (int k = (int)report->row_count + 1; k < residuals->count; k++) {
        pint_record *row = pint_add_row(report);
        pint_put_count(row, "iteration", k);
        pint_put_number(row, key, NAN);
    }
    residuals->noise += residuals->norms[0] * pint_get_number(summary, "roundoff");
    if ((proven && strcmp(key, "residual") != 0) || t->options->claim > 0) {
        pint_judge_rows(t, residuals, key);
        return;
    }
    for (int k = 1; k <= (int)report->row_count; k++)
        pint_put_number(report->rows[k - 1], "observed",
                        k < residuals->count ? pint_reduction(residuals, k) : NAN);
    const double predicted = pint_get_number(summary, "iterations");
    const int last = (int)fmin(predicted, residuals->count - 1);
    const bool cut_short = last < predicted && pint_reduction(residuals, last) > t->timing.tol;
    pint_judge(t, summary,
               cut_short
                   ? PINT_UNTESTED
                   : pint_within(residuals->norms[last],
                                 1.01 * t->timing.tol * residuals->norms[0] + residuals->noise),
               proven);
}

pint_status pint_observe_gmres(const pint_all_at_once *s, const pint_timeline *solution) {
    pint_trial *t = s->t;
    pint_timeline u;
    pint_history residuals;
    pint_status status = pint_timeline_make(&t->arena, t->n, solution->steps, 1, &u, t->error);
    PINT_TRY(pint_agree(status == PINT_OK ? pint_history_make(t, &residuals) : status, t->error));
    if (u.first == 0 && u.end > 0)
        pint_copy(t->n, t->initial, pint_at(&u, 0));
    PINT_TRY(pint_solve_by_gmres(s, &u, &residuals));
    pint_put_outcome(t, &residuals, 1, &t->report->summary);
    pint_put_number(&t->report->summary, "final_error",
                    pint_distance(&t->system, &u, solution, 1, 1, false) /
                        pint_distance(&t->system, solution, NULL, 0, 1, false));
    const char *key = s->d->options->initial || pint_changes(t->request->spectrum)
                          ? "residual"
                          : "residual_bound";
    judge(t, key, &residuals);
    draw(t->report, key, &residuals);
    return PINT_OK;
}

/* BDF2 starts with a trapezoidal step. */
static pint_status complete_pair(pint_trial *t, pint_array forcing) {
    const int n = t->system.n;
    const double dt = t->timing.dt;
    pint_factor *factor = NULL;
    PINT_TRY(pint_factorise_pencil(&t->system, 1, dt / 2, &factor, t->error));
    pint_multiply(&t->system.l, t->initial, t->spare);
    if (forcing.at)
        pint_add(n, 1, pint_force_at(forcing, 1), t->spare);
    pint_solve(factor, t->spare);
    pint_copy(n, t->initial, t->initial + n);
    pint_add(n, dt, t->spare, t->initial + n);
    return PINT_OK;
}

static pint_status read_start(pint_algebra *g, pint_trial *t, const pint_paradiag_options *o,
                              pint_array *forcing) {
    const bool paired = pint_is_paired(&t->timing);
    const pint_run_request request = {o->initial, o->forcing, NULL, t->timing.steps,
                                      .paired = paired};
    pint_run_data data;
    PINT_TRY(pint_read_run_data(g, t->request->spectrum, t->request->run, request, &data));
    if (data.initial.rows != t->system.n)
        return pint_bad_usage(t->error, "the solver has eliminated the constraints, so it cannot "
                                        "start from grid values; leave out --initial");
    pint_copy(data.initial.rows * data.initial.columns, data.initial.at, t->initial);
    if (data.forcing.at)
        *forcing = pint_array_keep(&t->arena, data.forcing);
    if (t->arena.failed)
        return pint_no_memory(t->error);
    return paired && data.initial.columns == 1 ? complete_pair(t, *forcing) : PINT_OK;
}

pint_status pint_read_start(pint_trial *t, const pint_diagonaliser *d, pint_array *forcing) {
    pint_algebra g = {.error = t->error};
    *forcing = (pint_array){0};
    return d->options->initial ? pint_leave(&g.arena, read_start(&g, t, d->options, forcing))
                               : PINT_OK;
}

pint_status pint_step_with_forcing(pint_trial *t, const pint_step_operator *step,
                                   pint_array forcing, pint_timeline *solution,
                                   pint_timeline *added) {
    const int64_t steps = pint_finest_steps(&t->timing);
    const int n = t->system.n;
    double complex *u = t->spare;
    double complex *part = u + t->n;
    if (forcing.at && t->n == n && !pint_step_to(step, 1)->stages)
        return pint_bad_usage(t->error, "the solver takes --forcing only with a method that has "
                                        "stages; use radau-iia5");
    PINT_TRY(pint_timeline_make(&t->arena, t->n, steps, 1, solution, t->error));
    PINT_TRY(pint_timeline_make(&t->arena, t->n, steps, 1, added, t->error));
    pint_copy(t->n, t->initial, u);
    for (int64_t i = 0; i < solution->end; i++) {
        if (i > 0)
            pint_take_step(step, i, u, u);
        if (i > 0 && forcing.at) {
            for (int half = 0; half < t->n / n; half++)
                pint_copy(n, pint_force_at(forcing, i * (t->n / n) + half), part + half * n);
            pint_respond(pint_step_to(step, i), part);
            pint_add(t->n, 1, part, u);
        }
        if (i >= solution->first)
            pint_copy(t->n, u, pint_at(solution, i));
        if (i >= first_of(solution) && forcing.at)
            pint_copy(t->n, part, pint_at(added, i));
    }
    return PINT_OK;
}
