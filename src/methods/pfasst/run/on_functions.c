#include "core/host.h"
#include "methods/pfasst/run/equation.h"
#include "read/eigenvalue_file.h"
#include "read/memory.h"

#include <string.h>

typedef struct on_functions {
    pint_prediction *p;
    pint_data of[PINT_SDC_LEVELS];
    size_t length[PINT_SDC_LEVELS];
    bool imex;
    double *room; /* two vectors of level 0 */
} on_functions;

/* Takes the first `given` numbers of the room, and leaves `wanted`. */
static pint_status act(const on_functions *f, int level, pint_action action, double t,
                       double weight, size_t given, size_t wanted) {
    const pint_data *own = &f->of[level];
    const bool tame = pint_largest_modulus(given, 1, f->room) < 1e100;
    if (own->act(own->context, (int)action, t, weight, f->room))
        return pint_fail(f->p->error, PINT_CANCELLED, "cancelled");
    if (tame && isinf(pint_largest_modulus(wanted, 1, f->room)))
        return pint_fail(f->p->error, PINT_FAILED,
                         "the problem's %s on level %d at t = %s failed, or returned NaN",
                         action == PINT_ACT_SOLVE ? "solve" : "function", level, pint_short(t));
    return PINT_OK;
}

static pint_status evaluate(void *context, int level, double t, const double *u, double *rates) {
    const on_functions *f = context;
    const size_t n = f->length[level];
    memcpy(f->room, u, n * sizeof *u);
    PINT_TRY(act(f, level, PINT_ACT_EVALUATE, t, 0, n, n << f->imex));
    memcpy(rates, f->room, (n << f->imex) * sizeof *u);
    return PINT_OK;
}

static pint_status solve(void *context, int level, double t, double weight, const double *right,
                         double *u) {
    const on_functions *f = context;
    const size_t n = f->length[level];
    memcpy(f->room, right, n * sizeof *u);
    memcpy(f->room + n, u, n * sizeof *u);
    PINT_TRY(act(f, level, PINT_ACT_SOLVE, t, weight, 2 * n, n));
    memcpy(u, f->room, n * sizeof *u);
    return PINT_OK;
}

static pint_status transfer(void *context, int level, bool prolongs, const double *from,
                            double *to) {
    const on_functions *f = context;
    const size_t given = f->length[level + prolongs];
    const size_t wanted = f->length[level + !prolongs];
    memcpy(f->room, from, given * sizeof *to);
    PINT_TRY(act(f, level, prolongs ? PINT_ACT_PROLONG : PINT_ACT_RESTRICT, 0, 0, given, wanted));
    memcpy(to, f->room, wanted * sizeof *to);
    return PINT_OK;
}

static pint_status measure(void *context, const double *vector, double *largest) {
    const on_functions *f = context;
    *largest = pint_largest_modulus(f->length[0], f->of->is_complex ? 2 : 1, vector);
    return PINT_OK;
}

static pint_status find_functions(on_functions *f, const char *names, int levels) {
    pint_prediction *p = f->p;
    pint_strings list;
    PINT_TRY(pint_parse_list(&p->arena, "--problem", names, NULL, &list, p->error));
    for (int l = 0; l < levels; l++) {
        pint_data *own = &f->of[l];
        PINT_TRY(pint_adopt(own, sizeof *own, pint_find_data(&p->run, pint_list_at(&list, l)),
                            p->error));
        if (!own->act || own->rows == 0 || own->rows > PINT_MAX_SPARSE_ORDER ||
            (l && (own->rows > own[-1].rows || !own->is_complex != !f->of->is_complex)))
            return pint_bad_usage(p->error,
                                  "--problem: level %d needs a pint_data with `act`, and no more "
                                  "unknowns than the level above, of the same kind",
                                  l);
        f->length[l] = own->rows << (own->is_complex != 0);
    }
    return PINT_OK;
}

pint_status pint_sdc_on_functions(pint_prediction *p, const pint_sdc_setting *setting,
                                  const char *names, const char *initial,
                                  pint_sdc_problem *problem) {
    on_functions *f = PINT_NEW(&p->arena, on_functions, 1);
    pint_grid grid;
    if (!f)
        return pint_no_memory(p->error);
    *f = (on_functions){p, .imex = setting->imex};
    PINT_TRY(find_functions(f, names, setting->levels));
    if (!initial)
        return pint_bad_usage(p->error, "--problem needs u(0); give --initial");
    PINT_TRY(pint_read_values(&p->arena, initial, NULL, &p->run, PINT_NO, &grid, p->error));
    if (grid.count != f->of->rows || grid.row_of || (grid.im && !f->of->is_complex))
        return pint_bad_data(p->error, "--initial: %s must have the %zu unknowns of --problem",
                             grid.name, f->of->rows);
    double *start = PINT_NEW(&p->arena, double, 3 * f->length[0]);
    if (!start)
        return pint_no_memory(p->error);
    f->room = start + f->length[0];
    for (size_t i = 0; i < grid.count; i++)
        pint_put_value(start, f->of->is_complex, (int64_t)i,
                       pint_complex(grid.re[i], grid.im ? grid.im[i] : 0));
    *problem = (pint_sdc_problem){
        .initial = start,
        .roundoff = pint_sdc_roundoff(pint_largest_modulus(f->length[0], 1, start), 0, 0, 0),
        .evaluate = evaluate,
        .solve = solve,
        .transfer = transfer,
        .measure = measure,
        .context = f};
    memcpy(problem->length, f->length, sizeof f->length);
    pint_put_text(&p->report->input, "initial", initial);
    pint_put_text(&p->report->summary, "analysis", "rehearsal");
    return PINT_OK;
}
