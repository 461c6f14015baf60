#include "methods/pfasst/residuals.h"

#include "methods/pfasst/run/grid_values.h"
#include "projection/reduction.h"

static const double MOST_VALUES = 1 << 28;

typedef struct forecaster {
    pint_prediction *p;
    pint_sdc_job *job;
    pint_grid_values grid;
    double (*ceilings)[2]; /* for each vector, and for its change from the step before */
    double *floors;        /* for each vector */
    double *own;           /* one vector of the blocks */
} forecaster;

static bool is_orthogonal(const pint_spectrum *s, double squares) {
    return !s->mass.order && !s->blocks->second_order && squares > 1e-200;
}

/* The largest grid value is at least the root of the mean square. */
static double floor_of(const forecaster *f, double squares) {
    const pint_spectrum *s = f->p->spectrum;
    return is_orthogonal(s, squares) && !s->projected.reduction && isfinite(squares)
               ? sqrt(squares / (double)f->grid.unknowns) * (1 - 1e-10)
               : 0;
}

/* On the largest grid value of a vector, without finding it. */
static double ceiling_of(const forecaster *f, double moduli, double squares) {
    const pint_spectrum *s = f->p->spectrum;
    if (!isfinite(moduli))
        return NAN;
    const bool orthogonal = is_orthogonal(s, squares);
    if (moduli == 0)
        return 0;
    if (s->projected.reduction)
        return orthogonal ? s->projected.reduction->reach * sqrt(squares) : INFINITY;
    return fmin(s->blocks->reach * moduli, orthogonal ? sqrt(squares) : INFINITY);
}

static pint_status largest_value(const forecaster *f, int kind, int64_t index, double *largest) {
    const pint_inputs *inputs = f->job->inputs;
    for (int part = 0; part < inputs->parts; part++)
        pint_history_fetch(&f->job->history, kind, part, index, f->own + part * inputs->width);
    PINT_TRY(pint_largest_grid_value(&f->grid, f->own, largest));
    assert(*largest >= f->floors[index]);
    return PINT_OK;
}

/* Over steps, nodes and grid values. Vectors whose ceiling is below the largest so far are not
 * transformed, nor any once that is above `enough`. */
static pint_status maximum_norm(const forecaster *f, int kind, double enough, double *norm) {
    const int64_t vectors = f->job->history.vectors;
    int64_t top = 0;
    double most = 0;
    bool finite = true;
    for (int64_t i = 0; i < vectors; i++) {
        const pint_sizes sizes = pint_history_take_sizes(&f->job->history, kind, i);
        for (int k = 0; k < 2; k++)
            f->ceilings[i][k] = ceiling_of(f, sizes.moduli[k], sizes.squares[k]);
        f->floors[i] = floor_of(f, sizes.squares[0]);
        finite &= !isnan(f->ceilings[i][0]);
        const double size = isinf(f->ceilings[i][0]) ? sizes.moduli[0] : f->ceilings[i][0];
        top = size > most ? i : top;
        most = fmax(most, size);
    }
    *norm = INFINITY;
    if (!finite)
        return PINT_OK;
    PINT_TRY(largest_value(f, kind, top, norm));
    f->ceilings[top][0] = *norm;
    for (int64_t i = 0; i < vectors && *norm <= enough; i++) {
        const int64_t before = i - f->job->nodes->count;
        double *ceiling = &f->ceilings[i][0];
        if (before >= 0 && isfinite(*ceiling))
            *ceiling = fmin(*ceiling, f->ceilings[before][0] + f->ceilings[i][1]);
        if (*ceiling > *norm * (1 + 1e-10))
            PINT_TRY(largest_value(f, kind, i, ceiling));
        *norm = *ceiling > *norm * (1 + 1e-10) ? *ceiling : *norm;
    }
    return PINT_OK;
}

/* The first step that is above the target, by the bounds that maximum_norm left. */
static pint_status find_first_above(const forecaster *f, double target, int64_t *step) {
    const int nodes = f->job->nodes->count;
    int64_t i = f->job->stopped * nodes;
    for (; i < f->job->history.vectors; i++) {
        double value = f->ceilings[i][0];
        if (value > target && f->floors[i] <= target)
            PINT_TRY(largest_value(f, PINT_EXCHANGED, i, &value));
        if (value > target)
            break;
    }
    *step = i / nodes;
    return PINT_OK;
}

/* The last step goes on for as long as a log that it is compared with. */
static pint_status stop_steps(const forecaster *f, pint_log_forecast *o, int64_t *counted) {
    const int k = o->computed - 1;
    const int64_t steps = f->job->steps;
    int64_t done = !o->fixed && o->residual[k] <= o->target ? steps : 0;
    if (isinf(o->residual[k]) || (k + 1 >= o->most_lines && done == 0)) {
        o->missed = *counted < steps && o->missed == 0 ? o->residual[k] : o->missed;
        return PINT_OK;
    }
    if (done == 0 && !o->fixed && !f->job->control.all_to_done)
        PINT_TRY(find_first_above(f, o->target, &done));
    for (; *counted < done && k < o->most_lines; ++*counted)
        o->step_iterations[*counted] = k;
    if (!f->job->control.all_to_done)
        f->job->stopped = pint_min(done, steps - 1);
    return PINT_OK;
}

pint_status pint_follow_residuals(pint_prediction *p, const pint_program *program,
                                  pint_sdc_job *job, pint_log_forecast *o) {
    const pint_inputs *inputs = job->inputs;
    const int64_t vectors = job->steps * job->nodes->count;
    if ((double)vectors * (double)inputs->width * inputs->parts > MOST_VALUES)
        return pint_bad_usage(p->error, "the steps of a block, times the nodes and unknowns, may "
                                        "be at most 2^28; give fewer as --block-steps");
    const forecaster f = {p,
                          job,
                          pint_grid_values_for(p, inputs),
                          pint_alloc(&p->arena, (size_t)vectors, sizeof *f.ceilings),
                          PINT_NEW(&p->arena, double, vectors),
                          PINT_NEW(&p->arena, double, inputs->width * inputs->parts)};
    PINT_TRY(pint_sdc_open_history(p, o->least_lines > 0, job));
    pint_run alone = p->quiet; /* each rank needs every block's residuals */
    alone.largest_across = NULL;
    o->steady = inputs->steady;
    for (int64_t counted = 0, needed = 1; needed > o->computed;) {
        pint_peak size;
        pint_scan scan =
            pint_sdc_scan(p, job, o->computed ? PINT_ADVANCE_TASK : PINT_START_TASK, 1);
        scan.run = &alone;
        PINT_TRY(pint_scan_maximum(&scan, &size, NULL, p->error));
        if (!o->computed)
            o->floor = pint_sdc_roundoff(inputs->initial.largest, inputs->forcing.largest,
                                         p->timing.dt, size.value);
        if (job->history.kinds > 1 && o->computed)
            PINT_TRY(maximum_norm(&f, PINT_LOGGED, INFINITY, &o->logged[o->computed]));
        PINT_TRY(maximum_norm(&f, PINT_EXCHANGED, o->brief && o->computed ? o->target : INFINITY,
                              &o->residual[o->computed]));
        o->computed++;
        needed = pint_look_ahead(program, o);
        PINT_TRY(stop_steps(&f, o, &counted));
    }
    return PINT_OK;
}
