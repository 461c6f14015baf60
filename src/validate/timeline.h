/* Vectors at the points 0…steps of a level, divided among the ranks. The finest steps are divided
 * evenly, and a coarse point stays with the rank of its fine one, so a rank may hold none. */
#ifndef PINT_VALIDATE_TIMELINE_H
#define PINT_VALIDATE_TIMELINE_H

#include "validate/ranks.h"
#include "validate/system.h"

/* The longest chain of steps, and of messages, that leads up to now on this rank. */
typedef struct pint_clock {
    double steps, messages;
} pint_clock;

typedef struct pint_timeline {
    int n;
    int64_t steps, span, fine_steps;
    int64_t first, end;     /* this rank's points are first…end − 1 */
    double complex *values; /* from first − 1, a copy of the neighbour's last point */
    double complex *parcel; /* a vector and a clock, on their way out or in */
    double *sizes;
    MPI_Request sending;
} pint_timeline;

pint_status pint_timeline_make(pint_arena *arena, int n, int64_t fine_steps, int64_t span,
                               pint_timeline *line, pint_error *error);

/* A line that this rank has to itself. */
pint_status pint_timeline_make_local(pint_arena *arena, int n, int64_t steps, pint_timeline *line,
                                     pint_error *error);

static inline double complex *pint_at(const pint_timeline *line, int64_t point) {
    return line->values + (point - line->first + 1) * line->n;
}

int pint_owner(const pint_timeline *line, int64_t point);
int64_t pint_first_point(const pint_timeline *line, int rank);

/* Whether a rank with points has a neighbour before it, or after it. */
static inline bool pint_has_before(const pint_timeline *line) {
    return line->first < line->end && line->first > 0;
}
static inline bool pint_has_after(const pint_timeline *line) {
    return line->first < line->end && line->end <= line->steps;
}

/* The last point to the next rank, without waiting; and its arrival. `clock` may be NULL. */
void pint_send_last(pint_timeline *line, const pint_clock *clock);
void pint_receive_before(pint_timeline *line, pint_clock *clock);

/* Both, on every rank. */
void pint_exchange(pint_timeline *line, pint_clock *clock);

/* The next rank's first point into after[n], on every rank. */
void pint_fetch_after(const pint_timeline *line, double complex *after);

/* Waits until all that was sent has left. */
void pint_timeline_settle(pint_timeline *line);

void pint_broadcast_point(const pint_timeline *line, int64_t point, double complex *vector);

/* Every point of this rank, with zero for NULL. */
void pint_fill_with(const double complex *vector, const pint_timeline *line);

void pint_copy(int n, const double complex *from, double complex *to);
void pint_add(int n, double complex weight, const double complex *from, double complex *to);

/* The distance of a from b, which may be NULL, over the multiples of `stride` from `from` on:
 * the 2-norm over space and time, or the largest over time. */
double pint_distance(const pint_system *system, const pint_timeline *a, const pint_timeline *b,
                     int64_t from, int64_t stride, bool largest);

#endif
