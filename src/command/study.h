/* The outcome of --vary in a sentence and a picture. */
#ifndef PINT_COMMAND_STUDY_H
#define PINT_COMMAND_STUDY_H

#include "report/report.h"

enum { PINT_MOST_AXES = 8 };

/* The runs count through the last option's values first. */
typedef struct pint_study {
    size_t count, runs;
    const char *names[PINT_MOST_AXES];
    pint_strings values[PINT_MOST_AXES];
    const char *key; /* of the figure by which they are compared; NULL until one has it */
    double *figures, *observed; /* [runs] */
} pint_study;

const char *pint_value_in(const pint_study *study, size_t run, size_t axis);

/* As in "relax=F cycle=V". */
const char *pint_setting_of(pint_arena *arena, const pint_study *study, size_t run);

/* Takes the figure of one run from its report. `table` has the legend. */
void pint_study_add(pint_study *study, size_t run, const pint_report *part, pint_report *table);

/* Names the best run, and draws curves for one option. Two get a map, or curves beside real runs.
 */
void pint_study_conclude(const pint_study *study, pint_report *table);

#endif
