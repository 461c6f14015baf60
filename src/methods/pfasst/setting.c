#include "methods/pfasst/setting.h"

#include "command/values.h"
#include "core/names.h"
#include "core/number_text.h"
#include "read/memory.h"
#include "read/reader.h"

#include <string.h>
#include <unistd.h>

const char *const pint_sdc_variant_names[] = {"pfasst", "jacobi", "gauss-seidel"};
const char *const pint_quadrature_names[] = {"radau", "lobatto", "gauss"};
const char *const pint_sweeper_names[] = {"ie",          "lu",  "min-sr-s", "min-sr-ns",
                                          "min-sr-flex", "pic", "trap",     "ee"};

enum { MOST_SWEEPS = 32, HIGHEST_ORDER = 16 };

typedef struct parser {
    const pint_pfasst_options *o;
    const pint_run *run;
    pint_report *report;
    pint_sdc_setting *s;
    pint_error *error;
} parser;

pint_status pint_sdc_choose(const char *option, const char *word, const char *const *names,
                            size_t count, int *index, pint_error *error) {
    static const char *const spellings[][2] = {{"radau-right", "radau"},
                                               {"be", "ie"},
                                               {"fe", "ee"},
                                               {"picard", "pic"},
                                               {"cn", "trap"},
                                               {"min_gt", "min-sr-ns"},
                                               {"min_sr_s", "min-sr-s"},
                                               {"min_sr_ns", "min-sr-ns"},
                                               {"min_sr_flex", "min-sr-flex"},
                                               {"fine_only", "fine-only"},
                                               {"pfasst_burnin", "burnin"},
                                               {"full_abs", "full-abs"},
                                               {"last_abs", "last-abs"},
                                               {"full_rel", "full-rel"},
                                               {"last_rel", "last-rel"}};
    word = word ? word : names[0];
    for (size_t i = 0; i < PINT_COUNT(spellings); i++)
        if (pint_same_name(word, spellings[i][0]))
            word = spellings[i][1];
    return pint_choose(option, word, names, count, index, error);
}

static pint_status parse_nodes(const parser *r) {
    const pint_pfasst_options *o = r->o;
    pint_sdc_setting *s = r->s;
    int variant = 0;
    pint_strings list;
    PINT_TRY(
        pint_sdc_choose("--variant", o->variant, pint_sdc_variant_names, 3, &variant, r->error));
    const char *fallback = variant == PINT_PFASST ? "3,2" : "3";
    PINT_TRY(pint_parse_list(&r->report->arena, "--nodes", o->nodes, fallback, &list, r->error));
    s->variant = !o->variant && list.count == 1 ? PINT_JACOBI : (pint_sdc_variant)variant;
    if ((list.count > 1) != (s->variant == PINT_PFASST))
        return pint_bad_usage(r->error, "--nodes takes %s for --variant %s",
                              list.count == 1 ? "FINE,COARSE, such as 3,2," : "one number",
                              pint_sdc_variant_names[s->variant]);
    if (list.count > PINT_SDC_LEVELS)
        return pint_bad_usage(r->error, "--nodes may list at most %d levels", PINT_SDC_LEVELS);
    s->levels = (int)list.count;
    for (int l = 0; l < s->levels; l++) {
        int64_t count = 0;
        PINT_TRY(pint_parse_count("--nodes", list.items[l], 1 + (s->quadrature == PINT_LOBATTO),
                                  PINT_MAX_STAGES - (s->quadrature == PINT_GAUSS_NODES), &count,
                                  r->error));
        s->level[l].nodes = (int)count;
        if (l && count > s->level[l - 1].nodes)
            return pint_bad_usage(r->error,
                                  "--nodes: the coarse level has more than the fine; give "
                                  "FINE,COARSE with COARSE from 1 to %d",
                                  s->level[l - 1].nodes);
    }
    pint_put_text(&r->report->input, "nodes", o->nodes ? o->nodes : fallback);
    return PINT_OK;
}

static pint_status parse_by_level(const parser *r, const char *option, const char *text,
                                  const char *fallback, pint_strings *list) {
    PINT_TRY(pint_parse_list(&r->report->arena, option, text, fallback, list, r->error));
    if (list->count > (size_t)r->s->levels)
        return pint_bad_usage(r->error, "%s lists %zu levels, but --nodes %d; give one for each",
                              option, list->count, r->s->levels);
    return PINT_OK;
}

