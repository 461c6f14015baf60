#include "methods/averaging/solver/nested.h"

static double sweep(pint_nested *s, int l, double start, bool with_jumps) {
    pint_timeline *u = &s->u[l];
    pint_clock clock = {0};
    pint_receive_before(u, &clock);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++, clock.steps++) {
        pint_modulation_step(&s->step[l], start + (double)(i - 1) * s->cascade.step[l],
                             pint_at(u, i - 1), pint_at(&s->coarse[l], i));
        for (int k = 0; k < u->n; k++)
            pint_at(u, i)[k] =
                pint_at(&s->coarse[l], i)[k] + (with_jumps ? pint_at(&s->jump[l], i)[k] : 0);
    }
    pint_send_last(u, &clock);
    pint_timeline_settle(u);
    return l + 1 == s->cascade.levels ? pint_largest(clock.steps) : clock.steps;
}

double pint_nested_guess(pint_nested *s, int level, double start, const double complex *initial) {
    if (s->u[level].first == 0)
        pint_copy(s->u[level].n, initial, pint_at(&s->u[level], 0));
    return sweep(s, level, start, false);
}

static double propagate(pint_nested *s, int l, double start, const double complex *from,
                        double complex *to) {
    const pint_cascade *c = &s->cascade;
    double steps = 0;
    if (l == 0) {
        for (int64_t i = 0; i < c->run[0]; i++, steps++)
            pint_modulation_step(s->step, start + (double)i * c->step[0], i ? to : from, to);
        return steps;
    }
    steps = pint_nested_guess(s, l, start, from);
    for (int64_t k = 0; k < c->iterations[l]; k++)
        steps += pint_nested_iterate(s, l, start);
    pint_copy(s->u[l].n, pint_at(&s->u[l], c->run[l]), to);
    return steps;
}

double pint_nested_iterate(pint_nested *s, int level, double start) {
    const pint_timeline *u = &s->u[level];
    double longest = 0;
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++) {
        longest =
            fmax(longest, propagate(s, level - 1, start + (double)(i - 1) * s->cascade.step[level],
                                    pint_at(u, i - 1), pint_at(&s->jump[level], i)));
        pint_add(u->n, -1, pint_at(&s->coarse[level], i), pint_at(&s->jump[level], i));
    }
    longest = level + 1 == s->cascade.levels ? pint_largest(longest) : longest;
    return longest + sweep(s, level, start, true);
}
