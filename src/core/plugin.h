/* Libraries that are loaded only when they are needed, so that start-up stays fast. */
#ifndef PINT_CORE_PLUGIN_H
#define PINT_CORE_PLUGIN_H

#include "core/status.h"

typedef struct pint_symbol {
    const char *name; /* NULL ends a table */
    void *place;      /* of a pointer to a function */
} pint_symbol;

/* Fills in the symbols from the first of the `files` that loads; that list ends with NULL. */
bool pint_load_library(const char *const *files, const pint_symbol *symbols);

#define PINT_DECLARE_SYMBOL(name) __typeof__(name) *(name);
#define PINT_FIND_SYMBOL(name) {#name, (void *)&api->name},

#endif