/* pySDC keeps it behind a row and a column for the start of the step. */
static pint_status read_sweeper(const parser *r, const char *path, pint_sdc_level *level) {
    pint_arena *arena = &r->report->arena;
    const size_t n = (size_t)level->nodes;
    pint_grid grid;
    PINT_TRY(pint_read_grid(
        arena, path, (pint_reading){r->run, .matrix = true, .triplets = PINT_NO}, &grid, r->error));
    if (grid.row_of)
        PINT_TRY(pint_grid_fill(arena, &grid, r->error));
    PINT_TRY(pint_grid_require_even_rows(&grid, r->error));
    PINT_TRY(pint_grid_require_finite(&grid, r->error));
    for (size_t i = 0; i < grid.warnings.count; i++)
        pint_warn(r->report, "%s", grid.warnings.items[i]);
    bool padded = grid.rows == n + 1 && grid.columns == n + 1;
    for (size_t j = 0; padded && j <= n; j++)
        padded = grid.re[j] == 0 && grid.re[j * (n + 1)] == 0;
    if (padded)
        pint_grid_trim(&grid, 1, 1);
    bool real = true; /* NumPy's roots, and so the nodes, may be of complex type */
    for (size_t k = 0; grid.im && k < grid.rows * grid.columns; k++)
        real &= grid.im[k] == 0;
    if (grid.rows != n || grid.columns != n || !real)
        return pint_bad_data(r->error,
                             "--sweeper: %s is %zu by %zu; give a real matrix with a row and a "
                             "column for each of the %zu nodes",
                             grid.name, grid.rows, grid.columns, n);
    for (size_t k = 0; k < n * n; k++)
        if (k % n > k / n && grid.re[k] != 0)
            return pint_bad_data(r->error,
                                 "--sweeper: row %zu of %s has an entry above the diagonal, and a "
                                 "sweep needs a lower triangular matrix; transpose or mend it",
                                 k / n + 1, grid.name);
    level->sweeper = PINT_SWEEPERS;
    level->matrix = grid.re;
    return PINT_OK;
}

static pint_status parse_sweepers(const parser *r) {
    static const char *const explicit_names[] = {"ee", "pic"};
    pint_strings lists[2];
    const char *texts[] = {"", ""};
    PINT_TRY(parse_by_level(r, "--sweeper", r->o->sweeper, "ie", &lists[0]));
    PINT_TRY(parse_by_level(r, "--explicit-sweeper", r->o->explicit_sweeper, "ee", &lists[1]));
    for (int l = 0; l < r->s->levels; l++) {
        pint_sdc_level *level = &r->s->level[l];
        const char *names[] = {pint_list_at(&lists[0], l), pint_list_at(&lists[1], l)};
        int index = 0;
        const pint_status named = pint_sdc_choose("--sweeper", names[0], pint_sweeper_names,
                                                  PINT_SWEEPERS, &index, r->error);
        level->sweeper = (pint_sweeper)index;
        if (named == PINT_OK)
            names[0] = pint_sweeper_names[index];
        else if (pint_find_data(r->run, names[0]) || strpbrk(names[0], "./") ||
                 access(names[0], F_OK) == 0)
            PINT_TRY(read_sweeper(r, names[0], level));
        else
            return named;
        PINT_TRY(
            pint_sdc_choose("--explicit-sweeper", names[1], explicit_names, 2, &index, r->error));
        level->explicit_sweeper = index ? PINT_PICARD : PINT_EE;
        names[1] = explicit_names[index];
        for (int k = 0; k < 2; k++)
            if ((size_t)l < lists[k].count)
                texts[k] = pint_text(&r->report->arena, "%s%s%s", texts[k], l ? "," : "", names[k]);
    }
    pint_put_text(&r->report->input, "sweeper", texts[0]);
    if (r->s->imex)
        pint_put_text(&r->report->input, "explicit_sweeper", texts[1]);
    return PINT_OK;
}

static pint_status parse_sweeps(const parser *r) {
    const pint_pfasst_options *o = r->o;
    pint_sdc_setting *s = r->s;
    pint_strings list;
    if (o->sweeps && o->sweeps_by_level)
        return pint_bad_usage(r->error, "give `sweeps` or `sweeps_by_level`, and not both");
    PINT_TRY(parse_by_level(r, "--sweeps", o->sweeps_by_level,
                            pint_text(&r->report->arena, "%.0f", o->sweeps ? (double)o->sweeps : 1),
                            &list));
    for (int l = 0; l < s->levels; l++) {
        int64_t count = 1;
        if ((size_t)l < list.count)
            PINT_TRY(pint_parse_count("--sweeps", list.items[l], 1, MOST_SWEEPS, &count, r->error));
        s->level[l].sweeps = (int)count;
    }
    if (s->levels > 1 && s->level[s->levels - 1].sweeps > 1)
        return pint_bad_usage(r->error, "--sweeps: pySDC cannot do multiple sweeps on the coarsest "
                                        "level; end the list with 1");
    if (list.count > 1)
        pint_put_text(&r->report->input, "sweeps", o->sweeps_by_level);
    else
        pint_put_count(&r->report->input, "sweeps", s->level[0].sweeps);
    return PINT_OK;
}

