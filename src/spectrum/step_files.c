#include "spectrum/step_files.h"

#include "core/limits.h"
#include "core/number_text.h"
#include "read/memory.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char ALONE[] = "% pintbound: no further file belongs to this one\n";
static const char WITH_SOLVE[] =
    "% pintbound: this is A of the step inverse(Q)*A; see -solve.mtx\n";

const char *pint_solve_name(pint_arena *arena, const char *name) {
    const size_t length = strlen(name);
    const bool suffixed = length > 4 && strcmp(name + length - 4, ".mtx") == 0;
    return suffixed ? pint_text(arena, "%.*s-solve.mtx", (int)length - 4, name) : NULL;
}

pint_status pint_read_solve(pint_arena *arena, const char *name, const pint_matrix *a,
                            pint_reading how, pint_matrix *q, pint_error *error) {
    const char *own = pint_solve_name(arena, name);
    *q = (pint_matrix){0};
    if (!own)
        return PINT_OK;
    bool wanted = pint_find_data(how.run, own);
    if (!pint_find_data(how.run, name)) {
        pint_file file;
        const pint_status status = pint_fetch_text(how.run, name, &file, error);
        const size_t head = status == PINT_OK ? (size_t)pint_min((int64_t)file.size, 400) : 0;
        wanted =
            head && (memmem(file.data, head, WITH_SOLVE, sizeof WITH_SOLVE - 2) ||
                     (!memmem(file.data, head, ALONE, sizeof ALONE - 2) && !access(own, F_OK)));
        pint_file_free(&file);
        PINT_TRY(status);
    }
    if (!wanted)
        return PINT_OK;
    PINT_TRY(pint_matrix_read(arena, own, how, q, &(pint_strings){0}, error));
    return q->order == a->order
               ? PINT_OK
               : pint_bad_data(error, "%s has %d rows and %s has %d; they are one step", own,
                               q->order, name, a->order);
}

pint_status pint_divide_step(pint_arena *arena, pint_matrix *a, const pint_matrix *q,
                             pint_error *error) {
    if (!q->order)
        return PINT_OK;
    if (q->order > PINT_MAX_DENSE_ORDER)
        return pint_bad_data(error, "%s makes the step dense, so it may have at most %d rows",
                             q->name, PINT_MAX_DENSE_ORDER);
    pint_algebra g = {.error = error};
    const pint_array step =
        pint_array_solve(&g, pint_matrix_dense(&g, q), pint_matrix_dense(&g, a));
    pint_status status = g.status;
    if (status == PINT_OK && !isfinite(pint_array_norm(step)))
        status = pint_bad_data(error, "%s is singular", q->name);
    if (status == PINT_OK)
        status = pint_matrix_replace(arena, a, a->order, step.at, !a->im && !q->im, error);
    return pint_leave(&g.arena, status);
}

const char *pint_step_file_text(pint_arena *arena, const pint_matrix *m, bool needs_solve) {
    enum { LINE = 96 };
    const int count = m->start[m->order];
    char *text = PINT_NEW(arena, char, LINE *((size_t)count + 4));
    if (!text)
        return NULL;
    char *at = text + snprintf(text, (size_t)4 * LINE,
                               "%%%%MatrixMarket matrix coordinate %s general\n%s%d %d %d\n",
                               m->im ? "complex" : "real", needs_solve ? WITH_SOLVE : ALONE,
                               m->order, m->order, count);
    for (int i = 0; i < m->order; i++)
        for (int k = m->start[i]; k < m->start[i + 1]; k++)
            at += snprintf(at, LINE, "%d %d %s%s%s\n", i + 1, m->column[k] + 1,
                           pint_exact_text(m->re[k]).text, m->im ? " " : "",
                           m->im ? pint_exact_text(m->im[k]).text : "");
    return text;
}

pint_data pint_data_of_matrix(pint_arena *arena, const char *name, const pint_matrix *m) {
    const size_t count = (size_t)m->start[m->order];
    int64_t *places = PINT_NEW(arena, int64_t, 2 * count + 1);
    for (int i = 0; places && i < m->order; i++)
        for (size_t k = (size_t)m->start[i]; k < (size_t)m->start[i + 1]; k++) {
            places[k] = i;
            places[count + k] = m->column[k];
        }
    return (pint_data){sizeof(pint_data),
                       name,
                       (size_t)m->order,
                       (size_t)m->order,
                       m->re,
                       m->im,
                       count,
                       places,
                       .column_of = places ? places + count : NULL};
}
