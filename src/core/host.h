/* What the library does to live inside another program. docs/library.md lists the limits. */
#ifndef PINT_CORE_HOST_H
#define PINT_CORE_HOST_H

#include "core/status.h"

#include <fenv.h>
#include <locale.h>
#include <pintbound/run.h>

/* The calling thread's state, put aside for the length of a public call. */
typedef struct pint_host_state {
    fenv_t arithmetic;
    int threads, ours;
} pint_host_state;

/* Masks floating-point traps, rounds to nearest, and sets OpenMP's default, which LAPACK follows
 * too, to `threads` (0 to keep it), or to fewer if more could not be had. */
pint_host_state pint_host_save(int threads);

/* Restores the state, and passes `status` on. */
pint_status pint_host_restore(const pint_host_state *host, pint_status status);

/* The same for arithmetic alone: on a worker, which may be from the host's pool. */
fenv_t pint_hold_arithmetic(void);

/* Until the arithmetic is restored, numbers below 1e-308 are zero: decaying vectors are full of
 * them, and each costs a hundred operations. */
void pint_flush_tiny(void);
/* Puts this thread in the C locale, for printf and Jansson. NULL without memory;
 * else the former locale, for pint_locale_restore. */
locale_t pint_locale_plain(void);
void pint_locale_restore(locale_t former);

/* Refuses what would not fit, before the system has to end the process for it. */
pint_status pint_require_memory(double bytes, const char *what, pint_error *error);

/* Checks a caller's pint_run and copies it. */
pint_status pint_run_adopt(pint_run *ours, const pint_run *theirs, pint_error *error);

/* Tells the caller's callback, if there is one. `run` may be NULL. */
static inline pint_status pint_report_progress(const pint_run *run, double fraction,
                                               pint_error *error) {
    if (run && run->progress && run->progress(run->context, fraction))
        return pint_fail(error, PINT_CANCELLED, "cancelled");
    return PINT_OK;
}

static inline pint_status pint_announce(const pint_run *run, const char *sentence,
                                        pint_error *error) {
    if (run->announce && run->announce(run->context, sentence))
        return pint_fail(error, PINT_CANCELLED, "cancelled");
    return PINT_OK;
}

#endif
