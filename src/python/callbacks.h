/* From the library, which runs without the GIL, back into Python on the calling thread. */
#ifndef PINT_PYTHON_CALLBACKS_H
#define PINT_PYTHON_CALLBACKS_H

#include "python/report.h"

#include <pintbound/run.h>
#include <stdbool.h>

typedef struct python_host {
    PyThreadState *thread; /* while the GIL is released */
    bool raised;           /* an exception is waiting, so no more Python may run */
    PyObject *progress, *per_mode;
    double next_look; /* at signals */
} python_host;

/* The context of a pint_data's function, which takes and returns bytes. */
typedef struct python_function {
    python_host *guest;
    PyObject *callable;
    size_t bytes;
} python_function;

int python_progress(void *guest, double fraction);
int python_announce(void *guest, const char *sentence);
int python_per_mode(void *guest, const char *const *names, size_t columns, const double *values,
                    size_t rows);
int python_step(void *function, int level, double t, double dt, double *u);
int python_map(void *function, double *u);

#endif
