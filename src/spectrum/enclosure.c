#include "spectrum/enclosure.h"

#include "core/number_text.h"
#include "spectrum/extreme.h"

static const double END_ACCURACY = 1e-9;
static const double SIDE_ACCURACY = 1e-6;

/* A side within rounding of the origin goes through it: a conserved quantity is not unstable. */
static pint_side side_of(pint_spectrum *s, const pint_extreme *found) {
    const bool rounded = fabs(found->bound) <= 2 * found->rounding && !s->treatment.unrounded;
    if (rounded)
        s->doubt.growth = fmax(s->doubt.growth, found->bound);
    return (pint_side){found->direction, rounded ? 0 : found->bound};
}

static pint_status find_extremes(const pint_spectrum *s, pint_extreme *sought, int count,
                                 const pint_run *run, pint_error *error) {
    pint_arena scratch = {0};
    pint_matrix matrix = s->matrix;
    pint_matrix mass = s->mass;
    const pint_status status = pint_balance_pencil(&scratch, &matrix, &mass, error);
    return pint_leave(&scratch, status == PINT_OK
                                    ? pint_extreme_values(&matrix, &mass, sought, count, run, error)
                                    : status);
}

static pint_status find_segment(pint_spectrum *s, const pint_run *run, double complex axis,
                                pint_error *error) {
    pint_extreme found[2] = {{axis, END_ACCURACY, 0, 0}, {-axis, END_ACCURACY, 0, 0}};
    PINT_TRY(find_extremes(s, found, 2, run, error));
    const pint_side ends[2] = {side_of(s, &found[0]), side_of(s, &found[1])};
    const double complex from = -axis * ends[1].offset;
    const double complex to = axis * ends[0].offset;
    pint_region_set_segment(&s->region, from, to);
    pint_spectrum_note(s, "The matrix is %sHermitian, and its eigenvalues lie between %s and %s.",
                       cimag(axis) != 0 ? "skew-" : "",
                       pint_complex_text(creal(from) + 0, cimag(from)).text,
                       pint_complex_text(creal(to) + 0, cimag(to)).text);
    return PINT_OK;
}

static double complex corner_of(const pint_side *a, const pint_side *b) {
    const double complex turn = conj(a->normal) * b->normal;
    return a->normal * pint_complex(a->offset, (b->offset - a->offset * creal(turn)) / cimag(turn));
}

static pint_status find_polygon(pint_spectrum *s, const pint_run *run, pint_error *error) {
    enum { SIDES = PINT_MAX_SIDES, QUARTER = SIDES / 4 };
    pint_region *region = &s->region;
    const bool mirrored = !s->matrix.im && !s->mass.im;
    pint_extreme found[SIDES];
    for (int k = 0; k < SIDES; k++)
        found[k] = (pint_extreme){(double complex)pint_power(I, k / QUARTER) *
                                      cexp(2 * PINT_PI * I * (k % QUARTER) / SIDES),
                                  .relative = k ? SIDE_ACCURACY : END_ACCURACY};
    PINT_TRY(find_extremes(s, found, mirrored ? SIDES / 2 + 1 : SIDES, run, error));
    for (int k = 0; k < SIDES; k++)
        region->sides[k] =
            (pint_side){found[k].direction,
                        side_of(s, &found[mirrored && 2 * k > SIDES ? SIDES - k : k]).offset};
    region->side_count = SIDES;
    region->edge_count = mirrored ? SIDES / 2 + 1 : SIDES;
    for (int k = 0; k < region->edge_count; k++) {
        const pint_side *side = &region->sides[k];
        const double complex along = I * side->normal;
        const double from =
            creal(conj(along) * corner_of(side, &region->sides[(k + SIDES - 1) % SIDES]));
        const double to = creal(conj(along) * corner_of(side, &region->sides[(k + 1) % SIDES]));
        /* Starting at the end nearer 0 keeps the small values of z accurate. */
        const double near = fabs(from) < fabs(to) ? from : to;
        const double far = fabs(from) < fabs(to) ? to : from;
        region->edges[k] = (pint_edge){side->offset * side->normal + near * along,
                                       far < near ? -along : along, fabs(far - near)};
    }
    s->range_factor = 1 + sqrt(2);
    s->remark = pint_printf(&s->arena,
                            "%s%sThe matrix is not Hermitian, so each norm is its supremum over a "
                            "polygon round the numerical range, times 1+sqrt(2) (Crouzeix and "
                            "Palencia 2017).",
                            pint_or_empty(s->remark), s->remark ? " " : "");
    return PINT_OK;
}

/* How far the region reaches in a direction. */
static double reach(const pint_region *region, double sign) {
    double most = -INFINITY;
    for (int k = 0; k < region->edge_count; k++) {
        const pint_edge *edge = &region->edges[k];
        most = fmax(most, sign * creal(edge->from) +
                              fmax(0, sign * creal(edge->direction)) * edge->length);
    }
    return most;
}

pint_status pint_find_enclosure(pint_spectrum *s, const pint_run *run, pint_error *error) {
    s->kind = PINT_REGION;
    s->count = s->matrix.order;

    const bool hermitian = pint_matrix_is_hermitian(&s->matrix, 1);
    if (hermitian || pint_matrix_is_hermitian(&s->matrix, -1)) {
        s->condition = 1;
        PINT_TRY(find_segment(s, run, hermitian ? 1 : I, error));
    } else {
        PINT_TRY(find_polygon(s, run, error));
    }

    if (reach(&s->region, 1) > 2 * fmax(0, reach(&s->region, -1)))
        pint_spectrum_warn(s,
                           "most of the numerical range has a positive real part, so solutions of "
                           "u' = Lu grow; %s",
                           s->source.negate
                               ? "if the data is for u' = Lu already, leave out --negate"
                               : "if the data is for u' + Au = 0, give --negate");
    return PINT_OK;
}
