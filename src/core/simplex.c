#include "core/simplex.h"

#include <gsl/gsl_multimin.h>
#include <math.h>

typedef struct objective {
    double (*f)(const double *x, void *context);
    void *context;
} objective;

static double finite_value(const gsl_vector *x, void *context) {
    const objective *o = context;
    const double value = o->f(x->data, o->context);
    return isfinite(value) ? value : 1e300;
}

void pint_simplex(double (*f)(const double *x, void *context), void *context, double *x,
                  double *steps, int count, int most_iterations) {
    gsl_multimin_function function = {finite_value, (size_t)count, &(objective){f, context}};
    gsl_vector_view start = gsl_vector_view_array(x, (size_t)count);
    gsl_vector_view sizes = gsl_vector_view_array(steps, (size_t)count);
    gsl_multimin_fminimizer *m =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, (size_t)count);
    gsl_multimin_fminimizer_set(m, &function, &start.vector, &sizes.vector);
    for (int k = 0;
         k < most_iterations && gsl_multimin_fminimizer_iterate(m) == 0 && m->size > 3e-5;)
        k++;
    for (int i = 0; i < count; i++)
        x[i] = gsl_vector_get(m->x, (size_t)i);
    gsl_multimin_fminimizer_free(m);
}
