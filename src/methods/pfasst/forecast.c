/* The log of pySDC. */
#include "core/guest.h"
#include "core/names.h"
#include "methods/pfasst/job.h"
#include "methods/pfasst/predict.h"

#include <float.h>
#include <string.h>

static const double MOST_VALUES = 1 << 28;

typedef struct forecaster {
    pint_prediction *p;
    pint_sdc_job job;
    pint_drive drive;
    pint_backend backend;
    int64_t vectors, unknowns;
    double *ceilings;       /* [vectors] */
    double complex *values; /* two vectors of the user's unknowns */
} forecaster;

static double *vector_at(const forecaster *f, double *all, int part, int64_t index) {
    return all + (part * f->vectors + index) * f->drive.width;
}

/* On the largest grid value of a vector less `weight` times another, without finding it. */
static double ceiling_of(const forecaster *f, double *all, int64_t index, double weight,
                         int64_t other) {
    static PINT_SIZES_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_sizes_kernel);
    const pint_spectrum *s = f->p->spectrum;
    double sum = 0;
    double squares = 0;
    for (int part = 0; part < f->drive.parts; part++)
        kernels[f->backend](vector_at(f, all, part, index), weight, vector_at(f, all, part, other),
                            f->drive.width, &sum, &squares);
    if (!isfinite(sum))
        return NAN;
    const bool orthogonal = !s->mass.order && !s->blocks->second_order && squares > 1e-200;
    if (sum == 0)
        return 0;
    return fmin(s->blocks->reach * sum, orthogonal ? sqrt(squares) : INFINITY);
}

static pint_status largest_value(const forecaster *f, double *all, int64_t index, double *largest) {
    const pint_blocks *blocks = f->p->spectrum->blocks;
    pint_algebra g = {.error = f->p->error};
    pint_status status = PINT_OK;
    for (int part = 0; part < f->drive.parts && status == PINT_OK; part++)
        status = blocks->recover(blocks, &g, vector_at(f, all, part, index),
                                 f->values + part * f->unknowns);
    double top = 0;
    for (int64_t i = 0; status == PINT_OK && i < f->unknowns; i++) {
        const double complex value =
            f->values[i] + (f->drive.parts > 1 ? I * f->values[f->unknowns + i] : 0);
        if (!isfinite(creal(value)))
            status = pint_bad_data(f->p->error,
                                   "a motion with no stiffness has no energy, so its residual is "
                                   "not known; give the first-order system to --matrix");
        else if (fabs(creal(value)) + fabs(cimag(value)) > top)
            top = fmax(top, cabs(value));
    }
    *largest = top;
    return pint_leave(&g.arena, status);
}

/* Over steps, nodes and grid values. Vectors whose ceiling is below the largest so far are not
 * transformed. */
