#include "methods/pfasst/robustness.h"

#include "methods/pfasst/job.h"

enum { LARGEST_FOLLOWED = 16 }; /* the order of a block whose powers are cheap */

typedef struct question {
    size_t size;
    const pint_pfasst_options *options;
    int iterations;
    double most_growth;
    bool *robust;
} question;

static pint_status answer(pint_prediction *p, const void *given) {
    const question *q = given;
    pint_sdc_job job;
    PINT_TRY(pint_begin_timing(p, PINT_STEPS_OF(*q->options), PINT_NO_METHOD | PINT_ALLOW_FORMS));
    PINT_TRY(pint_sdc_begin(p, q->options, &job));
    /* E is block triangular in the steps, so its spectral radius is that of one step. */
    pint_peak radius;
    job.steps = 1;
    pint_scan scan = pint_sdc_scan(p, &job, PINT_RATE_TASK, 1);
    PINT_TRY(pint_scan_maximum(&scan, &radius, NULL, p->error));
    *q->robust = radius.value < 1;
    if (!*q->robust || q->iterations == 0 || job.order > LARGEST_FOLLOWED)
        return PINT_OK;
    job.steps = job.setting.block_steps;
    pint_peak *norms = PINT_NEW(&p->arena, pint_peak, q->iterations);
    scan = pint_sdc_scan(p, &job, PINT_NORMS_TASK, q->iterations);
    PINT_TRY(norms ? pint_scan_maximum(&scan, norms, NULL, p->error) : pint_no_memory(p->error));
    *q->robust = norms[q->iterations - 1].value <= q->most_growth;
    return PINT_OK;
}

pint_status pint_sdc_is_robust(const pint_prediction *p, const pint_spectrum *problem,
                               const pint_pfasst_options *options, int iterations,
                               double most_growth, bool *robust) {
    static const pint_key none = {0};
    static const pint_command command = {.name = "pfasst",
                                         .takes = PINT_TAKES_MATRICES,
                                         .options_size = sizeof(question),
                                         .keys = &none,
                                         .predict = answer};
    const question q = {sizeof q, options, iterations, most_growth, robust};
    pint_report *report = NULL;
    *robust = false;
    const pint_status status = pint_predict(&command, problem, &q, &p->quiet, &report, p->error);
    pint_report_free(report);
    return status;
}
