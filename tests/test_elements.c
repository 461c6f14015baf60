/* Matrices as finite-element codes export them, against the same problem written plainly. */
#include "support.h"

#include "core/lapack.h"

enum { NODES = 9 };
#define RUN "--negate --t-end 1 --steps 256 --coarsen 4"

static const char *saved(const char *name, matrix a) {
    const char *text = "";
    for (int k = 0; k < a.n * a.n; k++)
        text = text_of("%s%.17g%c", text, creal(ENTRY(a, k / a.n, k % a.n)),
                       (k + 1) % a.n ? ' ' : '\n');
    return write_file(name, text);
}

static const char *pair(matrix k, matrix m) {
    return text_of("--matrix %s --mass %s", saved("k", k), saved("m", m));
}

/* Linear elements on a slightly graded mesh, with no boundary condition yet. */
static void assemble(matrix *k, matrix *m) {
    *k = zeros(NODES);
    *m = zeros(NODES);
    for (int e = 0; e + 1 < NODES; e++)
        for (int i = 0; i < 4; i++) {
            const double h = (1 + 0.1 * e) / NODES;
            ENTRY(*k, e + i / 2, e + i % 2) += (i % 3 ? -1 : 1) / h;
            ENTRY(*m, e + i / 2, e + i % 2) += (i % 3 ? 1 : 2) * h / 6;
        }
}

static matrix block_of(matrix a, int first, int size) {
    const matrix block = zeros(size);
    for (int k = 0; k < size * size; k++)
        ENTRY(block, k / size, k % size) = ENTRY(a, first + k / size, first + k % size);
    return block;
}

/* What is done to the two end rows. */
typedef struct spelling {
    bool row, column; /* cleared */
    double diagonal;  /* NaN keeps it */
} spelling;

static void respell(matrix a, spelling how) {
    for (int end = 0; end < NODES; end += NODES - 1) {
        for (int j = 0; j < NODES; j++) {
            ENTRY(a, end, j) *= j == end || !how.row;
            ENTRY(a, j, end) *= j == end || !how.column;
        }
        ENTRY(a, end, end) = isnan(how.diagonal) ? ENTRY(a, end, end) : how.diagonal;
    }
}

Test(elements, every_spelling_of_a_dirichlet_row_is_removed) {
    const spelling kept = {false, false, NAN};
    const spelling spellings[][2] = {{{false, false, 1e30}, kept},
                                     {{false, false, 1e12}, kept},
                                     {{false, false, 1e30}, {false, false, 1e30}},
                                     {{true, true, 1}, {true, true, 1}},
                                     {{true, true, 1}, kept},
                                     {{true, true, NAN}, {true, true, NAN}},
                                     {kept, {true, true, 1}},
                                     {{true, true, 1}, {true, true, DBL_MIN}},
                                     {{true, false, 1}, {true, false, 0}},
                                     {{true, false, 1}, {true, false, 1}},
                                     {{true, false, 0}, {true, false, 1}},
                                     {{true, true, 0}, {true, true, 0}}};
    matrix k;
    matrix m;
    assemble(&k, &m);
    const char *plain = pair(block_of(k, 1, NODES - 2), block_of(m, 1, NODES - 2));
    const double truth[] = {figure(predict("mgrit %s " RUN, plain), 0, "exact"),
                            figure(predict("mgrit %s --enclosure " RUN, plain), 0, "exact")};
    for (size_t i = 0; i < 2 * PINT_COUNT(spellings); i++) {
        assemble(&k, &m);
        respell(k, spellings[i / 2][0]);
        respell(m, spellings[i / 2][1]);
        const bool in_doubt = i / 2 == 1 || i / 2 == 5 || i / 2 == 6;
        const json_t *report =
            predict("mgrit %s %s %s " RUN, pair(k, m), i % 2 ? "--enclosure" : "",
                    in_doubt ? "--remove-boundary-rows" : "");
        cr_expect_eq(figure(report, PINT_SUMMARY, "boundary_rows"), 2, "spelling %zu", i / 2);
        expect_close(figure(report, PINT_SUMMARY, "factor"), truth[i % 2], 1e-9);
        cr_expect_str_eq(label(report, PINT_SUMMARY, "norm"), "mass");
    }
}

Test(elements, true_unknowns_stay) {
    const char *const matrices[] = {"-1 0 0\n1 -1 0\n0 1 -1\n", "10 0\n0 -1e30\n", "0 1\n0 -1\n",
                                    "-1e9 0 0\n1e9 -2 1\n0 1 -2\n"};
    for (size_t i = 0; i < PINT_COUNT(matrices); i++)
        cr_expect_eq(figure(predict("spectrum --matrix %s", write_file("l", matrices[i])),
                            PINT_SUMMARY, "boundary_rows"),
                     0, "%s", matrices[i]);
    /* A wave as a first-order system has identity rows in its mass. */
    cr_expect_eq(figure(predict("spectrum --matrix %s --mass %s",
                                write_file("l", "0 0 1 0\n0 0 0 1\n-2 1 0 0\n1 -2 0 0\n"),
                                write_file("m", "1 0 0 0\n0 1 0 0\n0 0 4 1\n0 0 1 4\n")),
                        PINT_SUMMARY, "modes"),
                 4);
}