static pint_status parse_order(const parser *r, const char *option, const char *key,
                               const char *text, int least, int *order) {
    int64_t value = 2;
    if (text && !(r->o->coarsen_space && strchr(r->o->coarsen_space, '2')))
        return pint_bad_usage(r->error, "%s goes only with --coarsen-space 2; leave it out",
                              option);
    if (text)
        PINT_TRY(pint_parse_count(option, text, least, HIGHEST_ORDER, &value, r->error));
    if (value % 2)
        return pint_bad_usage(r->error, "%s: pySDC needs an even order", option);
    if (text)
        pint_put_count(&r->report->input, key, (double)value);
    *order = (int)value;
    return PINT_OK;
}

static pint_status check_levels(const parser *r) {
    const pint_pfasst_options *o = r->o;
    const pint_sdc_setting *s = r->s;
    if (s->levels == 1 && (o->coarse_solve || o->coarsen_space))
        return pint_bad_usage(r->error, "--variant %s has one level; leave out %s",
                              pint_sdc_variant_names[s->variant],
                              o->coarse_solve ? "--coarse-solve" : "--coarsen-space");
    if (s->quadrature == PINT_GAUSS_NODES && s->levels > 1 && (s->block_steps > 1 || s->exact))
        return pint_bad_usage(r->error,
                              "--quadrature gauss has no node at the end of a step, which PFASST "
                              "needs; use radau, one level, or --block-steps 1");
    return PINT_OK;
}

pint_status pint_sdc_parse(const pint_pfasst_options *o, const pint_spectrum *problem,
                           const pint_run *run, pint_report *report, pint_sdc_setting *s,
                           pint_error *error) {
    static const char *const solves[] = {"sweep", "exact"};
    const parser r = {o, run, report, s, error};
    int quadrature = 0;
    int solve = 0;
    PINT_TRY(pint_sdc_choose("--quadrature", o->quadrature, pint_quadrature_names, 3, &quadrature,
                             error));
    PINT_TRY(pint_sdc_choose("--coarse-solve", o->coarse_solve, solves, 2, &solve, error));
    if (o->block_steps < 0)
        return pint_bad_usage(error, "--block-steps must be at least 1");
    *s = (pint_sdc_setting){
        .quadrature = (pint_quadrature)quadrature,
        .imex = o->explicit_sweeper || (problem && problem->source.explicit_part),
        .exact = solve,
        .block_steps = o->block_steps ? pint_min(o->block_steps, o->steps) : o->steps};
    PINT_TRY(parse_nodes(&r));
    PINT_TRY(check_levels(&r));
    pint_put_text(&report->input, "quadrature", pint_quadrature_names[quadrature]);
    pint_put_text(&report->input, "variant", pint_sdc_variant_names[s->variant]);
    PINT_TRY(parse_sweepers(&r));
    PINT_TRY(parse_sweeps(&r));
    pint_put_text(&report->input, "coarse_solve", s->levels > 1 ? solves[solve] : NULL);
    if (o->block_steps)
        pint_put_count(&report->input, "block_steps", (double)s->block_steps);
    PINT_TRY(parse_order(&r, "--interpolation-order", "interpolation_order", o->interpolation_order,
                         2, &s->orders.interpolation));
    PINT_TRY(parse_order(&r, "--restriction-order", "restriction_order", o->restriction_order, 0,
                         &s->orders.restriction));
    if (s->variant == PINT_GAUSS_SEIDEL && s->block_steps == 1)
        s->variant = PINT_JACOBI;
    if (s->variant == PINT_GAUSS_SEIDEL && s->level[0].sweeps > 1)
        pint_warn(report, "pySDC makes one Gauss-Seidel sweep in an iteration, so --sweeps has no "
                          "effect until only one step is left");
    return PINT_OK;
}

pint_status pint_sdc_problem_of(pint_arena *arena, const pint_sdc_setting *s,
                                const pint_spectrum **problem, pint_error *error) {
    if (pint_is_linear_transfer(s->orders) || !(*problem)->source.model)
        return PINT_OK;
    pint_spectrum *own = PINT_NEW(arena, pint_spectrum, 1);
    if (!own)
        return pint_no_memory(error);
    *own = **problem;
    *problem = own;
    own->model.orders = s->orders;
    if (own->model.boundary == PINT_PERIODIC || own->matrix.order)
        return PINT_OK;
    if (own->model.equation == PINT_WAVE)
        return pint_bad_usage(error, "between walls, the wave model has transfers of order 2 only; "
                                     "give its first-order system with --prolong and --restrict");
    return pint_model_matrix(arena, &own->model, &own->matrix, error);
}
