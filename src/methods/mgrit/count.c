#include "methods/mgrit/count.h"

#include "methods/mgrit/bounds.h"
#include "sweep/outline.h"

/* A solver whose error grows so much has lost its digits, so later powers are not worth finding. */
static const double HOPELESS_GROWTH = 1e10;

static int first_below(const pint_powers *p, double tol) {
    int k = 1;
    while (k <= PINT_MOST_POWERS && p->norm[k] > tol)
        k++;
    return k;
}

typedef struct counter {
    pint_arena arena;
    pint_powers *powers;
    pint_powers listed; /* on the samples of a region; else the same */
    pint_spectrum samples;
    double tol;
    int low, high;  /* the norm is above tol at the first, and shown not to be at the second */
    bool estimated; /* that was shown by Lanczos's method */
} counter;

/* A peak between the samples of a region is at most a few per cent higher for each power. Only
 * where that matters is it looked for. */
static pint_status meets_tolerance(counter *c, int k, bool *meets, pint_error *error) {
    pint_power_source source = PINT_BY_RICCATI;
    const bool sampled = c->powers->sweep.spectrum->kind == PINT_REGION;
    PINT_TRY(pint_powers_decide(&c->listed, k, c->tol / pow(1.06, sampled ? k : 0), meets, &source,
                                error));
    bool near = false;
    if (sampled && !*meets)
        PINT_TRY(pint_powers_decide(&c->listed, k, c->tol, &near, &source, error));
    if (near) {
        PINT_TRY(pint_powers_find(c->powers, k, error));
        *meets = c->powers->norm[k] <= c->tol;
    }
    if (*meets)
        c->estimated = source == PINT_BY_LANCZOS;
    return PINT_OK;
}

/* After the first iteration the norms mostly fall at one rate. NaN if they do not yet. */
static pint_status guess_count(counter *c, double *guess, pint_error *error) {
    const double first = c->powers->norm[1];
    double second = INFINITY;
    *guess = c->high - 1;
    if (c->high - c->low <= 3)
        return PINT_OK;
    PINT_TRY(pint_powers_roughly(&c->listed, 2, 32, &second, error));
    if (isfinite(second) || first >= 1)
        *guess = second < first ? ceil(1 + log(c->tol / first) / log(second / first) - 0.1) : NAN;
    return PINT_OK;
}

/* The largest power up to k that can be tested. */
static pint_status within_reach(counter *c, int *k, pint_error *error) {
    bool can = false;
    for (; *k > c->low; *k = c->low + (*k - c->low) * 2 / 3) {
        PINT_TRY(pint_powers_can_decide(&c->listed, *k, &can, error));
        if (can)
            break;
    }
    return PINT_OK;
}

/* From the guess outward in growing strides, and by halves once the count is enclosed. */
static pint_status close_in(counter *c, double guess, bool *hopeless, pint_error *error) {
    enum { MOST_TRIALS = 24 };
    bool failed = false;
    bool met = false;
    for (int trial = 0, stride = 1; trial < MOST_TRIALS && c->high - c->low > 1;
         trial++, stride *= trial < 12 ? 2 : 1) {
        const bool climbing = !met && !(guess <= 8 * c->low + 24);
        int k = (int)fmax(c->low + 1, fmin(c->high - 1, climbing ? 4 * c->low + 4 : guess));
        PINT_TRY(within_reach(c, &k, error));
        if (k == c->low)
            break;
        bool meets = false;
        PINT_TRY(meets_tolerance(c, k, &meets, error));
        *(meets ? &c->high : &c->low) = k;
        met |= meets;
        failed |= !meets;
        if (!meets && isnan(guess)) {
            pint_power_source source = PINT_BY_RICCATI;
            meets = c->powers->norm[k] < HOPELESS_GROWTH;
            if (!meets)
                PINT_TRY(
                    pint_powers_decide(&c->listed, k, HOPELESS_GROWTH, &meets, &source, error));
            *hopeless = !meets;
            if (*hopeless)
                break;
        } else if (climbing && !meets) {
            stride = 1;
        } else {
            guess = meets ? k - stride : k + stride;
        }
        if (met && (failed || climbing))
            guess = (c->low + c->high + 1) >> 1;
    }
    return PINT_OK;
}

/* A count by products seldom needs more than a few digits of the power, and each costs tests. On a
 * grid, the search for the peak of a region stops a step or two below it. */
static pint_status find_for_products(const counter *c, int k, pint_error *error) {
    pint_powers *p = c->powers;
    const bool searched = p->sweep.spectrum->kind == PINT_REGION;
    const double per_octave = searched ? 1024 : 128;
    pint_powers least = *p;
    least.sources = 0;
    PINT_TRY(pint_powers_find_on_grid(&least, k, per_octave, error));
    p->sources |= least.sources;
    const bool rounded = least.sources == 1U << PINT_BY_RICCATI;
    pint_powers_note(p, k, least.norm[k] * exp2(rounded && searched ? 4 / per_octave : 0));
    pint_powers_note(&least, k, least.norm[k] * exp2(-1.1 / per_octave));
    return rounded && first_below(&least, c->tol) < pint_min(c->high, first_below(p, c->tol))
               ? pint_powers_find(p, k, error)
               : PINT_OK;
}

