#include "command/inputs.h"

#include "core/names.h"
#include "core/number_text.h"
#include "core/random.h"
#include "read/eigenvalue_file.h"
#include "scan/conjugates.h"
#include "spectrum/steady.h"

#include <inttypes.h>

enum { NOISE_SAMPLES = 64 };

typedef struct reader {
    pint_prediction *p;
    pint_algebra g;
    const pint_spectrum *source;
    int fields;      /* 2 for (u, v) */
    int kept, given; /* the unknowns of one, without and with Dirichlet rows */
    pint_inputs *inputs;
} reader;

static pint_status express(reader *r, pint_array vectors, pint_vectors_of *to) {
    const pint_blocks *blocks = r->p->spectrum->blocks;
    const pint_array reduction = r->source->given.reduction;
    if (reduction.at)
        vectors = pint_array_product(&r->g, reduction, vectors);
    PINT_TRY(r->g.status);
    to->count = vectors.columns;
    const int parts = blocks->is_complex || pint_array_is_real(vectors) ? 1 : 2;
    r->inputs->parts = (int)pint_max(r->inputs->parts, parts);
    for (int part = 0; part < parts; part++) {
        to->part[part] = PINT_NEW(&r->p->arena, double, r->inputs->width * to->count);
        PINT_TRY(to->part[part] ? blocks->express(blocks, &r->g, vectors, to->part[part])
                                : pint_no_memory(r->p->error));
        for (int64_t i = 0; i < (int64_t)vectors.rows * vectors.columns; i++) {
            to->largest = fmax(to->largest, cabs(vectors.at[i]));
            vectors.at[i] *= -I;
        }
    }
    return PINT_OK;
}

static pint_status express_constant(reader *r, double value, pint_vectors_of *to) {
    const pint_array vector = pint_array_zeros(&r->g, r->fields * r->kept, 1);
    for (int i = 0; i < vector.rows; i++)
        vector.at[i] = value;
    *to = (pint_vectors_of){.count = 1};
    return value == 0 ? r->g.status : express(r, vector, to);
}

/* How many fields a vector of this length has, or 0. */
static int fields_in(const reader *r, size_t length, int most) {
    for (int fields = 1; fields <= most; fields++)
        if (length == (size_t)fields * (size_t)r->kept ||
            length == (size_t)fields * (size_t)r->given)
            return fields;
    return 0;
}

/* One field alone is u of an initial value, and the force on v of a forcing. */
static pint_array spread_out(reader *r, const pint_grid *grid, int count, int fields, bool force) {
    const pint_array vectors = pint_array_zeros(&r->g, r->fields * r->kept, count);
    const size_t length = grid->count / (size_t)count;
    const bool *dropped = length == (size_t)fields * (size_t)r->kept ? NULL : r->source->dropped;
    bool lost = false;
    for (int j = 0; j < vectors.columns; j++) {
        double complex *to = pint_entry(vectors, force ? (r->fields - 1) * r->kept : 0, j);
        for (size_t i = 0, at = (size_t)j * length; i < length; i++, at++) {
            const double complex value = pint_complex(grid->re[at], grid->im ? grid->im[at] : 0);
            if (dropped && dropped[i % (size_t)r->given])
                lost |= value != 0;
            else
                *to++ = value;
        }
    }
    if (lost)
        pint_warn(r->p->report,
                  "%s is not zero on the Dirichlet rows, which were removed; give the effect of "
                  "those values as --forcing",
                  grid->name);
    return vectors;
}

/* Columns headed real and imag, as --per-mode writes them. */
static void join_parts(pint_arena *arena, pint_grid *grid) {
    if (grid->columns != 2 || grid->im || grid->headings.count != 2 ||
        !pint_starts_with(grid->headings.items[0], "re") ||
        !pint_starts_with(grid->headings.items[1], "im"))
        return;
    grid->im = PINT_NEW(arena, double, grid->rows);
    for (size_t i = 0; grid->im && i < grid->rows; i++) {
        grid->im[i] = grid->re[2 * i + 1];
        grid->re[i] = grid->re[2 * i];
    }
    grid->columns = 1;
    grid->count = grid->rows;
}