Test(elements, a_kept_penalty_leaves_the_other_eigenvalues_their_digits) {
    matrix k;
    matrix m;
    assemble(&k, &m);
    const double slowest =
        figure(predict("spectrum %s", pair(block_of(k, 1, NODES - 2), block_of(m, 1, NODES - 2))),
               PINT_SUMMARY, "min_real");
    respell(k, (spelling){false, false, 1e30});
    for (int enclosed = 0; enclosed < 2; enclosed++) {
        const json_t *report = predict("spectrum %s --keep-boundary-rows %s", pair(k, m),
                                       enclosed ? "--enclosure" : "");
        cr_expect_eq(figure(report, PINT_SUMMARY, "modes"), NODES);
        expect_close(figure(report, PINT_SUMMARY, "min_real"), slowest, 1e-7);
        cr_expect(warns(report, "--negate"));
        expect_close(figure(predict("spectrum --matrix %s %s", write_file("l", "10 0\n0 -1e30\n"),
                                    enclosed ? "--enclosure" : ""),
                            PINT_SUMMARY, "max_real"),
                     10, 1e-8);
    }
}

Test(elements, modes_that_cannot_be_resolved_are_not_called_proven) {
    const char *const links[] = {"1000000000000", "1000000000000000000000"};
    const char *paths[2];
    for (int i = 0; i < 2; i++)
        paths[i] =
            write_file(i ? "lost" : "rough", text_of("-%s0 %s0 0\n%s0 -%s1 1\n0 1 -2\n", links[i],
                                                     links[i], links[i], links[i]));
    const json_t *report = predict("mgrit --matrix %s --t-end 1 --steps 64", paths[0]);
    cr_expect_str_eq(label(report, PINT_SUMMARY, "standing"), "estimate");
    cr_expect(warns(report, "known only"));
    expect_refusal(text_of("mgrit --matrix %s --t-end 1 --steps 64", paths[1]), 1, "are lost");
}

/* The finite eigenvalues of a random pencil with a singular mass, by LAPACK's QZ. */
Test(elements, a_singular_mass_is_a_constraint) {
    enum { N = 7, FREE = 5 };
    for (int kind = 0; kind < 4; kind++) {
        matrix k = zeros(N);
        matrix m = zeros(N);
        for (int i = 0; i < N; i++)
            for (int j = 0; j <= i; j++) {
                const bool last = j >= FREE;
                ENTRY(k, i, j) = last && kind != 1 ? 0 : uniform(-1, 1) - 5 * (i == j);
                ENTRY(k, j, i) = ENTRY(k, i, j) * (kind == 2 && i != j ? uniform(0.7, 1.3) : 1);
                ENTRY(m, i, j) = ENTRY(m, j, i) = i >= FREE ? 0 : uniform(0, 0.2) + (i == j);
            }
        const matrix turn = identity(N); /* takes the null space off the axes */
        ENTRY(turn, 0, N - 1) = ENTRY(turn, N - 1, 0) = kind == 3 ? 0.5 : 0;
        k = product(turn, product(k, turn));
        m = product(turn, product(m, turn));
        const json_t *report = predict("spectrum %s", pair(k, m));
        double complex top[2 * N];
        double complex bottom[2 * N];
        cr_assert_eq(LAPACKE_zggev(LAPACK_COL_MAJOR, 'N', 'N', N, k.at, N, m.at, N, top, bottom,
                                   NULL, 1, NULL, 1),
                     0);
        double range[2] = {INFINITY, -INFINITY};
        for (int i = 0; i < N; i++)
            if (cabs(top[i]) < 1e5 * cabs(bottom[i])) {
                range[0] = fmin(range[0], creal(top[i] / bottom[i]));
                range[1] = fmax(range[1], creal(top[i] / bottom[i]));
            }
        cr_expect_eq(figure(report, PINT_SUMMARY, "constraints"), kind == 1 ? 2 : 4);
        expect_close(figure(report, PINT_SUMMARY, "min_real"), range[0], 1e-9);
        expect_close(figure(report, PINT_SUMMARY, "max_real"), range[1], 1e-9);
    }
    expect_refusal(
        text_of("spectrum --matrix %s --mass %s --keep-boundary-rows", scratch("k"), scratch("m")),
        1, "singular");
}

Test(elements, a_mass_may_be_symmetric_to_rounding) {
    matrix k;
    matrix m;
    assemble(&k, &m);
    const double truth = figure(predict("mgrit %s " RUN, pair(k, m)), 0, "exact");
    ENTRY(m, 1, 2) *= 1 + 1e-10;
    const json_t *report = predict("mgrit %s " RUN, pair(k, m));
    expect_close(figure(report, 0, "exact"), truth, 1e-8);
    cr_expect_str_eq(label(report, PINT_SUMMARY, "norm"), "mass");
    ENTRY(m, 1, 2) *= 1.5;
    cr_expect_str_eq(label(predict("mgrit %s " RUN, pair(k, m)), PINT_SUMMARY, "norm"),
                     "euclidean");
}

Test(elements, a_zero_saved_with_round_off_is_zero) {
    const char *job = "mgrit --dt 0.01 --steps inf --eigenvalues";
    const json_t *report = predict("%s %s", job, write_file("rounded", "1e-13\n-40\n-900\n"));
    cr_expect(warns(report, "taken as zero"));
    cr_expect_eq(figure(report, 0, "exact"),
                 figure(predict("%s %s", job, write_file("clean", "0\n-40\n-900\n")), 0, "exact"));
    cr_expect_eq(figure(predict("%s %s", job, write_file("growing", "10\n-1e30\n")), 0, "exact"),
                 INFINITY);
}
