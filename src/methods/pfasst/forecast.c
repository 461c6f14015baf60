/* The log of pySDC. */
#include "command/demand.h"
#include "core/names.h"
#include "methods/pfasst/job.h"
#include "methods/pfasst/predict.h"

#include <float.h>
#include <string.h>

static const double MOST_VALUES = 1 << 28;

typedef struct forecaster {
    pint_prediction *p;
    pint_sdc_job job;
    pint_inputs inputs;
    int64_t unknowns;
    double (*ceilings)[2];  /* for each vector, and for its change from the step before */
    double *own;            /* one vector of the blocks */
    double complex *values; /* two vectors of the user's unknowns */
} forecaster;

/* On the largest grid value of a vector, without finding it. */
static double ceiling_of(const forecaster *f, double moduli, double squares) {
    const pint_spectrum *s = f->p->spectrum;
    if (!isfinite(moduli))
        return NAN;
    const bool orthogonal = !s->mass.order && !s->blocks->second_order && squares > 1e-200;
    if (moduli == 0)
        return 0;
    if (s->projected.reduction)
        return orthogonal ? s->projected.reduction->reach * sqrt(squares) : INFINITY;
    return fmin(s->blocks->reach * moduli, orthogonal ? sqrt(squares) : INFINITY);
}

static pint_status largest_value(const forecaster *f, int kind, int64_t index, double *largest) {
    const pint_blocks *blocks = f->p->spectrum->blocks;
    pint_algebra g = {.error = f->p->error};
    pint_status status = PINT_OK;
    for (int part = 0; part < f->inputs.parts && status == PINT_OK; part++) {
        pint_history_fetch(&f->job.history, kind, part, index, f->own);
        status = blocks->recover(blocks, &g, f->own, f->values + part * f->unknowns);
    }
    double top = 0;
    for (int64_t i = 0; status == PINT_OK && i < f->unknowns; i++) {
        const double complex value =
            f->values[i] + (f->inputs.parts > 1 ? I * f->values[f->unknowns + i] : 0);
        if (!isfinite(creal(value)))
            status = pint_bad_data(f->p->error,
                                   "a motion with no stiffness has no energy, so its residual is "
                                   "not known; give the first-order system to --matrix");
        else if (fabs(creal(value)) + fabs(cimag(value)) > top)
            top = fmax(top, cabs(value));
    }
    const pint_reduction *reduction = f->p->spectrum->projected.reduction;
    *largest = reduction && status == PINT_OK
                   ? pint_largest_expanded(reduction, 1 + blocks->second_order, f->values)
                   : top;
    return pint_leave(&g.arena, status);
}

/* Over steps, nodes and grid values. Vectors whose ceiling is below the largest so far are not
 * transformed, nor any once that is above `enough`. */
static pint_status maximum_norm(const forecaster *f, int kind, double enough, double *norm) {
    const int64_t vectors = f->job.history.vectors;
    int64_t top = 0;
    double most = 0;
    bool finite = true;
    for (int64_t i = 0; i < vectors; i++) {
        const pint_sizes sizes = pint_history_take_sizes(&f->job.history, kind, i);
        for (int k = 0; k < 2; k++)
            f->ceilings[i][k] = ceiling_of(f, sizes.moduli[k], sizes.squares[k]);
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
        const int64_t before = i - f->job.setting.nodes[0];
        double *ceiling = &f->ceilings[i][0];
        if (before >= 0 && isfinite(*ceiling))
            *ceiling = fmin(*ceiling, f->ceilings[before][0] + f->ceilings[i][1]);
        if (*ceiling > *norm * (1 + 1e-10))
            PINT_TRY(largest_value(f, kind, i, ceiling));
        *norm = *ceiling > *norm * (1 + 1e-10) ? *ceiling : *norm;
    }
    return PINT_OK;
}

