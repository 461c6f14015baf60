/* A model's grid values as the coefficients of its modes, which have unit length. */
#ifndef PINT_SPECTRUM_TRANSFORM_H
#define PINT_SPECTRUM_TRANSFORM_H

#include "spectrum/model.h"

/* In place, on model->points values. Unless the model advects, of their real parts. */
pint_status pint_model_transform(const pint_model *model, double complex *values,
                                 pint_error *error);

#endif