static pint_status maximum_norm(const forecaster *f, double *all, double *norm) {
    *norm = 0;
#pragma omp parallel num_threads(pint_threads_of(&f->p->quiet)) if (f->vectors * f->drive.width >  \
                                                                    1 << 16)
    {
        const fenv_t arithmetic = pint_hold_arithmetic();
#pragma omp for
        for (int64_t i = 0; i < f->vectors; i++)
            f->ceilings[i] = ceiling_of(f, all, i, 0, i);
        fesetenv(&arithmetic);
    }
    for (int64_t i = 0; i < f->vectors; i++) {
        if (isnan(f->ceilings[i])) {
            *norm = INFINITY;
            return PINT_OK;
        }
    }
    int64_t top = 0;
    for (int64_t i = 0; i < f->vectors; i++)
        top = f->ceilings[i] > f->ceilings[top] ? i : top;
    PINT_TRY(largest_value(f, all, top, norm));
    f->ceilings[top] = *norm;
    for (int64_t i = 0; i < f->vectors; i++) {
        const int64_t before = i - f->job.setting.nodes[0];
        if (f->ceilings[i] > *norm && before >= 0 && isfinite(f->ceilings[i]))
            f->ceilings[i] =
                fmin(f->ceilings[i], f->ceilings[before] + ceiling_of(f, all, i, 1, before));
        if (f->ceilings[i] > *norm * (1 + 1e-10))
            PINT_TRY(largest_value(f, all, i, &f->ceilings[i]));
        *norm = f->ceilings[i] > *norm * (1 + 1e-10) ? f->ceilings[i] : *norm;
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

    const bool one_level =
        o->variant ? !pint_same_name(o->variant, "pfasst") : o->nodes && !strchr(o->nodes, ',');
    swept.coarse_solve = o->coarse_solve || one_level ? o->coarse_solve : "sweep";
    int predictor = 0;
    PINT_TRY(pint_begin_timing(p, (pint_timing){.steps = o->steps, .dt = o->dt, .t_end = o->t_end},
                               PINT_NO_METHOD));
    PINT_TRY(pint_choose("--predict", o->predict ? o->predict : "none", predictors, 3, &predictor,
                         p->error));
    PINT_TRY(pint_sdc_begin(p, &swept, true, &f->job));
    if (f->job.setting.exact)
        return pint_bad_usage(p->error, "pySDC only sweeps on the coarse level; for --coarse-solve "
                                        "exact use `pintbound pfasst`");
    if (predictor && one_level)
        pint_warn(p->report, "on one level pySDC has no predictor, so --predict has no effect");
    pint_put_text(&p->report->input, "predict", predictors[predictor]);
    pint_put_count(&p->report->summary, "levels", f->job.setting.levels);
    PINT_TRY(pint_read_drive(p, o->initial, o->forcing, NULL, &f->drive));
    const double values =
        (double)o->steps * f->job.setting.nodes[0] * (double)f->drive.width * f->drive.parts;
    if (values > MOST_VALUES)
        return pint_bad_usage(p->error, "--steps are those of one block, and times the nodes and "
                                        "unknowns they may be at most 2^28; use fewer");
    PINT_TRY(pint_backend_choose(p->run.vectors, &f->backend, p->error));
    const pint_spectrum *source = p->spectrum->blocks->source;
    f->vectors = o->steps * f->job.setting.nodes[0];
    f->unknowns = source->matrix.order ? source->matrix.order : source->count;
    f->ceilings = PINT_NEW(&p->arena, double, f->vectors);
    f->values = PINT_NEW(&p->arena, double complex, 2 * f->unknowns);
    f->job.drive = &f->drive;
    f->job.predictor = one_level ? PINT_NO_PREDICTOR : (pint_sdc_predictor)predictor;
    f->job.residuals = PINT_NEW(&p->arena, double, values);
    f->job.logged = logged ? PINT_NEW(&p->arena, double, values) : NULL;
    return p->arena.failed ? pint_no_memory(p->error) : PINT_OK;
}

static pint_status forecast(pint_prediction *p, const pint_program *self,
                            const pint_forecast_options *options, pint_outlook *o) {
    forecaster f = {.p = p};
    PINT_TRY(set_up(&f, options, o->least_lines > 0));
    pint_run alone = p->quiet; /* each rank needs every block's residuals */
    alone.largest_across = NULL;
    pint_peak size;
    do {
        pint_sweep sweep =
            pint_sdc_sweep(p, &f.job, o->computed ? PINT_ADVANCE_TASK : PINT_START_TASK, 1);
        sweep.run = &alone;
        PINT_TRY(pint_sweep_maximum(&sweep, &size, NULL, p->error));
        PINT_TRY(maximum_norm(&f, f.job.residuals, &o->residual[o->computed]));
        if (f.job.logged && o->computed)
            PINT_TRY(maximum_norm(&f, f.job.logged, &o->logged[o->computed]));
        o->computed++;
    } while (pint_look_ahead(self, o) > o->computed);
    o->floor =
        DBL_EPSILON *
        ((1 + size.value) * f.drive.initial.largest + p->timing.dt * f.drive.forcing.largest) / 4;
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

#define SDC_OPTIONS " nodes variant quadrature sweeper sweeps predict "

static const pint_cause causes[] = {{"sweeper", "ie lu min-sr-s min-sr-ns"},
                                    {"sweeps", "1 2 3 4"},
                                    {"predict", "none fine-only burnin"},
                                    {"variant", "jacobi gauss-seidel"},
                                    {"quadrature", "radau lobatto"},
                                    {"coarsen-space", "1 2"},
                                    {"nodes", "2 3 4 5 2,1 3,1 3,2 3,3 4,2 5,3"},
                                    {0}};

const pint_program pint_pfasst_programs[] = {
    {"pysdc", "pySDC", SDC_OPTIONS "coarse-solve ", 1e-10, .stops_at_equal = true, .uncounted = 1,
     .causes = causes, .forecast = forecast, .tunes = SDC_OPTIONS "method ",
     .tune = pint_tune_pysdc},
    {0}};
