/* A design as code for XBraid and PyMGRIT. */
#include "methods/mgrit/fitted/advice.h"
#include "methods/mgrit/tune/snippet.h"

/* For each level: the scale, and then α and β of each factor, for L itself. */
static const char *coefficients_of(pint_arena *arena, const pint_fitted_design *d, double dt,
                                   const char *brackets) {
    const char *text = pint_text(arena, "%c0%c", brackets[0], brackets[1]);
    for (int l = 1; l < d->candidate.hierarchy.levels; l++) {
        const pint_fitted_step *step = d->fits[l]->step;
        text = pint_text(arena, "%s, %c%s", text, brackets[0], pint_exact_text(step->scale).text);
        for (int k = 0; k < 2 * step->factors; k++)
            text = pint_text(arena, "%s, %s", text,
                             pint_exact_text(step->factor[k / 2][k % 2] * pow(dt, 1 + k % 2)).text);
        text = pint_text(arena, "%s%c", text, brackets[1]);
    }
    return pint_text(arena, "%c%s%c", brackets[0], text, brackets[1]);
}

static const char *polynomial_lines(pint_arena *arena, const pint_fitted_design *d, double dt,
                                    bool python) {
    if (python)
        return pint_text(arena,
                         "poly = %s\n"
                         "def fitted_step(level, u, L):  # from level 1 on; L(u) is the product\n"
                         "    for a, b in zip(poly[level][1::2], poly[level][2::2]):\n"
                         "        v = L(u)\n"
                         "        u = u + v * a + L(v) * b if b else u + v * a\n"
                         "    return u * poly[level][0]\n",
                         coefficients_of(arena, d, dt, "[]"));
    return pint_text(
        arena,
        "static const double poly[][%d] = %s;\n"
        "/* From level 1 on, my_Step is this, where L(n, x, y) sets y = L x: */\n"
        "static void fitted_step(int level, int n, double *u, double *v, double *w) {\n"
        "    for (const double *c = poly[level] + 1; c[0] || c[1]; c += 2) {\n"
        "        L(n, u, v);\n"
        "        if (c[1]) L(n, v, w);\n"
        "        for (int i = 0; i < n; i++)\n"
        "            u[i] += c[0] * v[i] + (c[1] ? c[1] * w[i] : 0);\n"
        "    }\n"
        "    for (int i = 0; i < n; i++) u[i] *= poly[level][0];\n"
        "}\n",
        2 * PINT_MOST_DEGREE + 3, coefficients_of(arena, d, dt, "{}"));
}

const char *pint_fitted_lines(pint_arena *arena, const pint_fitted_design *d, const char *prefix,
                              double dt, bool python) {
    if (d->family->scales)
        return polynomial_lines(arena, d, dt, python);
    const char *solved = "";
    const char *name = pint_plain_name(arena, prefix ? prefix : "PREFIX");
    for (int l = 1; l < d->candidate.hierarchy.levels; l++)
        if (d->fits[l]->band)
            solved = pint_text(arena, "%s%s%d", solved, *solved ? ", " : "", l);
    if (python)
        return pint_text(
            arena,
            "from scipy.io import mmread\nfrom scipy.sparse.linalg import splu\n"
            "A = {l: mmread(f'%s{l}.mtx').tocsr() for l in range(1, %d)}\n"
            "Q = {l: splu(mmread(f'%s{l}-solve.mtx').tocsc()) for l in [%s]}\n"
            "def fitted_step(level, u):  # from level 1 on\n"
            "    return Q[level].solve(A[level] @ u) if level in Q else A[level] @ u\n",
            name, d->candidate.hierarchy.levels, name, solved);
    return pint_text(
        arena,
        "/* From level 1 on, my_Step is u = A u, with A from %s<level>.mtx:\n"
        " * two lines of heading, the sizes, and then row, column and value, from 1. */\n"
        "static void fitted_step(int entries, const int *row, const int *column,\n"
        "                        const double *a, int n, double *u, double *v) {\n"
        "    for (int i = 0; i < n; i++) v[i] = u[i], u[i] = 0;\n"
        "    for (int k = 0; k < entries; k++)\n"
        "        u[row[k] - 1] += a[k] * v[column[k] - 1];\n"
        "}\n%s",
        name,
        *solved ? pint_text(arena,
                            "/* On level %s, then solve Q x = u for the new u, with the banded\n"
                            " * Q of %s<level>-solve.mtx. */\n",
                            solved, name)
                : "");
}
