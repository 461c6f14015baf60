/* A Butcher tableau as books print it, as a bare matrix, or as JSON. */
#ifndef PINT_READ_TABLEAU_FILE_H
#define PINT_READ_TABLEAU_FILE_H

#include "core/limits.h"
#include "read/expression.h"
#include "read/file.h"

typedef struct pint_written_tableau {
    int stages;
    pint_coefficient rows[PINT_MAX_STAGES + 1][PINT_MAX_STAGES]; /* row `stages` is b */
    pint_coefficient explicit_rows[PINT_MAX_STAGES + 1][PINT_MAX_STAGES];
    bool has_nodes, is_pair;
    pint_coefficient nodes[PINT_MAX_STAGES];
} pint_written_tableau;

pint_status pint_read_tableau(const char *path, const pint_run *run, pint_written_tableau *tableau,
                              pint_error *error);
pint_status pint_parse_tableau(pint_file *file, pint_written_tableau *tableau, pint_error *error);
pint_status pint_parse_json_tableau(const pint_file *file, pint_written_tableau *tableau,
                                    pint_error *error);

#endif
