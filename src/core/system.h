/* All that is particular to Linux or to glibc, apart from argp in the programs. */
#ifndef PINT_CORE_SYSTEM_H
#define PINT_CORE_SYSTEM_H

#include "core/status.h"

/* Whether this process was forked from one with several threads. */
bool pint_was_forked_from_threads(void);

bool pint_arithmetic_traps(void);

/* In bytes; 0 if that is not known. */
double pint_memory_mapped(void);
double pint_memory_resident(void);
double pint_memory_installed(void);

/* A large array is faulted in far sooner by huge pages, where the system has them to give. */
void pint_ask_for_huge_pages(char *start, size_t bytes);

/* A file without a name in any folder, for a library that reads only paths. The caller closes the
 * descriptor, which is negative after a failure. */
enum { PINT_MEMORY_PATH = 32 };
int pint_file_in_memory(const char *data, size_t size, char path[PINT_MEMORY_PATH]);

/* Some libraries are loaded only when they are needed, so that start-up stays fast. */
typedef struct pint_symbol {
    const char *name; /* NULL ends a table */
    void *place;      /* of a pointer to a function */
} pint_symbol;

/* Fills in the symbols from the first of the `files` that loads; that list ends with NULL. The
 * Python package is linked to its own copies, and takes those. */
bool pint_load_library(const char *const *files, const pint_symbol *symbols);

#define PINT_DECLARE_SYMBOL(name) __typeof__(name) *(name);
#define PINT_FIND_SYMBOL(name) {#name, (void *)&api->name},

#endif
