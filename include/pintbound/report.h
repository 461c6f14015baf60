/* The result of every prediction: input, summary, rows, warnings and notes, under the keys of
 * the JSON output. Strings that a report returns live as long as it does. */
#ifndef PINTBOUND_REPORT_H
#define PINTBOUND_REPORT_H

#include "status.h"

#include <stdio.h>

typedef struct pint_report pint_report;

/* Sections that are not rows; rows are numbered from 0. */
enum { PINT_SUMMARY = -1, PINT_INPUT = -2 };

typedef enum pint_format {
    PINT_FORMAT_TABLE = 0,
    PINT_FORMAT_JSON = 1,
    PINT_FORMAT_CSV = 2,
    PINT_FORMAT_MARKDOWN = 3,
    PINT_FORMAT_LATEX = 4
} pint_format;

typedef enum pint_image { PINT_IMAGE_SVG = 0, PINT_IMAGE_PNG = 1, PINT_IMAGE_PDF = 2 } pint_image;

PINT_API void pint_report_free(pint_report *report);

PINT_API size_t pint_report_rows(const pint_report *report);

/* The figure under `key` in a row or section; true is 1 and false 0. NaN if there is none. */
PINT_API double pint_report_number(const pint_report *report, int64_t row, const char *key);

/* The text under `key`, or NULL if there is none. */
PINT_API const char *pint_report_text(const pint_report *report, int64_t row, const char *key);

/* Warnings, and sentences that explain the figures. NULL past the last. */
PINT_API const char *pint_report_warning(const pint_report *report, size_t index);
PINT_API const char *pint_report_note(const pint_report *report, size_t index);
/* The text of a file that `steppers` asked for, which the caller writes; NULL after the last. */
PINT_API const char *pint_report_file(const pint_report *report, size_t index, const char **name);

/* Writes and flushes, in the same way under every locale. */
PINT_API pint_status pint_report_write(const pint_report *report, pint_format format, FILE *stream,
                                       pint_error *error);

/* What people see of a report. JSON and CSV keep every key and digit. */
typedef struct pint_layout {
    size_t size;
    const char *show; /* keys apart by commas, or "all"; default: those that matter and fit */
    int digits;       /* from 1 to 17, with bounds rounded outward; default: 4, and 3 in LaTeX */
    int width;        /* of a terminal, in characters; default: 80 */
} pint_layout;

/* The same with a layout, which may be NULL. */
PINT_API pint_status pint_report_write_with(const pint_report *report, pint_format format,
                                            const pint_layout *layout, FILE *stream,
                                            pint_error *error);

/* Draws the report's picture with gnuplot into `stream`.
 * PINT_UNAVAILABLE without gnuplot; PINT_BAD_USAGE if the report has no picture. */
PINT_API pint_status pint_report_plot(const pint_report *report, pint_image image, FILE *stream,
                                      pint_error *error);

#endif