static pint_status set_up(forecaster *f, const pint_forecast_options *o, bool logged) {
    static const char *const predictors[] = {"none", "fine-only", "burnin"};
    pint_prediction *p = f->p;
    pint_pfasst_options swept = {.steps = o->steps,
                                 .nodes = o->nodes,
                                 .quadrature = o->quadrature,
                                 .variant = o->variant,
                                 .sweeper = o->sweeper,
                                 .coarse_solve = o->coarse_solve,
                                 .coarsen_space = o->coarsen_space,
                                 .sweeps = o->sweeps};
    int predictor = 0;
    PINT_TRY(pint_begin_timing(p, (pint_timing){.steps = o->steps, .dt = o->dt, .t_end = o->t_end},
                               PINT_NO_METHOD | PINT_FOLLOWS_RUN));
    const pint_run_request run = {o->initial, .forcing = o->forcing};
    if (p->spectrum->pencil.singular)
        return pint_bad_data(p->error,
                             "--mass: %s is singular, and pySDC's sweeper needs u' itself; "
                             "eliminate the constraints",
                             p->spectrum->pencil.mass.name);
    if (!o->coarsen_space)
        PINT_TRY(pint_project_for_run(p, (pint_question){.run = run, .rough = true}, false));
    PINT_TRY(pint_choose("--predict", o->predict ? o->predict : "none", predictors, 3, &predictor,
                         p->error));
    PINT_TRY(pint_sdc_begin(p, &swept, true, &f->job));
    if (f->job.setting.exact)
        return pint_bad_usage(p->error, "pySDC only sweeps on the coarse level; for --coarse-solve "
                                        "exact use `pintbound pfasst`");
    if (predictor && f->job.setting.levels == 1)
        pint_warn(p->report, "on one level pySDC has no predictor, so --predict has no effect");
    pint_put_text(&p->report->input, "predict", predictors[predictor]);
    pint_put_count(&p->report->summary, "levels", f->job.setting.levels);
    PINT_TRY(pint_read_inputs(p, run, &f->inputs));
    const double values =
        (double)o->steps * f->job.setting.nodes[0] * (double)f->inputs.width * f->inputs.parts;
    if (values > MOST_VALUES)
        return pint_bad_usage(p->error, "--steps are those of one block, and times the nodes and "
                                        "unknowns they may be at most 2^28; use fewer");
    const pint_spectrum *source = p->spectrum->blocks->source;
    f->unknowns = source->matrix.order ? source->matrix.order : source->count;
    f->ceilings =
        pint_alloc(&p->arena, (size_t)(o->steps * f->job.setting.nodes[0]), sizeof *f->ceilings);
    f->own = PINT_NEW(&p->arena, double, f->inputs.width);
    f->values = PINT_NEW(&p->arena, double complex, 2 * f->unknowns);
    f->job.inputs = &f->inputs;
    f->job.predictor =
        f->job.setting.levels == 1 ? PINT_NO_PREDICTOR : (pint_sdc_predictor)predictor;
    return pint_sdc_open_history(p, logged, &f->job);
}

pint_status pint_forecast_pysdc(pint_prediction *p, const pint_program *self,
                                const pint_forecast_options *options, pint_log_forecast *o) {
    forecaster f = {.p = p};
    PINT_TRY(set_up(&f, options, o->least_lines > 0));
    pint_run alone = p->quiet; /* each rank needs every block's residuals */
    alone.largest_across = NULL;
    o->steady = f.inputs.steady;
    do {
        pint_peak size;
        pint_scan scan =
            pint_sdc_scan(p, &f.job, o->computed ? PINT_ADVANCE_TASK : PINT_START_TASK, 1);
        scan.run = &alone;
        PINT_TRY(pint_scan_maximum(&scan, &size, NULL, p->error));
        if (!o->computed)
            o->floor = DBL_EPSILON / 4 *
                       ((1 + size.value) * f.inputs.initial.largest +
                        p->timing.dt * f.inputs.forcing.largest);
        PINT_TRY(maximum_norm(&f, PINT_EXCHANGED, o->brief && o->computed ? o->target : INFINITY,
                              &o->residual[o->computed]));
        if (f.job.history.kinds > 1 && o->computed)
            PINT_TRY(maximum_norm(&f, PINT_LOGGED, INFINITY, &o->logged[o->computed]));
        o->computed++;
    } while (pint_look_ahead(self, o) > o->computed);
    o->answer =
        (pint_answer){.factor = o->lines > 1 ? pow(o->residual[o->lines - 1] / o->residual[0],
                                                   1.0 / (o->lines - 1))
                                             : NAN,
                      .bound = true,
                      .norm = "maximum"};
    o->remark = "That is for one block of --steps with all_to_done, so no step stops before the "
                "others; by default the first steps stop sooner. factor is the mean for this data.";
    return PINT_OK;
}
