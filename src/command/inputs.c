#include "command/inputs.h"

#include "core/random.h"
#include "projection/reduction.h"
#include "scan/conjugates.h"
#include "spectrum/sparse_lu.h"

enum { NOISE_SAMPLES = 64 };

typedef struct reader {
    pint_prediction *p;
    pint_algebra g;
    const pint_spectrum *source;
    const pint_reduction *reduction; /* that the data still needs; or NULL */
    pint_run_data data;
    pint_inputs *inputs;
} reader;

static pint_status express(reader *r, pint_array vectors, pint_vectors_of *to) {
    const pint_blocks *blocks = r->p->spectrum->blocks;
    if (r->reduction)
        vectors = pint_reduce(&r->g, r->reduction, vectors);
    PINT_TRY(r->g.status);
    to->count = vectors.columns;
    const int parts = blocks->is_complex || pint_array_is_real(vectors) ? 1 : 2;
    r->inputs->parts = (int)pint_max(r->inputs->parts, parts);
    for (int part = 0; vectors.at && part < parts; part++) {
        if (part)
            vectors = pint_array_sum(&r->g, vectors, -1 - I, vectors);
        PINT_TRY(r->g.status);
        to->part[part] = PINT_NEW(&r->p->arena, double, r->inputs->width * to->count);
        PINT_TRY(to->part[part] ? blocks->express(blocks, &r->g, vectors, to->part[part])
                                : pint_no_memory(r->p->error));
    }
    return PINT_OK;
}

/* The blocks are of u' = M⁻¹Lu + M⁻¹f. */
static pint_status divide_forcing(reader *r) {
    const pint_matrix *mass = &r->source->pencil.mass;
    const pint_array f = r->data.forcing;
    pint_lu *lu = NULL;
    if (f.at && mass->order)
        PINT_TRY(pint_lu_open(&r->g.arena, mass, 2, mass->name, &lu, r->p->error));
    for (int j = 0; lu && j < f.columns; j++)
        PINT_TRY(pint_lu_solve(lu, (double *)pint_entry(f, f.rows - mass->order, j), r->p->error));
    return PINT_OK;
}

/* Uniform values have a variance of 1/12, which an orthogonal change of unknowns keeps. For any
 * other it is measured, on unit vectors or on random signs. */
static pint_status find_spread(reader *r) {
    const pint_blocks *blocks = r->p->spectrum->blocks;
    pint_inputs *d = r->inputs;
    pint_vectors_of samples = {0};
    if (r->data.fields == 2 || r->source->source.mass) {
        const int n = r->data.initial.rows;
        const pint_array signs = pint_array_zeros(&r->g, n, (int)pint_min(n, NOISE_SAMPLES));
        for (int64_t k = 0; signs.at && k < (int64_t)signs.rows * signs.columns; k++)
            signs.at[k] = n > NOISE_SAMPLES ? copysign(1, pint_random(0, k)) / sqrt(NOISE_SAMPLES)
                                            : k % n == k / n;
        PINT_TRY(express(r, signs, &samples));
    }
    d->spread = PINT_NEW(&r->p->arena, double, d->width);
    for (int64_t i = 0; d->spread && i < d->width; i++) {
        double variance = samples.count ? 0 : 1.0 / (1 + blocks->is_complex);
        for (int k = 0; samples.part[0] && k < samples.count; k++)
            variance += pow(samples.part[0][k * d->width + i], 2);
        d->spread[i] = sqrt(variance / 12);
    }
    return d->spread ? PINT_OK : pint_no_memory(r->p->error);
}

static pint_status express_guess(reader *r) {
    pint_inputs *d = r->inputs;
    d->random = r->data.guesses_randomly;
    if (d->random && r->reduction && r->reduction->basis)
        pint_add_probes(&r->g, &r->data);
    if (d->random)
        PINT_TRY(r->data.probes.at ? express(r, r->data.probes, &d->probes) : find_spread(r));
    PINT_TRY(express(r, r->data.guess, &d->guess));
    d->guess.count = !r->data.guesses_initial;
    return PINT_OK;
}

static pint_status express_offsets(reader *r) {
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
        PINT_TRY(express(r, given->offsets[l], &r->inputs->offsets[l]));
    return r->inputs->offsets ? PINT_OK : pint_no_memory(r->p->error);
}

static pint_status read_all(reader *r, pint_run_request run) {
    const pint_projected *projected = &r->source->projected;
    pint_inputs *d = r->inputs;
    if (projected->data) {
        r->data = *projected->data;
    } else {
        r->reduction = projected->reduction;
        PINT_TRY(pint_read_run_data(&r->g, r->source, &r->p->run, run, &r->data));
        PINT_TRY(divide_forcing(r));
    }
    for (size_t i = 0; i < r->data.warnings.count; i++)
        pint_warn(r->p->report, "%s", r->data.warnings.items[i]);
    d->steady = r->data.steady;
    PINT_TRY(express(r, r->data.initial, &d->initial));
    PINT_TRY(express(r, r->data.forcing, &d->forcing));
    d->initial.largest = r->data.largest[0];
    d->forcing.largest = r->data.largest[1];
    if (r->source->source.step)
        PINT_TRY(express_offsets(r));
    return express_guess(r);
}

pint_status pint_read_inputs(pint_prediction *p, pint_run_request run, pint_inputs *inputs) {
    const pint_blocks *blocks = p->spectrum->blocks;
    const pint_spectrum *s = blocks->source;
    if (s->constraints || s->relaxed || (s->source.stiffness && !s->structure.modes.at))
        return pint_bad_usage(p->error,
                              "grid values of %s can be followed only on a projection; leave out "
                              "--whole",
                              s->pencil.matrix.name);
    *inputs = (pint_inputs){.width = blocks->count * blocks->order[0], .parts = 1};
    reader r = {p, {.error = p->error}, s, .inputs = inputs};
    run.steps = p->timing.steps;
    run.paired = pint_is_paired(&p->timing);
    pint_put_text(&p->report->input, "initial", run.initial);
    pint_put_text(&p->report->input, "forcing", run.forcing);
    return pint_leave(&r.g.arena, read_all(&r, run));
}

pint_status pint_fold_inputs(pint_prediction *p, pint_inputs *inputs, bool *folded) {
    const pint_blocks *blocks = p->spectrum->blocks;
    const int order = blocks->order[0];
    *folded = false;
    if (!blocks->by_mode || order != 1 + blocks->is_complex || inputs->initial.count != 1 ||
        inputs->forcing.count || inputs->offsets || inputs->random || inputs->guess.part[0] ||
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
