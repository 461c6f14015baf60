/* One block of pySDC on vector lanes, where each stage maps residuals to residuals. */
#ifndef PINT_METHODS_PFASST_RESIDUALS_H
#define PINT_METHODS_PFASST_RESIDUALS_H

#include "methods/pfasst/job.h"

/* As pint_sdc_follow, for a job that has its inputs. */
pint_status pint_follow_residuals(pint_prediction *p, const pint_program *program,
                                  pint_sdc_job *job, pint_log_forecast *o);

#endif
