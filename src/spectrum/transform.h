/* A model's grid values as the coefficients of its modes, which have unit length. */
#ifndef PINT_SPECTRUM_TRANSFORM_H
#define PINT_SPECTRUM_TRANSFORM_H

#include "spectrum/model.h"

typedef struct pint_transform_plan pint_transform_plan;

pint_status pint_plan_transform(pint_arena *arena, const pint_model *model,
                                pint_transform_plan **plan, pint_error *error);
/* In place, on model->points values. Unless the model advects, of their real parts. */
void pint_model_transform(const pint_transform_plan *plan, bool back, double complex *values);

#endif