/* Beyond the powers that can be tested, the highest that can be found gives a bound by products. */
static pint_status bound_by_products(counter *c, pint_error *error) {
    pint_powers *p = c->powers;
    for (int k = c->low; k > 1; k = k * 2 / 3) {
        const unsigned before = p->sources;
        bool falls = false;
        pint_power_source source = PINT_BY_RICCATI;
        PINT_TRY(pint_powers_decide(&c->listed, k, 1, &falls, &source, error));
        if (!falls)
            break;
        PINT_TRY(find_for_products(c, k, error));
        const bool found = (p->sources & ~before) >> PINT_BY_PRODUCTS == 0;
        p->sources = found ? p->sources : before;
        if (found)
            break;
    }
    c->high = (int)pint_min(c->high, first_below(p, c->tol));
    /* The bounds that need no circuit fall with the power, so halving finds the first. */
    c->listed.budget = 0;
    for (int low = c->low; c->high - low > 1 && !p->sweep.spectrum->blocks;) {
        const int k = (low + c->high) / 2;
        bool meets = false;
        pint_power_source source = PINT_BY_PRODUCTS;
        PINT_TRY(pint_powers_decide(
            &c->listed, k, p->sweep.spectrum->kind == PINT_REGION ? c->tol / pow(1.06, k) : c->tol,
            &meets, &source, error));
        *(meets ? &c->high : &low) = k;
    }
    return PINT_OK;
}

static pint_status list_samples(counter *c, pint_error *error) {
    c->listed = *c->powers;
    if (c->listed.sweep.spectrum->kind == PINT_REGION) {
        PINT_TRY(pint_list_outline(&c->arena, &c->listed.sweep, &c->samples, error));
        c->listed.sweep.spectrum = &c->samples;
    }
    return PINT_OK;
}

pint_status pint_powers_meet(pint_powers *powers, int k, double tol, bool *meets,
                             pint_error *error) {
    counter c = {.powers = powers, .tol = tol};
    pint_status status = list_samples(&c, error);
    if (status == PINT_OK)
        status = meets_tolerance(&c, k, meets, error);
    powers->sources |= (unsigned)c.estimated << PINT_BY_LANCZOS;
    return pint_leave(&c.arena, status);
}

/* A proof costs the cube of the power, so the count is found without, and only it is proven. */
static pint_status search_and_prove(counter *c, double guess, bool *hopeless, pint_error *error) {
    const int known = c->high;
    c->listed.hasty = true;
    PINT_TRY(close_in(c, guess, hopeless, error));
    c->listed.hasty = false;
    bool provable = false;
    bool meets = true;
    if (c->estimated)
        PINT_TRY(pint_powers_can_prove(&c->listed, c->high, &provable, error));
    if (provable)
        PINT_TRY(meets_tolerance(c, c->high, &meets, error));
    if (meets)
        return PINT_OK;
    c->low = c->high;
    c->high = known;
    c->estimated = false;
    return close_in(c, c->low + 1, hopeless, error);
}

static pint_status find_count(counter *c, pint_error *error) {
    PINT_TRY(list_samples(c, error));
    double guess = 0;
    bool hopeless = false;
    PINT_TRY(guess_count(c, &guess, error));
    PINT_TRY(search_and_prove(c, guess, &hopeless, error));
    c->powers->sources |= (unsigned)c->estimated << PINT_BY_LANCZOS;
    return c->high - c->low > 1 && !hopeless ? bound_by_products(c, error) : PINT_OK;
}

pint_status pint_powers_count(pint_powers *p, double tol, double *count, pint_error *error) {
    const double termination = pint_finite_termination(p->hierarchy);
    counter c = {
        .powers = p, .tol = tol, .low = 1, .high = (int)fmin(first_below(p, tol), termination)};
    if (c.high - c.low > 1 && p->norm[1] < HOPELESS_GROWTH)
        PINT_TRY(pint_leave(&c.arena, find_count(&c, error)));
    *count = c.high <= PINT_MOST_POWERS ? c.high
                                        : fmin(pint_iterations_to(tol, p->norm[1]), termination);
    return PINT_OK;
}

static double mean_square(const pint_powers *p, const double *factors, int k, double unit) {
    const int64_t modes = p->sweep.spectrum->count;
    double sum = 0;
    for (int64_t i = 0; i < modes; i++)
        sum += pow(fmin(p->norm[k], pow(factors[i], k)) / unit, 2);
    return sum / (double)modes;
}

static pint_status count_typical(pint_powers *p, pint_arena *arena, double tol, double *count,
                                 pint_error *error) {
    pint_bounds bounds;
    PINT_TRY(pint_bounds_prepare(arena, p->hierarchy,
                                 (pint_bounds_request){.wanted = PINT_BOUND_BIT(PINT_EXACT),
                                                       .blocks = p->sweep.spectrum->blocks,
                                                       .paired = p->sweep.ladder->paired},
                                 &bounds, error));
    double *factors = PINT_NEW(arena, double, p->sweep.spectrum->count);
    if (!factors)
        return pint_no_memory(error);
    pint_sweep sweep = p->sweep;
    sweep.analysis = &bounds.analysis;
    PINT_TRY(pint_sweep_values(&sweep, factors, NULL, error));
    while (*count > 1 && *count <= PINT_MOST_POWERS &&
           mean_square(p, factors, (int)*count - 1, tol) <= 1)
        --*count;
    return PINT_OK;
}

pint_status pint_powers_count_typical(pint_powers *p, double tol, double worst, double *count,
                                      pint_error *error) {
    pint_arena scratch = {0};
    *count = worst;
    return pint_leave(&scratch, count_typical(p, &scratch, tol, count, error));
}
