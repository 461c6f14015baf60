#include "methods/pfasst/job.h"

#include "command/split.h"
#include "scan/conjugates.h"

#include <inttypes.h>

enum { LARGEST_SMALL = 16, MOST_BOUNDED = 200, MOST_FOLLOWED = 3000 };

static bool evaluate(const pint_scan *scan, pint_batch *batch) {
    static PINT_SDC_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_sdc_kernel);
    const pint_sdc_job *job = scan->analysis->context;
    return (job->order <= LARGEST_SMALL ? kernels[batch->backend] : pint_sdc_kernel_blas)(scan,
                                                                                          batch);
}

static pint_status explain(const pint_scan *scan, int64_t block, int fault, pint_error *error) {
    const pint_spectrum *s = scan->spectrum;
    return pint_bad_data(error,
                         "a sweep %s for block %" PRId64
                         " of %s; change the step or the sweeper, or check the sign (--negate)",
                         fault < PINT_MAX_LEVELS ? "is singular" : "overflows", block,
                         s->matrix.order ? s->matrix.name : "the problem");
}

static const pint_block_kind bounding = {0, pint_merge_blocks, evaluate, explain};
static const pint_block_kind following = {0, NULL, evaluate, explain};

pint_status pint_sdc_open(pint_prediction *p, const pint_pfasst_options *options,
                          pint_sdc_job *job) {
    *job = (pint_sdc_job){0};
    PINT_TRY(pint_sdc_parse(options, p->spectrum, &p->run, p->report, &job->setting, p->error));
    job->steps = job->setting.block_steps;
    job->nodes = PINT_NEW(&p->arena, pint_node_set, job->setting.levels);
    if (!job->nodes)
        return pint_no_memory(p->error);
    if (p->spectrum)
        PINT_TRY(pint_sdc_problem_of(&p->arena, &job->setting, &p->spectrum, p->error));
    return pint_find_node_sets(&job->setting, job->nodes, p->error);
}

pint_status pint_sdc_split(pint_prediction *p, const char *coarsen_space, bool for_run,
                           pint_sdc_job *job) {
    const pint_spectrum *s = p->spectrum;
    const int nodes = job->nodes->count;
    const bool splits = job->setting.imex && (s->source.explicit_part ||
                                              (s->source.model && pint_model_advects(&s->model)));
    p->prefers_modes = true;
    PINT_TRY(pint_split_problem(p, (pint_split_request){job->setting.levels, coarsen_space,
                                                        .affordable = MOST_BOUNDED / nodes,
                                                        .always = for_run || splits,
                                                        .only_run = for_run}));
    job->order = p->spectrum->blocks ? p->spectrum->blocks->order[0] : 2;
    const int most = for_run ? MOST_FOLLOWED : MOST_BOUNDED;
    if (job->order * nodes > most)
        return pint_bad_usage(p->error,
                              "on level 0 %s couples %d real unknowns at %d nodes, and the limit "
                              "on their product is %d; use a coarser mesh%s",
                              p->spectrum->matrix.order ? p->spectrum->matrix.name : "the problem",
                              job->order, nodes, most, for_run ? "" : ", or `pintbound forecast`");
    return PINT_OK;
}

pint_status pint_sdc_begin(pint_prediction *p, const pint_pfasst_options *options,
                           pint_sdc_job *job) {
    PINT_TRY(pint_sdc_open(p, options, job));
    if (job->setting.variant == PINT_GAUSS_SEIDEL)
        job->setting.level->sweeps = 1;
    job->nodes->ends_apart = job->setting.quadrature == PINT_GAUSS_NODES && job->steps > 1;
    return pint_sdc_split(p, options->coarsen_space, false, job);
}

pint_status pint_sdc_open_history(pint_prediction *p, bool logged, pint_sdc_job *job) {
    const pint_blocks *blocks = p->spectrum->blocks;
    pint_backend backend = PINT_BASELINE;
    PINT_TRY(pint_backend_choose(p->run.vectors, &backend, p->error));
    const int lanes = job->order <= LARGEST_SMALL ? pint_backend_lanes(backend) : 1;
    const size_t rows = (size_t)job->order * (size_t)job->nodes->count;
    const size_t carried = (size_t)pint_max(job->order, blocks->order[job->setting.levels - 1]);
    /* What the two passes of passes.h keep: their matrices, or their filters. */
    const size_t entries = 3 * rows * rows + (2 * rows + carried) * carried;
    const size_t filters = job->order <= 2 ? 2 * (rows + 2 * carried) * (rows + 2 * carried) : 0;
    const size_t bytes = PINT_PASS_OVERHEAD +
                         (entries > filters ? entries : filters) * (size_t)lanes * sizeof(double);
    job->history = (pint_history){blocks,
                                  lanes,
                                  (int)pint_min(pint_threads_of(&p->quiet), blocks->count),
                                  1 + logged,
                                  job->inputs->parts,
                                  job->steps * job->nodes->count,
                                  .pass_bytes = (bytes + 63) / 64 * 64};
    pint_history_open(&p->arena, &job->history);
    return p->arena.failed ? pint_no_memory(p->error) : PINT_OK;
}

pint_scan pint_sdc_scan(const pint_prediction *p, pint_sdc_job *job, pint_sdc_task task,
                        int figures) {
    static const pint_ladder none = {0};
    static const char *const names[] = {"factor"};
    const double values = task == PINT_RATE_TASK
                              ? 1
                              : (double)job->steps * job->order * pint_values_in_step(job->nodes);
    job->task = task;
    job->analysis =
        (pint_analysis){task < PINT_START_TASK ? &bounding : &following,
                        figures,
                        task == PINT_RATE_TASK ? names : NULL,
                        job,
                        pint_frame_workspace(4 * values * sizeof(double) * PINT_MAX_LANES),
                        .prunes = task < PINT_START_TASK,
                        .in_vectors = task >= PINT_START_TASK,
                        .costly = true};
    return pint_quiet_scan(p, &none, &job->analysis);
}
