/* What a log holds, and what a solver's record needs to read one. */
#ifndef PINT_READ_LOG_DIALECT_H
#define PINT_READ_LOG_DIALECT_H

#include "core/limits.h"
#include "read/file.h"

enum { PINT_MOST_LOG_SETTINGS = 24 };

typedef struct pint_log_setting {
    const char *option, *value; /* as `forecast` takes them */
} pint_log_setting;

typedef struct pint_log {
    const char *name, *solver;
    double *residual; /* by the solver's own number of the line; NaN for none, infinite for an
                         overflow */
    int end;          /* one more than the last such number */
    bool complete;    /* the run is known to have ended */
    bool exchanged;   /* its residuals are those by which the solver stops */
    double seconds;   /* of the solve; 0 if it does not say */
    int64_t ranks;    /* in time; 0 likewise */
    double sizes[PINT_MAX_LEVELS]; /* the unknowns of each level; 0 likewise */
    bool coarsens;                 /* in space */
    int *step_iterations;          /* [steps], where the steps stop one by one; or NULL */
    int64_t steps, ended_steps;
    bool fixed;          /* it has no tolerance, and makes all its iterations */
    double weight_slack; /* how far the true weights may be from those that it rounds */
    pint_log_setting settings[PINT_MOST_LOG_SETTINGS];
    int setting_count;
    pint_strings unmodelled; /* what it states and the forecast lacks, as in "iorder = 4" */
} pint_log;

/* One line that gives a residual. */
typedef struct pint_log_entry {
    int64_t number;
    double value;
    int64_t process, sweep; /* pySDC has a line for each */
    double time;
} pint_log_entry;

/* The lines of one run. */
typedef struct pint_log_lines {
    pint_arena *arena;
    pint_strings lines;
    pint_log *log;
    const struct pint_log_dialect *dialect;
} pint_log_lines;

typedef struct pint_log_dialect {
    const char *solver;
    const char *opening; /* in the first line of a run */
    /* False for any other line, and for one that is cut short. */
    bool (*entry)(const char *line, pint_log_entry *entry);
    void (*settings)(const pint_log_lines *run);
    const char *closing; /* where counts start again within a run, what ends it; or NULL */
    const char *unseen;  /* what the forecast lacks and the log would not show; or NULL */
} pint_log_dialect;

/* A setting that a log can state. */
typedef struct pint_log_label {
    const char *label; /* NULL ends a table */
    /* The one value that is modelled. NULL: any is used or harmless. Empty: any is used, if each
     * level has the same. */
    const char *modelled;
} pint_log_label;

/* The first value of an option stays; NULL is none. */
void pint_log_set(pint_log *log, const char *option, const char *value);

/* Each of these takes NULL, and gives it where the text is not as expected. */
const char *pint_log_after(const char *text, const char *mark);
const char *pint_log_scan_real(const char *text, double *value);
const char *pint_log_scan_count(const char *text, int64_t *count);
size_t pint_log_line_with(const pint_log_lines *run, size_t from, const char *mark);
/* What follows "label =" or "label :" in the first line from `from` that has it. */
const char *pint_log_stated(const pint_log_lines *run, size_t from, const char *label);
bool pint_log_is(const char *value, const char *word);
/* words[] has pairs of theirs and ours, and ends with NULL. */
void pint_log_translate(const pint_log_lines *run, const char *option, const char *value,
                        const char *const *words);
/* Names each "label<mark>value" of the lines [from, to) that the table does not allow. */
void pint_log_account(const pint_log_lines *run, size_t from, size_t to, const char *mark,
                      const pint_log_label *table);
/* Each text is kept once. */
void pint_log_name(const pint_log_lines *run, const char *unmodelled);
void pint_log_set_tolerance(const pint_log_lines *run, const char *option, const char *value);
const char *pint_log_appended(const pint_log_lines *run, const char *list, const char *item);
const char *pint_log_relaxation(double sweeps);
void pint_log_set_interval(const pint_log_lines *run, const char *start, const char *stop);

#define PINT_LOG_TRANSLATE(run, option, value, ...)                                                \
    pint_log_translate(run, option, value, (const char *[]){__VA_ARGS__, NULL})

/* How a dialect starts to say that a run had them. */
#define PINT_UNEQUAL_STEPS "steps of unequal length"

#endif
