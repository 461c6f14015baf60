#include "stepper/method.h"

#include "core/host.h"
#include "core/names.h"
#include "core/number_text.h"
#include "read/memory.h"
#include "read/tableau_file.h"
#include "stepper/catalogue.h"
#include "stepper/imex.h"
#include "stepper/sdirk.h"
#include "stepper/slack.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

void pint_method_free(pint_method *method) {
    if (method)
        pint_arena_free(&method->arena);
}

static bool sums_to(const pint_tableau *t, int row, long double target, long double slack) {
    for (int j = 0; j < t->stages; j++)
        slack += pint_uncertainty(t, row, j);
    return fabsl(pint_row_sum(t, row) - target) <= 1.01L * slack + 8 * DBL_EPSILON * fabsl(target);
}

static pint_status check_sums(const pint_method *m, const pint_written_tableau *written,
                              pint_error *error) {
    const pint_tableau *t = &m->tableau;
    if (!sums_to(t, t->stages, 1, 0))
        return pint_bad_data(error,
                             "%s: the weights sum to %s, not 1, so the method is not consistent; "
                             "mend them, or write more digits",
                             m->name, pint_rounded((double)pint_row_sum(t, t->stages), 12).text);
    for (int i = 0; written && written->has_nodes && i < t->stages; i++)
        if (!sums_to(t, i, written->nodes[i].value, written->nodes[i].slack))
            return pint_bad_data(error,
                                 "%s: row %d sums to %s, but its c is %s; mend the row, or if that "
                                 "is meant, give A and b without c",
                                 m->name, i + 1, pint_rounded((double)pint_row_sum(t, i), 12).text,
                                 pint_rounded((double)written->nodes[i].value, 12).text);
    return PINT_OK;
}

static pint_status complete(pint_method *m, const pint_written_tableau *written,
                            pint_error *error) {
    const pint_tableau *t = &m->tableau;
    for (int i = 0; i <= t->stages; i++)
        for (int j = 0; j < t->stages; j++)
            if (!(fabsl(t->a[i][j]) <= 1e6L))
                return pint_bad_data(
                    error,
                    "%s: the coefficient in row %d, column %d must be a number of size at most 1e6",
                    m->name, i + 1, j + 1);
    if (m->from_user)
        PINT_TRY(pint_settle_slack(&m->tableau, !written, error));
    pint_stability_prepare(t, &m->stability);
    m->order = INT_MAX;
    if (t->stages > 0) {
        PINT_TRY(pint_tableau_order(t, &m->order, error));
        /* The trees are tested only so far; the catalogue's families have their linear order. */
        if (!m->from_user && m->order == PINT_HIGHEST_TESTED_ORDER)
            m->order = m->stability.order;
        PINT_TRY(check_sums(m, written, error));
    }
    return m->arena.failed ? pint_no_memory(error) : PINT_OK;
}

static pint_status create(const char *name, const pint_tableau *tableau, bool from_user,
                          const pint_written_tableau *written, pint_method **method,
                          pint_error *error) {
    pint_arena arena = {0};
    pint_method *m = PINT_NEW(&arena, pint_method, 1);
    const char *copy = pint_printf(&arena, "%s", name);
    if (!m || !copy)
        return pint_leave(&arena, pint_no_memory(error));
    m->arena = arena;
    m->name = copy;
    m->from_user = from_user;
    m->tableau = *tableau;
    const pint_status status = complete(m, written, error);
    if (status == PINT_OK)
        *method = m;
    else
        pint_method_free(m);
    return status;
}

/* Frees *method if the halves make no pair. */
static pint_status make_pair(const pint_tableau *explicit_half, pint_method **method,
                             pint_error *error) {
    pint_method *m = *method;
    if (!pint_is_lower_triangular(&m->tableau) || !pint_is_lower_triangular(explicit_half) ||
        pint_implicit_stages(explicit_half)) {
        pint_set_error(error, PINT_BAD_DATA,
                       "%s: in an IMEX pair A is lower triangular, and A_explicit strictly so",
                       m->name);
        pint_method_free(m);
        *method = NULL;
        return PINT_BAD_DATA;
    }
    m->form = PINT_IMEX;
    m->explicit_half = *explicit_half;
    m->order = pint_imex_order(&m->tableau, explicit_half);
    return PINT_OK;
}

