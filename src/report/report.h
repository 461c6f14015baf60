/* Building a report. Nothing here fails: the builder checks arena.failed once, at the end. */
#ifndef PINT_REPORT_REPORT_H
#define PINT_REPORT_REPORT_H

#include "core/arena.h"
#include "report/legend.h"

#include <pintbound/report.h>

typedef enum pint_cell_kind {
    PINT_NULL,
    PINT_NUMBER,
    PINT_INTEGER,
    PINT_BOOLEAN,
    PINT_TEXT
} pint_cell_kind;

typedef struct pint_cell {
    const char *key; /* a literal, or text in the report's arena */
    pint_cell_kind kind;
    double number;
    const char *text;
} pint_cell;

typedef struct pint_record {
    pint_arena *arena;
    pint_cell *cells;
    size_t count;
} pint_record;

/* Of a real run: a row for each point in time, with t and then u. */
typedef struct pint_solution {
    size_t rows, columns;
    const double *values; /* by rows, a real and an imaginary part for each */
    bool is_real;
} pint_solution;

struct pint_report {
    pint_arena arena; /* holds the report itself too */
    const char *command;
    const char *problem; /* in words, for a caption; may be NULL */
    pint_record input, summary;
    pint_record **rows;
    size_t row_count;
    pint_record discarded; /* stands in for a row that could not be allocated */
    pint_strings warnings;
    pint_strings notes; /* one with a line break is printed as it stands */
    struct pint_picture *picture;
    pint_legend legend;
    pint_solution solution;
    pint_strings files; /* for a front end to write: a name, and then its text */
    const char *headline,
        *answer;             /* the notes that people read first, in this order; may be NULL */
    pint_strings superseded; /* the answers for earlier rows, which those rows repeat */
};

pint_report *pint_report_new(const char *command);

/* Hands the report to *out if all went well, and frees it otherwise. */
pint_status pint_report_finish(pint_report *report, pint_status status, pint_report **out,
                               pint_error *error);

pint_record *pint_add_row(pint_report *report);

/* A key that is there already keeps its place. NaN and NULL mean "does not apply". */
void pint_put_number(pint_record *record, const char *key, double value);
void pint_put_count(pint_record *record, const char *key, double value);
void pint_put_flag(pint_record *record, const char *key, bool value);
void pint_put_text(pint_record *record, const char *key, const char *text);
void pint_put_cell(pint_record *record, const pint_cell *cell);
void pint_put_all(pint_record *record, const pint_record *from);

const pint_cell *pint_find_cell(const pint_record *record, const char *key);
double pint_get_number(const pint_record *record, const char *key);

#define pint_warn(report, ...)                                                                     \
    pint_strings_add(&(report)->arena, &(report)->warnings,                                        \
                     pint_printf(&(report)->arena, __VA_ARGS__))
#define pint_note(report, ...)                                                                     \
    pint_strings_add(&(report)->arena, &(report)->notes, pint_printf(&(report)->arena, __VA_ARGS__))

#define pint_headline(report, ...)                                                                 \
    pint_strings_add(&(report)->arena, &(report)->notes,                                           \
                     (report)->headline = pint_printf(&(report)->arena, __VA_ARGS__))

/* "1 core" or "8 cores". */
const char *pint_counted(pint_arena *arena, double count, const char *noun);

/* Makes `sentence`, which is in the report's arena, its answer. */
void pint_set_answer(pint_report *report, const char *sentence);

void pint_add_remarks(pint_report *report, const pint_strings *warnings, const pint_strings *notes);

#endif