/* One vector, as a row or a column; or `rows` of them. */
static pint_status read_vectors(reader *r, const char *option, const char *path, int64_t rows,
                                bool force, pint_array *vectors) {
    pint_prediction *p = r->p;
    pint_grid grid;
    PINT_TRY(
        pint_read_values(&r->g.arena, path, &r->source->source, &p->run, PINT_NO, &grid, p->error));
    const bool wrapped = fields_in(r, grid.count, 1) && pint_grid_is_wrapped(&grid) &&
                         (grid.ragged_line || grid.rows != (size_t)rows);
    if (!wrapped)
        PINT_TRY(pint_grid_require_even_rows(&grid, p->error));
    for (size_t i = 0; i < grid.warnings.count; i++)
        pint_warn(p->report, "%s", grid.warnings.items[i]);
    join_parts(&r->g.arena, &grid);
    const int most = force ? 1 : r->fields;
    const bool single =
        (wrapped || grid.rows == 1 || grid.columns == 1) && fields_in(r, grid.count, most);
    const bool scalars = grid.count == (size_t)rows && r->given == 1;
    if (!single && !scalars && !(grid.rows == (size_t)rows && fields_in(r, grid.columns, most)))
        return pint_bad_data(
            p->error,
            "%s: %s is %zu by %zu, but the problem has %d unknowns; give one value for each%s%s",
            option, grid.name, grid.rows, grid.columns, r->given,
            most > 1 ? ", or u and then v" : "",
            rows > 1 ? pint_text(&p->arena,
                                 ", or a row of them for each of %" PRId64 " points in time", rows)
                     : "");
    const int count = single || rows < 1 ? 1 : (int)rows;
    *vectors = spread_out(r, &grid, count, fields_in(r, grid.count / (size_t)count, most), force);
    return r->g.arena.failed ? pint_no_memory(p->error) : r->g.status;
}

/* The blocks are of u' = M⁻¹Lu + M⁻¹f. */
static pint_status read_forcing(reader *r, const char *path) {
    pint_prediction *p = r->p;
    const pint_matrix *mass =
        r->source->source.stiffness ? &r->source->structure.mass : &r->source->mass;
    if (pint_holds_steps(r->source))
        return pint_bad_usage(
            p->error, "--forcing needs L and a method, and here the steps are given; leave it out");
    if (mass->order > PINT_MAX_DENSE_ORDER)
        return pint_bad_usage(p->error,
                              "--forcing with --mass takes at most %d rows; use a coarser mesh",
                              PINT_MAX_DENSE_ORDER);
    pint_array vectors = {0};
    PINT_TRY(read_vectors(r, "--forcing", path, p->timing.steps + 1 + pint_is_paired(&p->timing),
                          true, &vectors));
    if (mass->order)
        vectors.at =
            pint_array_solve(&r->g, pint_matrix_dense(&r->g, mass),
                             (pint_array){r->kept, r->fields * vectors.columns, vectors.at})
                .at;
    return express(r, vectors, &r->inputs->forcing);
}

/* Uniform values have a variance of 1/12, which an orthogonal change of unknowns keeps. For any
 * other it is measured, on unit vectors or on random signs. */
static pint_status find_spread(reader *r) {
    const pint_blocks *blocks = r->p->spectrum->blocks;
    pint_inputs *d = r->inputs;
    pint_vectors_of samples = {0};
    const pint_array reduction = r->source->given.reduction;
    if (reduction.rows < reduction.columns)
        return pint_bad_usage(r->p->error, "--guess random fills every mode, and this --step is "
                                           "known only on a few; use another guess, or --whole");
    if (r->fields == 2 || r->source->source.mass) {
        const int n = r->fields * r->kept;
        const pint_array signs = pint_array_zeros(&r->g, n, (int)pint_min(n, NOISE_SAMPLES));
        for (int64_t k = 0; k < (int64_t)signs.rows * signs.columns; k++)
            signs.at[k] = n > NOISE_SAMPLES ? copysign(1, pint_random(0, k)) / sqrt(NOISE_SAMPLES)
                                            : k % n == k / n;
        PINT_TRY(express(r, signs, &samples));
    }
    d->spread = PINT_NEW(&r->p->arena, double, d->width);
    for (int64_t i = 0; d->spread && i < d->width; i++) {
        double variance = samples.count ? 0 : 1.0 / (1 + blocks->is_complex);
        for (int k = 0; k < samples.count; k++)
            variance += pow(samples.part[0][k * d->width + i], 2);
        d->spread[i] = sqrt(variance / 12);
    }
    return d->spread ? PINT_OK : pint_no_memory(r->p->error);
}

static pint_status read_guess(reader *r, const char *text) {
    double value = 0;
    if (text && pint_same_name(text, "initial"))
        return PINT_OK;
    if (text && pint_same_name(text, "random")) {
        value = 0.5;
        PINT_TRY(find_spread(r));
    } else if (text && !pint_same_name(text, "zero") &&
               pint_parse_real("--guess", text, &value, NULL) != PINT_OK) {
        return pint_bad_usage(r->p->error,
                              "--guess: '%.80s' is not zero, initial, random or a number", text);
    }
    return express_constant(r, value, &r->inputs->guess);
}

