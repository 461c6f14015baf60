/* A whole solver, as the options and the lines that set it up. */
#ifndef PINT_METHODS_MGRIT_TUNE_SNIPPET_H
#define PINT_METHODS_MGRIT_TUNE_SNIPPET_H

#include "methods/mgrit/tune/space.h"

typedef struct pint_setting {
    const pint_candidate *candidate;
    double t_end;                         /* 0 if the spectrum holds the step */
    const pint_forecast_options *counted; /* if the iterations are those of a --solver; else NULL */
    const char *times;                    /* the name of unequal steps; or NULL */
} pint_setting;

/* As --method and --coarsen-space take them; NULL if the steps are given. */
const char *pint_methods_text(pint_arena *arena, const pint_candidate *c);
const char *pint_halvings_text(pint_arena *arena, const pint_candidate *c);
/* A tableau file. */
const char *pint_tableau_text(pint_arena *arena, const pint_sdirk *stepper);

/* For the solvers' records. */
#define PINT_APPEND(text, format, ...)                                                             \
    ((text) = (text) ? pint_printf(arena, "%s" format, text, __VA_ARGS__) : NULL)

/* The designed coefficients by level, between these brackets; a named level has a gamma of 0. */
const char *pint_coefficients_text(pint_arena *arena, const pint_candidate *c, const char *brackets,
                                   bool weights);
/* A file's name, with nothing that could end a string or a comment in either language. */
const char *pint_plain_name(pint_arena *arena, const char *given);
const char *pint_quoted_methods(pint_arena *arena, const pint_setting *s);
const char *pint_end_of_run(pint_arena *arena, const pint_setting *s);
/* Of --skip. */
bool pint_is_on(const char *choice);
/* Of --temporal-norm, as both solvers number them. */
int pint_temporal_norm_number(const char *choice);

/* The command that runs it. */
const char *pint_validate_line(pint_arena *arena, const pint_record *input, const pint_record *row);

#endif
