/* A whole solver, as the lines that set it up in XBraid and PyMGRIT. */
#ifndef PINT_METHODS_MGRIT_TUNE_SETTINGS_H
#define PINT_METHODS_MGRIT_TUNE_SETTINGS_H

#include "command/hierarchy.h"

typedef struct pint_setting {
    const pint_hierarchy *hierarchy;
    const pint_method *const *methods; /* by level */
    double t_end;                      /* 0 if the spectrum holds the step */
} pint_setting;

/* Or a sentence, if that solver cannot run it. NULL without memory. */
const char *pint_xbraid_lines(pint_arena *arena, const pint_setting *setting);
const char *pint_pymgrit_lines(pint_arena *arena, const pint_setting *setting);

#endif
