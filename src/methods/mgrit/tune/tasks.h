/* The pieces of a search that its threads share. */
#ifndef PINT_METHODS_MGRIT_TUNE_TASKS_H
#define PINT_METHODS_MGRIT_TUNE_TASKS_H

#include "methods/mgrit/tune/space.h"

enum { PINT_MOST_TASKS_AT_ONCE = 64 };

typedef pint_status pint_search_task(const pint_space *space, void *item, double *work,
                                     pint_error *error);

/* Runs the task on each item, on the threads, and adds their work to *total. */
pint_status pint_share_tasks(const pint_space *space, pint_search_task *task, void *items,
                             size_t size, int count, double *total, pint_error *error);

#endif
