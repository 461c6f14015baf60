/* Nelder and Mead's minimiser, from GSL. */
#ifndef PINT_CORE_SIMPLEX_H
#define PINT_CORE_SIMPLEX_H

/* Leaves the best point in x[count]; steps[count] span the first simplex. A value that is not
 * finite counts as very large, since GSL would abort on it. */
void pint_simplex(double (*f)(const double *x, void *context), void *context, double *x,
                  double *steps, int count, int most_iterations);

#endif
