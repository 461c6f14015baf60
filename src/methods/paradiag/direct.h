/* The direct variants: geometric time steps, and the boundary value method. */
#ifndef PINT_METHODS_PARADIAG_DIRECT_H
#define PINT_METHODS_PARADIAG_DIRECT_H

#include "core/scalar.h"
#include "core/status.h"

enum { PINT_MAX_DIRECT_STEPS = 1024 };

typedef struct pint_geometric {
    bool trapezoidal; /* else backward Euler */
    int steps;
    double stiffness; /* the largest |eigenvalue| times the length of the run */
} pint_geometric;

/* Gander, Wu and Zhou (2025), Theorems 3.4 and 3.5: estimates for a small stretch. */
double pint_geometric_truncation(const pint_geometric *g, double stretch);
double pint_geometric_roundoff(const pint_geometric *g, double stretch);
double pint_geometric_best_stretch(const pint_geometric *g);

/* Every number of steps up to this one meets `tol` at its best stretch; 1 if two do not. */
int pint_geometric_most_steps(pint_geometric g, double tol);

/* Both are of the eigenvector matrix with columns of unit length. */
pint_status pint_geometric_condition(const pint_geometric *g, double stretch, double *condition,
                                     pint_error *error);
pint_status pint_bvm_condition(int steps, double *condition, pint_error *error);

#endif
