/* The closed forms of Hessenthaler et al. (2020), corrected as in docs/mgrit-theory.md and written
 * out term by term, are special cases of the library's recursions. */
#include "mgrit_reference.h"

typedef struct terms {
    setting s;
    int m1, m2, n;            /* n steps on the coarsest level */
    double a1, a2, a3, power; /* power = |λ_0^m_0| */
    double d1, d2, d3;        /* |λ_l − λ_0^m_0·λ_1^(m_1−1)⋯| */
} terms;

static double g(double a, int n) { return n > 0 ? 1 + a * g(a, n - 1) : 0; }

static terms draw(int levels, const char *finest, const char *middle) {
    terms t = {.s = {.levels = levels}, .n = pick(4, 7)};
    t.s.steps = t.n;
    for (int l = 0; l < 4; l++) {
        t.s.factor[l] = pick(2, 4);
        t.s.relax[l] = l ? middle : finest;
        t.s.weight[l] = 1;
        t.s.lambda[l] = in_disc(1.05);
        t.s.steps *= l + 1 < levels ? t.s.factor[l] : 1;
    }
    const double complex *lambda = t.s.lambda;
    const double complex mu = cpow(lambda[0], t.s.factor[0]);
    const double complex carried = mu * cpow(lambda[1], t.s.factor[1] - 1);
    return (terms){t.s,
                   t.s.factor[1],
                   t.s.factor[2],
                   t.n,
                   cabs(lambda[1]),
                   cabs(lambda[2]),
                   cabs(lambda[3]),
                   cabs(mu),
                   cabs(lambda[1] - mu),
                   cabs(lambda[2] - carried),
                   cabs(lambda[3] - carried * cpow(lambda[2], t.s.factor[2] - 1))};
}

static void expect_figure(const terms *t, const char *key, double want) {
    const pint_mgrit_options options = options_for(&t->s);
    pint_report *report = bounds_for(&t->s, &options, PINT_VECTORS_AUTO);
    expect_close(pint_report_number(report, 0, key), want, 1e-11);
    pint_report_free(report);
}

Test(theorems, two_levels_with_any_relaxation) {
    const char *const relaxations[] = {"F", "FCF", "FCFCF", "FCFCFCF"};
    for (int trial = 0; trial < 40; trial++) {
        const int r = trial % 4;
        const terms t = draw(2, relaxations[r], "F");
        expect_figure(&t, "inequality", t.d1 * pow(t.power, r) * g(t.a1, t.n - r));
    }
}

Test(theorems, three_levels_with_f_relaxation) {
    for (int trial = 0; trial < 50; trial++) {
        const terms t = draw(3, "F", "F");
        const double reach = pow(t.a2, t.n - 1) + g(t.a2, t.n - 1) * g(t.a1, t.m1);
        const double inflow = t.d2 + t.d1 * g(t.a1, t.m1 - 1);
        double column = t.d2 * reach + t.d1 * g(t.a1, t.m1 - 1);
        double row = inflow * g(t.a2, t.n);
        for (int j = 1; j < t.m1; j++) {
            column = fmax(column, t.d1 * (pow(t.a1, j - 1) * reach + g(t.a1, j - 1)));
            row = fmax(row, t.d1 * g(t.a1, j) + pow(t.a1, j) * g(t.a2, t.n - 1) * inflow);
        }
        expect_figure(&t, "inequality", sqrt(column * row));
    }
}

