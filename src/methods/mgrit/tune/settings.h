/* A whole solver, as the options and the lines that set it up. */
#ifndef PINT_METHODS_MGRIT_TUNE_SETTINGS_H
#define PINT_METHODS_MGRIT_TUNE_SETTINGS_H

#include "methods/mgrit/tune/space.h"

typedef struct pint_setting {
    const pint_candidate *candidate;
    double t_end;                     /* 0 if the spectrum holds the step */
    const pint_tune_options *counted; /* if the iterations are those of a --solver; else NULL */
} pint_setting;

/* As --method and --coarsen-space take them; NULL if the steps are given. */
const char *pint_methods_text(pint_arena *arena, const pint_candidate *c);
const char *pint_halvings_text(pint_arena *arena, const pint_candidate *c);
/* A tableau file. */
const char *pint_tableau_text(pint_arena *arena, const pint_sdirk *stepper);

/* Or a sentence, if that solver cannot run it. NULL without memory. */
const char *pint_xbraid_lines(pint_arena *arena, const pint_setting *setting);
const char *pint_pymgrit_lines(pint_arena *arena, const pint_setting *setting);
/* The command that runs it. */
const char *pint_validate_line(pint_arena *arena, const pint_record *input, const pint_record *row);

#endif
