/* The factors of the α-circulant iterations on one mode. docs/paradiag.md derives them. */
#ifndef PINT_METHODS_PARADIAG_ITERATIVE_H
#define PINT_METHODS_PARADIAG_ITERATIVE_H

#include "scan/scan.h"

typedef enum pint_circulant_kind {
    PINT_ONE_STEP,          /* ladder: one level, repeated over all steps */
    PINT_NUMEROV,           /* no ladder */
    PINT_COARSE_CORRECTION, /* the fine and coarse level */
    PINT_COARSE_SOLVER      /* one level, repeated over a slice */
} pint_circulant_kind;

/* The second figure is the growth |R^N| over the circulant's span; for the coarse correction it
 * is Parareal's own linear factor. */
enum { PINT_CIRCULANT_FACTOR, PINT_CIRCULANT_SECOND, PINT_CIRCULANT_FIGURES };

typedef struct pint_circulant {
    pint_circulant_kind kind;
    double alpha;
    int64_t count;     /* steps for Numerov's method, else slices */
    int sweeps;        /* of the coarse correction: 0 for F, 1 for FCF */
    double gamma, dt;  /* of Numerov's method */
    bool second_order; /* the modes are those of u'' = Lu, not ±iω */
    bool increment;    /* round-off is then a share of the error, and no floor under it */
} pint_circulant;

pint_analysis pint_circulant_analysis(const pint_circulant *circulant);

/* Of the scaled Fourier matrix that diagonalises an α-circulant of that order. */
static inline double pint_circulant_condition(double alpha, int64_t order) {
    return pow(alpha, 1 / (double)order - 1);
}

/* Iterations to `tol` if the first multiplies the error by `first` and later ones by `factor`. */
double pint_circulant_iterations(const pint_circulant *c, double first, double factor,
                                 double roundoff, double tol);

/* The largest α that needs the fewest iterations while its round-off stays below `tol`, if the
 * factors are gain·α/(1 − growth·α), with `first_gain` for the first iteration. */
double pint_choose_alpha(const pint_circulant *c, double first_gain, double gain, double growth,
                         int64_t order, double tol);

#endif