Test(theorems, four_levels_with_f_relaxation) {
    for (int trial = 0; trial < 50; trial++) {
        const terms t = draw(4, "F", "F");
        const double spread = g(t.a1, t.m1);
        const double first = t.d1 * g(t.a1, t.m1 - 1);
        const double reach = pow(t.a3, t.n - 1) + g(t.a3, t.n - 1) * g(t.a2, t.m2) * spread;
        const double inflow = first * g(t.a2, t.m2) + t.d2 * g(t.a2, t.m2 - 1) + t.d3;
        double column = first + t.d2 * g(t.a2, t.m2 - 1) * spread + t.d3 * reach;
        double row = g(t.a3, t.n) * inflow;
        for (int j = 0; j < t.m2; j++) {
            if (j > 0)
                column = fmax(column,
                              first + t.d2 * (g(t.a2, j - 1) * spread + pow(t.a2, j - 1) * reach));
            for (int r = 0; r < t.m1; r++) {
                if (r < t.m1 - 1)
                    column =
                        fmax(column, t.d1 * (g(t.a1, r) + pow(t.a1, r) * (spread * g(t.a2, j) +
                                                                          pow(t.a2, j) * reach)));
                row = fmax(row, t.d1 * g(t.a1, r) +
                                    pow(t.a1, r) * (g(t.a2, j) * (t.d2 + first) +
                                                    pow(t.a2, j) * g(t.a3, t.n - 1) * inflow));
            }
        }
        expect_figure(&t, "inequality", sqrt(column * row));
    }
}

/* An error q points after a C-point of level 1 leaves u and v at the next two. */
static double three_level_fcf(const terms *t, bool published) {
    const double complex *lambda = t->s.lambda;
    const double complex mu = cpow(lambda[0], t->s.factor[0]);
    const double complex second_defect = cpow(lambda[1], t->m1) - lambda[2];
    const double spread = g(t->a1, t->m1);
    double column = 0;
    double last = 0;
    double before = 0;
    for (int q = 0; q < t->m1; q++) {
        const double complex u = (mu - lambda[1]) * cpow(lambda[1], t->m1 - 1 - q);
        const double complex real = q ? u : cpow(lambda[1], t->m1 - 1) * mu;
        const double complex relaxed = published ? (q == t->m1 - 1) * mu : real;
        const double v = cabs(lambda[2] * u + second_defect * relaxed);
        const int k = t->n - 1 - (q == 0);
        column = fmax(column, t->d1 * g(t->a1, t->m1 - 1 - q) + cabs(u) * spread +
                                  v * (spread * g(t->a2, k - 1) + pow(t->a2, k - 1)));
        last += cabs(u) + v * g(t->a2, k);
        before += cabs(u) + v * g(t->a2, k - 1);
    }
    for (int j = 1; j < t->m1; j++)
        last = fmax(last, t->d1 * g(t->a1, j) + pow(t->a1, j) * before);
    return t->power * sqrt(column * last);
}

Test(theorems, three_levels_with_real_fcf_and_with_the_published_cf) {
    for (int trial = 0; trial < 100; trial++) {
        const terms t = draw(3, "FCF", trial % 2 ? "CF" : "FCF");
        expect_figure(&t, "inequality", three_level_fcf(&t, trial % 2));
    }
}

Test(theorems, approximations_on_four_levels) {
    for (int trial = 0; trial < 20; trial++) {
        terms t = draw(4, "F", "F");
        const double g1 = g(t.a1, t.m1);
        const double g2 = g(t.a2, t.m2);
        const double g3 = g(t.a3, t.n);
        double column =
            g(t.a1, t.m1 - 1) * (t.d1 + g(t.a2, t.m2 - 1) * (t.d2 + g(t.a3, t.n - 1) * t.d3)) +
            pow(t.a3, t.n - 1) * t.d3;
        expect_figure(&t, "approximation",
                      sqrt(column * (t.d1 * g1 * g2 * g3 + t.d2 * g2 * g3 + t.d3 * g3)));
        t.s.relax[0] = t.s.relax[1] = t.s.relax[2] = "FCF";
        column =
            t.d1 * g1 + g1 * g2 / 3 *
                            (t.a1 * t.d2 + g3 * pow(t.a1, t.m1 - 1) * pow(t.a2, t.m2 - 1) * t.d1 +
                             g3 * t.a1 * t.a2 * (t.d2 + t.d3));
        expect_figure(
            &t, "approximation",
            t.power * sqrt(column * g3 * (t.d1 * g1 * g2 + t.a1 * t.d2 * g2 + t.a1 * t.a2 * t.d3)));
    }
}
