#include "methods/mgrit/labeller.h"

#include "methods/mgrit/norm/figures.h"

#include <string.h>

static int label_with_levels(void *context, const char *const *names, size_t columns,
                             const double *values, size_t rows) {
    enum { BATCH = 256, MOST_COLUMNS = 4 + PINT_BOUNDS };
    const pint_labeller *labeller = context;
    const char *labelled_names[MOST_COLUMNS] = {"levels"};
    double labelled[BATCH * MOST_COLUMNS];
    memcpy((void *)(labelled_names + 1), (const void *)names, columns * sizeof *names);
    for (size_t first = 0; first < rows; first += BATCH) {
        const size_t count = rows - first < BATCH ? rows - first : BATCH;
        for (size_t i = 0; i < count; i++) {
            labelled[i * (columns + 1)] = labeller->levels;
            memcpy(labelled + i * (columns + 1) + 1, values + (first + i) * columns,
                   columns * sizeof *values);
        }
        if (labeller->run.per_mode(labeller->run.context, labelled_names, columns + 1, labelled,
                                   count))
            return 1;
    }
    return 0;
}

static int forward_progress(void *context, double fraction) {
    const pint_run *run = &((pint_labeller *)context)->run;
    return run->progress(run->context, fraction);
}

static int forward_across(void *context, double *values, size_t count) {
    const pint_run *run = &((pint_labeller *)context)->run;
    return run->largest_across(run->context, values, count);
}

pint_run pint_labelling_run(pint_labeller *labeller) {
    pint_run run = labeller->run;
    if (!run.per_mode)
        return run;
    run.context = labeller;
    run.per_mode = label_with_levels;
    run.progress = run.progress ? forward_progress : NULL;
    run.largest_across = run.largest_across ? forward_across : NULL;
    return run;
}
