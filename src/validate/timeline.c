#include "validate/timeline.h"

#include <string.h>

int64_t pint_first_point(const pint_timeline *line, int rank) {
    return rank ? line->fine_steps * rank / pint_rank_count() / line->span + 1 : 0;
}

int pint_owner(const pint_timeline *line, int64_t point) {
    return point ? (int)((point * line->span * pint_rank_count() - 1) / line->fine_steps) : 0;
}

pint_status pint_timeline_make(pint_arena *arena, int n, int64_t fine_steps, int64_t span,
                               pint_timeline *line, pint_error *error) {
    if (fine_steps > INT32_MAX)
        return pint_bad_usage(error, "a real solver takes at most %d --steps", INT32_MAX);
    *line = (pint_timeline){.n = n,
                            .steps = fine_steps / span,
                            .span = span,
                            .fine_steps = fine_steps,
                            .sending = MPI_REQUEST_NULL};
    line->first = pint_first_point(line, pint_rank());
    line->end = pint_first_point(line, pint_rank() + 1);
    line->values = PINT_NEW(arena, double complex, (line->end - line->first + 1) * n);
    line->parcel = PINT_NEW(arena, double complex, 2 * ((int64_t)n + 1));
    line->sizes = PINT_NEW(arena, double, line->end - line->first);
    return arena->failed
               ? pint_fail(
                     error, PINT_NO_MEMORY,
                     "out of memory for this rank's share of time; use more ranks or fewer --steps")
               : PINT_OK;
}

pint_status pint_timeline_make_local(pint_arena *arena, int n, int64_t steps, pint_timeline *line,
                                     pint_error *error) {
    *line = (pint_timeline){.n = n,
                            .steps = steps,
                            .end = steps + 1,
                            .values = PINT_NEW(arena, double complex, (steps + 2) * n),
                            .sending = MPI_REQUEST_NULL};
    return line->values ? PINT_OK : pint_no_memory(error);
}

void pint_copy(int n, const double complex *from, double complex *to) {
    memmove(to, from, (size_t)n * sizeof *to);
}

void pint_add(int n, double complex weight, const double complex *from, double complex *to) {
    for (int i = 0; i < n; i++)
        to[i] += weight * from[i];
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): a send is completed by the next call
void pint_timeline_settle(pint_timeline *line) {
    if (line->sending != MPI_REQUEST_NULL)
        MPI_Wait(&line->sending, MPI_STATUS_IGNORE);
}

void pint_send_last(pint_timeline *line, const pint_clock *clock) {
    if (!pint_has_after(line))
        return;
    pint_timeline_settle(line);
    pint_copy(line->n, pint_at(line, line->end - 1), line->parcel);
    line->parcel[line->n] = clock ? pint_complex(clock->steps, clock->messages + 1) : 0;
    MPI_Isend(line->parcel, line->n + 1, MPI_C_DOUBLE_COMPLEX, pint_owner(line, line->end), 0,
              MPI_COMM_WORLD, &line->sending);
}

void pint_receive_before(pint_timeline *line, pint_clock *clock) {
    if (!pint_has_before(line))
        return;
    double complex *parcel = line->parcel + line->n + 1;
    MPI_Recv(parcel, line->n + 1, MPI_C_DOUBLE_COMPLEX, pint_owner(line, line->first - 1), 0,
             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    pint_copy(line->n, parcel, line->values);
    if (clock)
        *clock = (pint_clock){fmax(clock->steps, creal(parcel[line->n])),
                              fmax(clock->messages, cimag(parcel[line->n]))};
}

void pint_exchange(pint_timeline *line, pint_clock *clock) {
    pint_send_last(line, clock);
    pint_receive_before(line, clock);
    pint_timeline_settle(line);
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

void pint_fetch_after(const pint_timeline *line, double complex *after) {
    MPI_Sendrecv(pint_at(line, pint_min(line->first, line->end - 1)), line->n, MPI_C_DOUBLE_COMPLEX,
                 pint_has_before(line) ? pint_owner(line, line->first - 1) : MPI_PROC_NULL, 1,
                 after, line->n, MPI_C_DOUBLE_COMPLEX,
                 pint_has_after(line) ? pint_owner(line, line->end) : MPI_PROC_NULL, 1,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

void pint_broadcast_point(const pint_timeline *line, int64_t point, double complex *vector) {
    if (pint_owner(line, point) == pint_rank())
        pint_copy(line->n, pint_at(line, point), vector);
    MPI_Bcast(vector, line->n, MPI_C_DOUBLE_COMPLEX, pint_owner(line, point), MPI_COMM_WORLD);
}

double pint_distance(const pint_system *system, const pint_timeline *a, const pint_timeline *b,
                     int64_t from, int64_t stride, bool largest) {
    int64_t count = 0;
    double most = 0;
    for (int64_t i = pint_ceil_div(pint_max(a->first, from), stride) * stride; i < a->end;
         i += stride) {
        double size = 0;
        for (int part = 0; part < a->n; part += system->n)
            size += pint_distance_squared(system, pint_at(a, i) + part,
                                          b ? pint_at(b, i) + part : NULL);
        a->sizes[count++] = size;
        most = isnan(size) ? INFINITY : fmax(most, size);
    }
    return sqrt(largest ? pint_largest(most) : pint_exact_sum(a->sizes, count));
}

void pint_fill_with(const double complex *vector, const pint_timeline *line) {
    for (int64_t i = line->first; i < line->end; i++)
        for (int k = 0; k < line->n; k++)
            pint_at(line, i)[k] = vector ? vector[k] : 0;
}