static pint_status open_file(const char *path, const pint_run *run, pint_method **method,
                             pint_error *error) {
    if (!pint_find_data(run, path) && !strpbrk(path, "./") && strcmp(path, "-") != 0 &&
        access(path, F_OK) != 0) {
        const char *nearest = pint_catalogue_nearest(path);
        return pint_bad_usage(error,
                              "--method: '%.80s' is neither in the catalogue nor a file; "
                              "%s%s%s`pintbound method` lists the catalogue",
                              path, nearest ? "did you mean '" : "", pint_or_empty(nearest),
                              nearest ? "'? " : "");
    }
    pint_written_tableau written;
    PINT_TRY(pint_read_tableau(path, run, &written, error));
    pint_tableau tableau = {.stages = written.stages};
    for (int i = 0; i <= written.stages; i++)
        for (int j = 0; j < written.stages; j++) {
            tableau.a[i][j] = written.rows[i][j].value;
            tableau.slack[i][j] = written.rows[i][j].slack;
        }
    PINT_TRY(create(path, &tableau, true, &written, method, error));
    if (!written.is_pair)
        return PINT_OK;
    for (int i = 0; i <= written.stages; i++)
        for (int j = 0; j < written.stages; j++) {
            tableau.a[i][j] = written.explicit_rows[i][j].value;
            tableau.slack[i][j] = written.explicit_rows[i][j].slack;
        }
    return make_pair(&tableau, method, error);
}

static pint_status open_newmark(const char *name, pint_method **method, pint_error *error) {
    double parameters[2] = {0.25, 0.5};
    const char *c = name + strlen("newmark");
    for (size_t i = 0; i < 2 && c && name[strlen("newmark")]; i++) {
        pint_decimal number = {0};
        c = *c == ':' ? pint_scan_decimal(c + 1, '.', 0, &number) : NULL;
        parameters[i] = number.value;
    }
    if (!c || *c ||
        !(parameters[0] >= 0 && parameters[0] <= 10 && parameters[1] >= 0 && parameters[1] <= 10))
        return pint_bad_usage(
            error, "--method %.80s: write newmark, or newmark:BETA:GAMMA with both from 0 to 10",
            name);
    pint_tableau tableau;
    pint_theta_tableau(0.5, &tableau);
    PINT_TRY(create(name, &tableau, false, NULL, method, error));
    (*method)->form = PINT_NEWMARK;
    (*method)->beta = parameters[0];
    (*method)->gamma = parameters[1];
    (*method)->order = parameters[1] == 0.5 ? 2 : 1;
    return PINT_OK;
}

/* Those whose step on a mode is no function of one number. *method stays NULL for other names. */
static pint_status open_structured(const char *name, pint_method **method, pint_error *error) {
    pint_tableau halves[2];
    for (size_t i = 0; pint_imex_name(i); i++)
        if (pint_same_name(name, pint_imex_name(i))) {
            pint_imex_tableaux(i, &halves[0], &halves[1]);
            PINT_TRY(create(pint_imex_name(i), &halves[0], false, NULL, method, error));
            return make_pair(&halves[1], method, error);
        }
    if (pint_same_name(name, "newmark") || pint_starts_with(name, "newmark:"))
        return open_newmark(name, method, error);
    if (!pint_same_name(name, "bdf2"))
        return PINT_OK;
    pint_theta_tableau(0.5, &halves[0]);
    PINT_TRY(create("bdf2", &halves[0], false, NULL, method, error));
    (*method)->form = PINT_BDF2;
    return PINT_OK;
}

