/* The initial value, forcing and guess of a real run, in the user's unknowns less the Dirichlet
 * rows. */
#ifndef PINT_SPECTRUM_RUN_DATA_H
#define PINT_SPECTRUM_RUN_DATA_H

#include "spectrum/spectrum.h"

typedef struct pint_run_request {
    const char *initial, *forcing, *guess; /* the texts of those options, or NULL */
    int64_t steps;
    bool paired; /* a state is two values in time */
    int nodes;   /* of a step, if the forcing may have a row for each */
} pint_run_request;

/* A column has `fields` parts: u, and of a structure v. */
typedef struct pint_run_data {
    int fields;
    pint_array initial; /* one column, or the two of a pair */
    pint_array forcing; /* f: none, one, or one for each point in time */
    pint_array guess;   /* its mean; empty if that is zero or the initial value */
    pint_array probes;  /* random signs, which stand for a random guess on a projection; or none */
    bool guesses_initial, guesses_randomly;
    bool steady;       /* the initial value is a constant, which the problem leaves alone */
    double largest[2]; /* of the user's initial value, and forcing */
    pint_strings warnings;
} pint_run_data;

enum { PINT_PROBES = 4 };

pint_status pint_read_run_data(pint_algebra *g, const pint_spectrum *spectrum, const pint_run *run,
                               pint_run_request request, pint_run_data *data);

void pint_add_probes(pint_algebra *g, pint_run_data *data);

static inline bool pint_run_data_is_real(const pint_run_data *data) {
    return pint_array_is_real(data->initial) && pint_array_is_real(data->forcing);
}

#endif
