/* The one answer of every prediction: factor, iterations, standing, norm and verdict, and the
 * sentence that says them. A method states what it found; what that shows is decided here. */
#ifndef PINT_COMMAND_ANSWER_H
#define PINT_COMMAND_ANSWER_H

#include "command/prediction.h"

typedef struct pint_answer {
    const char *subject;       /* starts the sentence, as in "With alpha = 0.1 ParaDiag" */
    double factor, iterations; /* upper bounds, or estimates; NaN if not known */
    double least;              /* a lower bound on the worst-case count; 0 if none was sought */
    const char *limit;         /* a sentence on what stopped the search for the count; or NULL */
    double exact_after;        /* the method is then exact anyway; 0 for never */
    bool count_is_estimate;    /* `iterations` is not shown to be enough */
    bool bound;                /* `factor` is a bound, given the modes */
    bool long_run;             /* `factor` is the rate on an endless run, and not a norm */
    bool failure;          /* a lower bound over the modes shows that --tol is not met in time */
    bool observed;         /* that failure was seen in a run of the method itself */
    bool direct, met;      /* for a method that does not iterate: whether it meets --tol */
    const char *norm;      /* NULL for that of the spectrum */
    const char *measure;   /* what `factor` multiplies; NULL for the error */
    const pint_peak *peak; /* where the factor is reached; may be NULL */
    const char *next;      /* what to do if nothing is shown; NULL for running the real solver */
} pint_answer;

typedef enum pint_verdict { PINT_UNKNOWN, PINT_CONVERGES, PINT_FAILS } pint_verdict;

pint_verdict pint_verdict_of(const pint_prediction *p, const pint_answer *answer);
bool pint_is_proven(const pint_prediction *p, const pint_answer *answer);

/* The five keys. */
void pint_put_answer(const pint_prediction *p, const pint_answer *answer, pint_record *record);

/* The five keys in the summary, and the sentence. */
void pint_give_answer(pint_prediction *p, const pint_answer *answer);

/* "proven bounds", or "estimates" where the modes do not allow that. */
const char *pint_bounds_are(const pint_prediction *p);

#endif
