/* How much one step of a method lets a mode grow, as the picture of `method`. */
#ifndef PINT_COMMAND_METHOD_PICTURE_H
#define PINT_COMMAND_METHOD_PICTURE_H

#include "report/picture.h"
#include "stepper/method.h"

void pint_draw_method(const pint_method *m, pint_report *report);

/* The spectral radius of a step of Newmark's method on u'' = −ω²u; angle = ω·dt may be infinite. */
double pint_newmark_radius(const pint_method *m, double angle);

#endif
