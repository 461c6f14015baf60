/* A space for one kind of question on a large matrix, and the small problems on its first vectors.
 */
#ifndef PINT_PROJECTION_SUBSPACE_H
#define PINT_PROJECTION_SUBSPACE_H

#include "projection/krylov.h"
#include "projection/reduction.h"
#include "projection/resolvent.h"

typedef struct pint_question {
    bool follows; /* one run, with this data; else the worst case */
    pint_run_request run;
    bool uses_guess;
    bool euclidean; /* a mass does not set the norm */
    bool rough;     /* the residual has L·u in it, and not only steps of u */
    bool split;     /* the explicit part is stepped apart */
} pint_question;

/* What a kind of problem puts on some vectors. */
typedef struct pint_small_problem {
    pint_as_read matrices;
    pint_given_levels levels;
    pint_array implicit_part;
    pint_reduction reduction;
} pint_small_problem;

typedef struct pint_subspace {
    pint_algebra g; /* owns everything */
    pint_question question;
    const pint_spectrum *problem;
    const pint_resolvent *resolvent;
    const pint_resolvent *snapshots; /* those that grow the space; or NULL */
    pint_krylov krylov;
    pint_basis displacements; /* of a structure with a damping matrix */
    int fed;                  /* the vectors of `krylov` that have gone into those */
    pint_run_data data;
    pint_low_rank forcing; /* its basis is M⁻¹f if `lifts`, and else (M − σL)⁻¹f */
    bool lifts;            /* the space holds M⁻¹L·u(0) */
    int seeds;
    int likely; /* the round before the one at which a forecast last settled */
    struct pint_stand_in *made;
    struct pint_subspace *next;
} pint_subspace;

/* One operator: a plain pencil, or a structure with Rayleigh's damping. */
pint_status pint_project_plain(pint_subspace *s, int wanted, const pint_run *run,
                               pint_small_problem *small);
/* An explicit part, or other grids. */
pint_status pint_project_coupled(pint_subspace *s, int wanted, const pint_run *run,
                                 pint_small_problem *small);
/* L at several times. */
pint_status pint_project_snapshots(pint_subspace *s, int wanted, const pint_run *run,
                                   pint_small_problem *small);
/* A structure with a damping matrix. */
pint_status pint_project_damped(pint_subspace *s, int wanted, const pint_run *run,
                                pint_small_problem *small);

#endif
