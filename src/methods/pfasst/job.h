/* SDC and PFASST as a block iteration (Gander, Lunet, Ruprecht and Speck 2023), on modes or blocks.
 * It needs no ladder. */
#ifndef PINT_METHODS_PFASST_JOB_H
#define PINT_METHODS_PFASST_JOB_H

#include "command/inputs.h"
#include "methods/pfasst/history.h"
#include "methods/pfasst/run/controller.h"
#include "scan/frame.h"

typedef enum pint_sdc_task {
    PINT_RATE_TASK,   /* the factor on a long run */
    PINT_NORMS_TASK,  /* √(‖E^k‖₁‖E^k‖∞) for k = 1, 2, … */
    PINT_START_TASK,  /* the first residuals of a run; its figure is the size of dt·L */
    PINT_ADVANCE_TASK /* those after another iteration; its figure is 0 */
} pint_sdc_task;

/* Bytes for the headers of the two passes that a group keeps, and for aligning their matrices. */
enum { PINT_PASS_OVERHEAD = 1024 };

typedef struct pint_sdc_job {
    pint_analysis analysis;
    pint_sdc_setting setting;
    pint_node_set *nodes; /* by level */
    int64_t steps;        /* of a block */
    int order;            /* of a block, in real numbers */
    pint_sdc_task task;
    /* Of a run. */
    const pint_inputs *inputs;
    pint_sdc_control control;
    int64_t stopped; /* steps */
    pint_history history;
} pint_sdc_job;

/* Reads the options, once p->timing is open. `job` must stay where it is. */
pint_status pint_sdc_open(pint_prediction *p, const pint_pfasst_options *options,
                          pint_sdc_job *job);
/* Splits the problem if the setting needs that, or for a run. */
pint_status pint_sdc_split(pint_prediction *p, const char *coarsen_space, bool for_run,
                           pint_sdc_job *job);
/* Both, for a bound. */
pint_status pint_sdc_begin(pint_prediction *p, const pint_pfasst_options *options,
                           pint_sdc_job *job);
/* For a run, once it has its inputs. */
pint_status pint_sdc_open_history(pint_prediction *p, bool logged, pint_sdc_job *job);
/* Sets the task, and gives a sweep without per_mode. */
pint_scan pint_sdc_scan(const pint_prediction *p, pint_sdc_job *job, pint_sdc_task task,
                        int figures);

#define PINT_SDC_KERNEL(name) bool name(const pint_scan *scan, pint_batch *batch)
PINT_DECLARE_BACKENDS(PINT_SDC_KERNEL, pint_sdc_kernel);
PINT_SDC_KERNEL(pint_sdc_kernel_blas);

#endif