static pint_status read_offsets(reader *r) {
    const pint_given_levels *given = &r->source->given;
    bool forced = false;
    for (int l = 0; l < given->step_count; l++)
        forced |= pint_array_norm(given->offsets[l]) > 0;
    if (!forced)
        return PINT_OK;
    if (given->transfer_count)
        return pint_bad_usage(r->p->error,
                              "the forcing of a --step cannot be followed through --prolong; leave "
                              "it out of the step, or use `pintbound mgrit`");
    r->inputs->offsets = PINT_NEW(&r->p->arena, pint_vectors_of, given->step_count);
    for (int l = 0; r->inputs->offsets && l < given->step_count; l++)
        PINT_TRY(express(r, pint_array_copy(&r->g, given->offsets[l]), &r->inputs->offsets[l]));
    return r->inputs->offsets ? PINT_OK : pint_no_memory(r->p->error);
}

/* In each field. So is an empty one, which stands for all ones. */
static bool is_constant(const reader *r, pint_array vectors) {
    for (int64_t i = 0; i < (int64_t)vectors.rows * vectors.columns; i++)
        if (vectors.at[i] != vectors.at[i % vectors.rows / r->kept * r->kept])
            return false;
    return true;
}

/* Of a constant u and u'. */
static bool is_at_rest(const reader *r, pint_array vectors) {
    return vectors.at && vectors.rows > r->kept && vectors.at[r->kept] == 0;
}

static pint_status read_all(reader *r, const char *initial, const char *forcing,
                            const char *guess) {
    pint_array vectors = {0};
    if (initial)
        PINT_TRY(read_vectors(r, "--initial", initial, 1 + pint_is_paired(&r->p->timing), false,
                              &vectors));
    r->inputs->steady = !forcing && is_constant(r, vectors) &&
                        pint_steady_unknowns(r->source, is_at_rest(r, vectors)) > 0;
    PINT_TRY(initial ? express(r, vectors, &r->inputs->initial)
                     : express_constant(r, 1, &r->inputs->initial));
    if (forcing)
        PINT_TRY(read_forcing(r, forcing));
    if (r->source->source.step)
        PINT_TRY(read_offsets(r));
    return read_guess(r, guess);
}

pint_status pint_read_inputs(pint_prediction *p, const char *initial, const char *forcing,
                             const char *guess, pint_inputs *inputs) {
    const pint_blocks *blocks = p->spectrum->blocks;
    const pint_spectrum *s = blocks->source;
    int64_t unknowns = s->matrix.order ? s->matrix.order : s->count;
    if (s->given.reduction.at)
        unknowns = s->given.reduction.columns;
    if (s->constraints || s->relaxed)
        return pint_bad_usage(p->error,
                              "%s has constraints, and grid values cannot be followed through "
                              "them; give the matrices on their null space",
                              s->mass.name);
    if (s->source.stiffness && !s->structure.modes.at)
        return pint_bad_usage(
            p->error,
            "--stiffness: grid values can be followed for at most %d rows; use a coarser mesh",
            PINT_MAX_DENSE_ORDER);
    if (unknowns > PINT_MAX_SPARSE_ORDER)
        return pint_bad_usage(p->error, "a forecast takes at most %d unknowns; use a coarser mesh",
                              PINT_MAX_SPARSE_ORDER);
    *inputs = (pint_inputs){.width = blocks->count * blocks->order[0], .parts = 1};
    unknowns >>= blocks->second_order;
    reader r = {p,
                {.error = p->error},
                s,
                1 + blocks->second_order,
                (int)unknowns,
                (int)(unknowns + s->boundary_rows),
                inputs};
    pint_put_text(&p->report->input, "initial", initial);
    pint_put_text(&p->report->input, "forcing", forcing);
    return pint_leave(&r.g.arena, read_all(&r, initial, forcing, guess));
}

pint_status pint_fold_inputs(pint_prediction *p, pint_inputs *inputs, bool *folded) {
    const pint_blocks *blocks = p->spectrum->blocks;
    const int order = blocks->order[0];
    *folded = false;
    if (!blocks->by_mode || order != 1 + blocks->is_complex || inputs->initial.count != 1 ||
        inputs->forcing.count || inputs->offsets || inputs->spread || inputs->guess.part[0] ||
        blocks->count > PINT_MOST_DEDUPLICATED)
        return PINT_OK;
    pint_distinct distinct = {.stand_in = PINT_NEW(&p->arena, int32_t, blocks->count)};
    PINT_TRY(distinct.stand_in ? pint_merge_blocks(&p->arena, p->spectrum, 1, &distinct, p->error)
                               : pint_no_memory(p->error));
    *folded = distinct.mode;
    for (int part = 0; *folded && part < 2 && inputs->initial.part[part]; part++)
        for (int64_t i = 0; i < inputs->width; i++) {
            double *values = inputs->initial.part[part];
            const int64_t first = (int64_t)distinct.stand_in[i / order] * order;
            if (i > first) {
                values[first] = hypot(values[first], values[i]);
                values[i] = 0;
            }
        }
    return PINT_OK;
}