static pint_status open_method(const char *name, const pint_run *run, pint_method **method,
                               pint_error *error) {
    pint_tableau tableau;
    const int index = pint_catalogue_find(name);
    if (index >= 0) {
        pint_catalogue_tableau((size_t)index, &tableau);
        return create(pint_catalogue_name((size_t)index), &tableau, false, NULL, method, error);
    }
    PINT_TRY(open_structured(name, method, error));
    if (*method)
        return PINT_OK;
    bool found = false;
    if (access(name, F_OK) != 0)
        PINT_TRY(pint_family_by_name(name, &tableau, &found, error));
    if (found)
        return create(name, &tableau, false, NULL, method, error);
    if (pint_starts_with(name, "sdirk:")) {
        pint_sdirk family;
        tableau = (pint_tableau){0};
        PINT_TRY(pint_sdirk_parse(name, &family, error));
        pint_sdirk_tableau(&family, &tableau);
        return create(name, &tableau, false, NULL, method, error);
    }
    if (!pint_starts_with(name, "theta:"))
        return open_file(name, run, method, error);
    double theta = 0;
    PINT_TRY(pint_parse_real("--method theta", name + strlen("theta:"), &theta, error));
    if (theta < 0 || theta > 1)
        return pint_bad_usage(
            error, "--method %.80s: theta must be from 0 (forward Euler) to 1 (backward Euler)",
            name);
    pint_theta_tableau(theta, &tableau);
    return create(name, &tableau, false, NULL, method, error);
}

pint_status pint_method_open(const char *name, pint_method **method, pint_error *error) {
    if (!name || !method)
        return pint_bad_usage(error, "pint_method_open needs a name and a place for the method");
    *method = NULL;
    const pint_host_state host = pint_host_save(1);
    return pint_host_restore(&host, open_method(name, NULL, method, error));
}

pint_status pint_method_from_tableau(const char *name, size_t stages, const double *a,
                                     const double *b, pint_method **method, pint_error *error) {
    if (!name || !a || !b || !method)
        return pint_bad_usage(
            error, "pint_method_from_tableau needs a name, a, b and a place for the method");
    *method = NULL;
    if (stages < 1 || stages > PINT_MAX_STAGES)
        return pint_bad_usage(error, "%s: a tableau has 1 to %d stages, not %zu", name,
                              PINT_MAX_STAGES, stages);
    pint_tableau tableau = {.stages = (int)stages};
    for (size_t i = 0; i <= stages; i++)
        for (size_t j = 0; j < stages; j++)
            tableau.a[i][j] = i < stages ? a[i * stages + j] : b[j];
    const pint_host_state host = pint_host_save(1);
    return pint_host_restore(&host, create(name, &tableau, true, NULL, method, error));
}

pint_status pint_method_find(const char *name, const pint_run *run, pint_method **method,
                             pint_error *error) {
    const pint_data *data = pint_find_data(run, name);
    *method = NULL;
    if (!data)
        return open_method(name, run, method, error);
    if (!data->real)
        return open_file(name, run, method, error);
    if (data->rows != data->columns + 1 || data->imag || data->row_of)
        return pint_bad_data(error, "%s: a tableau is a real array with the rows of A and then b",
                             name);
    return pint_method_from_tableau(name, data->columns, data->real,
                                    data->real + data->columns * data->columns, method, error);
}

static pint_status evaluate(const pint_method *method, const double z[2], double value[2],
                            pint_error *error) {
    if (!method || !z || !value || !isfinite(z[0]) || !isfinite(z[1]))
        return pint_bad_usage(
            error, "pint_method_evaluate needs a method, a finite z and a place for the value");
    if (method->form != PINT_RUNGE_KUTTA)
        return pint_bad_usage(error, "%s has no stability function of one variable", method->name);
    pint_amplification r;
    if (!pint_stability_at(&method->stability, pint_wide_of(z[0], z[1]), &r))
        return pint_bad_data(error, "%s has a pole at z = %s", method->name,
                             pint_complex_text(z[0], z[1]).text);
    value[0] = (double)creall(r.value);
    value[1] = (double)cimagl(r.value);
    return PINT_OK;
}

pint_status pint_method_evaluate(const pint_method *method, const double z[2], double value[2],
                                 pint_error *error) {
    const pint_host_state host = pint_host_save(1);
    return pint_host_restore(&host, evaluate(method, z, value, error));
}

double pint_theta_of(const pint_method *method) {
    const pint_stability *s = &method->stability;
    return method->form != PINT_RUNGE_KUTTA || s->exponential || s->degree != 1 || s->order < 1
               ? NAN
               : 0 - (double)s->denominator[1];
}
