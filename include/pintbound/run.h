/* How a prediction runs. No setting here changes its figures beyond their stated accuracy.
 *
 * Every struct that a caller fills in starts with its own size, and zero means the default:
 *     pint_run run = {.size = sizeof run, .threads = 4};
 * Later releases add fields at the end only. */
#ifndef PINTBOUND_RUN_H
#define PINTBOUND_RUN_H

#include "data.h"

/* The number of steps that stands for the long-time limit. */
#define PINT_STEPS_INFINITE INT64_MAX

typedef enum pint_vectors {
    PINT_VECTORS_AUTO = 0, /* the widest that the processor has */
    PINT_VECTORS_BASELINE = 1,
    PINT_VECTORS_AVX2 = 2,
    PINT_VECTORS_AVX512 = 3
} pint_vectors;

/* Callbacks run on the calling thread. One that returns non-zero cancels the prediction. */
typedef struct pint_run {
    size_t size;
    int threads; /* default: OpenMP's */
    pint_vectors vectors;
    void *context; /* the first argument of each callback */

    /* The fraction done of the current pass over the modes. */
    int (*progress)(void *context, double fraction);

    /* Every mode's figures, in order, a batch a call: values[rows * columns], by rows, under
     * names[columns]. Asking for them turns off the skipping of modes. */
    int (*per_mode)(void *context, const char *const *names, size_t columns, const double *values,
                    size_t rows);

    /* To share the modes among `ranks` processes that all make the same call: replaces
     * values[count] on each by the largest over all of them, as MPI_Allreduce with MPI_MAX.
     * Either all of them set `per_mode` or none. */
    int (*largest_across)(void *context, double *values, size_t count);
    int rank;
    int ranks;

    int picture;  /* non-zero: also gather what pint_report_plot needs */
    int reserved; /* zero */

    const pint_data *const *data; /* [data_count]: arrays that options may name in place of files */
    size_t data_count;

    struct pint_files *files; /* NULL; the command line and the Python package use it */

    /* A sentence on what a long piece of work will cost, before it starts. */
    int (*announce)(void *context, const char *sentence);
} pint_run;

#endif
