/* Column and row sums of any cycle. E repeats after one coarsest interval, so the responses to
 * the impulses of the first hold every entry. An interval in which a response is mere
 * interpolation is summed in closed form; in a V-cycle that is all but a few. */
#include "methods/mgrit/propagator/mode_lanes.h"

typedef struct response {
    const pint_hierarchy *h;
    const pint_realisation *realisation;
    vlevel levels[PINT_MAX_LEVELS];
    vcomplex coefficients[PINT_MAX_LEVELS * PINT_COEFFICIENT_KINDS];
    vreal spread[PINT_MAX_LEVELS]; /* Σ|value| over an interval of the level, for a unit start */
    int64_t span[PINT_MAX_LEVELS];
    vreal *rows[PINT_MAX_LEVELS]; /* by point of the level within the period */
    vcomplex *nodes, *spare;
    int64_t impulse, end;
    vreal column;
} response;

static void step_at(response *r, int kind, int64_t time) {
    r->nodes[PINT_INPUT_NODE] = vconstant(time == r->impulse);
    advance(r->realisation, &r->realisation->steps[kind], r->coefficients, r->nodes, r->spare);
}

static bool only_interpolates(const response *r, int up_to_kind) {
    for (int k = r->realisation->steps[up_to_kind].states - 1; k >= 0; k--)
        if (!r->realisation->interpolates[k] && vany(vabs2(r->nodes[PINT_FIRST_STATE + k]) > 0))
            return false;
    return true;
}

static void count_interval(response *r, int level, int64_t phase, vreal size) {
    r->rows[level][phase] += size;
    r->column += vtimes(size, r->spread[level]);
}

static vreal output_size(const response *r) {
    return vabs(r->nodes[PINT_FIRST_STATE + r->realisation->output]);
}

/* From the point of `level` at `time`, already stepped, up to the next. */
static void follow(response *r, int level, int64_t time, int64_t phase) {
    const int64_t next = time + r->span[level];
    if (next <= r->impulse)
        return;
    if (level == 1 ||
        (time >= r->impulse && next - 1 <= r->end && only_interpolates(r, level - 1))) {
        count_interval(r, level, phase, output_size(r));
        return;
    }
    const int64_t m = r->h->factor[level - 1];
    const int64_t span = r->span[level - 1];
    for (int64_t j = time < r->impulse ? (r->impulse - time) / span : 0;
         j < m && time + j * span <= r->end; j++) {
        if (j > 0)
            step_at(r, level - 1, time + j * span);
        follow(r, level - 1, time + j * span, phase * m + j);
    }
}

static bool has_died_out(const response *r) {
    vreal size = vsplat(0);
    for (int k = 0; k < r->realisation->states; k++)
        size += vabs2(r->nodes[PINT_FIRST_STATE + k]);
    const vreal gap = r->levels[r->realisation->top].gap;
    const vreal negligible = vselect(gap > 0, 1e-14 * gap * gap * r->column, vsplat(0));
    return !vany(size > negligible * negligible);
}

static void follow_impulse(response *r) {
    const int top = r->realisation->top;
    const int64_t last = r->h->steps[top];
    vcomplex *states = r->nodes + PINT_FIRST_STATE;
    for (int k = 0; k < r->realisation->states; k++)
        states[k] = vconstant(0);
    r->column = vsplat(0);
    for (int64_t point = 0; point <= last; point++) {
        step_at(r, top, point * r->span[top]);
        if (point > 0 && only_interpolates(r, top)) {
            const geometric tail = level_sum(&r->levels[top], fewer(last, point));
            count_interval(r, top, 0, vtimes(output_size(r), tail.sum));
            if (last == PINT_STEPS_INFINITE)
                return;
            for (int k = 0; k < r->realisation->states; k++)
                states[k] =
                    vmake(vtimes(states[k].re, tail.power), vtimes(vimag(states[k]), tail.power));
            point = last;
        }
        follow(r, top, point * r->span[top], 0);
        if ((point % 16 == 15 || (point > 0 && r->span[top] >= 16)) && has_died_out(r))
            return;
    }
}

static vreal largest_row(const response *r) {
    const int top = r->realisation->top;
    for (int l = top; l > 1; l--)
        for (int64_t i = 0; i < r->span[top] / r->span[l]; i++) {
            vreal value = r->rows[l][i];
            for (int64_t j = 0; j < r->h->factor[l - 1];
                 j++, value = vtimes(value, r->levels[l - 1].modulus))
                r->rows[l - 1][i * r->h->factor[l - 1] + j] += value;
        }
    vreal row = vsplat(0);
    for (int64_t i = 0; i < r->span[top]; i++)
        row = vmax(row, r->rows[1][i]);
    return row;
}

static vreal inequality(response *r) {
    const int top = r->realisation->top;
    assert(top >= 1);
    if (top < 1)
        __builtin_unreachable();
    vreal *free_space = (vreal *)(r->spare + r->realisation->nodes);
    for (int l = 1; l <= top; l++) {
        r->spread[l] =
            l == 1 ? vsplat(1)
                   : r->spread[l - 1] * level_sum(&r->levels[l - 1], r->h->factor[l - 1]).sum;
        r->rows[l] = free_space;
        for (int64_t i = 0; i < r->span[top] / r->span[l]; i++)
            *free_space++ = vsplat(0);
    }
    vreal column = vsplat(0);
    for (r->impulse = 0; r->impulse < r->span[top]; r->impulse++) {
        follow_impulse(r);
        column = vmax(column, r->column);
    }
    return geometric_mean(column, largest_row(r));
}

PINT_IMPULSE_KERNEL(LANES_NAME(pint_impulse_kernel)) {
    response r = {.h = norm->hierarchy,
                  .realisation = &norm->realisation,
                  .nodes = workspace,
                  .end = norm->hierarchy->steps[1]};
    r.spare = r.nodes + r.realisation->nodes;
    r.nodes[PINT_ZERO_NODE] = vconstant(0);
    for (int l = 1; l <= r.realisation->top; l++)
        r.span[l] = pint_span(r.h, l);
    for (int at = first; at < first + count; at += PINT_LANES) {
        load_levels(modes, at, r.levels);
        fill_coefficients(r.h, r.levels, r.coefficients);
        store_lanes(values + at, inequality(&r));
    }
}
