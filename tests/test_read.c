#include "spectrum/spectrum.h"
#include "support.h"

static const double complex CLEAN[] = {-1.5 + 2 * I, -0.25, -300 - 0.5 * I};

static void expect_modes(pint_spectrum_source source, const double complex *want, int count) {
    source.size = sizeof source;
    pint_spectrum *s = NULL;
    cr_assert_eq(pint_spectrum_open(&source, &s, &test_error), PINT_OK, "%s: %s",
                 read_file(source.eigenvalues), test_error.message);
    cr_assert_eq(s->count, count, "%s", read_file(source.eigenvalues));
    for (int i = 0; i < count; i++)
        cr_expect(pint_spectrum_mode(s, i) == want[i], "mode %d of %s", i,
                  read_file(source.eigenvalues));
    pint_spectrum_free(s);
}

static pint_spectrum_source from_text(const char *text) {
    return (pint_spectrum_source){.eigenvalues = write_file("modes", text)};
}

Test(read, every_writer_gives_the_clean_values) {
    const char *const files[] = {
        "-1.5 2\n-0.25 0\n-300 -0.5\n",
        "# saved\n (-1.5e+00+2.0e+00j)\n (-2.5e-01+0.0e+00j)\n (-3.0e+02+-5.0e-01j)\n",
        "-1.5+2i,-0.25+0i,-300-0.5i",
        "   -1.5e+00   2.0e+00\r\n\r\n  -2.5e-01   0.0e+00\r\n  -3.0e+02  -5.0e-01\r\n",
        "# name: d\n# type: complex matrix\n# rows: 3\n# columns: 1\n (-1.5,2)\n (-0.25,0)\n "
        "(-300,-0.5)\n",
        "-1.5 + 2.0im\r-0.25 + 0.0im\r-300.0 - 0.5im\r",
        " (-1.5D+00, 2.0D+00) (-0.25D0,0.0)\n (-0.3+003,-5.0-001)\n",
        "Eigenvalues = \n   -1.50000+2.00000i\n   -0.25000\n   -300.00000-0.50000i\n\n",
        "%Object: EPS\nLambda_EPS_0 = [\n-1.5e+00+2.0e+00i\n-2.5e-01\n-3.0e+02-5.0e-01i\n];\n",
        "  k    ||Ax-kx||/||kx||\n ------ ------\n -1.5+2.0i  1e-12\n -0.25  2e-13\n -300-0.5i "
        "1e-15\n ------ ------\n",
        "%%MatrixMarket matrix array complex general\n3 1\n-1.5 2\n-0.25 0\n-300 -0.5\n",
        ",0\n0,(-1.5+2j)\n1,(-0.25+0j)\n2,(-300-0.5j)\n",
        ",0,1\n0,-1.5,2.0\n1,-0.25,0.0\n2,-300.0,-0.5\n",
        "real,imag,note\n-1.5,2,checked twice\n-0.25,0,\"slow, real\"\n-300,-0.5,7\n",
        ",re,im\nfirst,-1.5,2\nsecond,-0.25,0\nthird,-300,-0.5\n",
        "imag,abs,real\n2,2.5,-1.5\n0,0.25,-0.25\n-0.5,300.0,-300\n",
        "\uFEFFMy spectrum;\n;\nRe;Im\n\u22121,5;2\n\u22120,25;0\n-300;-0,5\n",
        "\"-1,5\",\"2\"\n\"-0,25\",\"0\"\n\"-300\",\"-0,5\"\n",
        "-1,5\t2\n-0,25\t0\n-300\t-0,5\n",
        "[-1.5 +2.j  -0.25+0.j -300. -0.5j]",
        "-1.5+2i 0 0\n0 -0.25 0\n0 0 -300-0.5i\n"};
    for (size_t i = 0; i < PINT_COUNT(files); i++)
        expect_modes(from_text(files[i]), CLEAN, 3);
    expect_modes(from_text("1.0-120 -2.5 -3"), (double complex[]){1e-120, -2.5, -3}, 3);
}

Test(read, utf16_in_either_order) {
    const char text[] = "-1.5 2\r\n-0.25 0\r\n-300 -0.5\r\n";
    for (size_t big = 0; big < 2; big++) {
        unsigned char bytes[2 * sizeof text] = {big ? 0xFE : 0xFF, big ? 0xFF : 0xFE};
        for (size_t i = 0; text[i]; i++)
            bytes[2 + 2 * i + big] = (unsigned char)text[i];
        expect_modes(
            (pint_spectrum_source){.eigenvalues = write_bytes("modes", bytes, sizeof bytes)}, CLEAN,
            3);
    }
}

static const char *npy(const char *type, const char *by_columns, const char *shape,
                       const void *data, size_t size) {
    char bytes[256] = "\x93NUMPY\x01\x00\x76";
    snprintf(
        bytes + 10, 119, "%-117s\n",
        text_of("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", type, by_columns, shape));
    memcpy(bytes + 128, data, size);
    return write_bytes("modes.npy", bytes, 128 + size);
}

Test(read, npy_of_each_type_and_order) {
    const float by_rows[] = {-1.5F, 2, -0.25F, 0, -300, -0.5F};
    const double by_columns[] = {-1.5, -0.25, -300, 2, 0, -0.5};
    expect_modes(
        (pint_spectrum_source){.eigenvalues = npy("<c16", "False", "3,", CLEAN, sizeof CLEAN)},
        CLEAN, 3);
    expect_modes(
        (pint_spectrum_source){.eigenvalues = npy("<c8", "False", "1, 3", by_rows, sizeof by_rows)},
        CLEAN, 3);
    expect_modes(
        (pint_spectrum_source){.eigenvalues = npy("<f4", "False", "3, 2", by_rows, sizeof by_rows)},
        CLEAN, 3);
    expect_modes((pint_spectrum_source){.eigenvalues = npy("<f8", "True", "3, 2", by_columns,
                                                           sizeof by_columns)},
                 CLEAN, 3);
    expect_modes(
        (pint_spectrum_source){.eigenvalues = npy(">f4", "False", "1,", "\xBF\xC0\0\0", 4)},
        (double complex[]){-1.5}, 1);
    expect_refusal(
        text_of("spectrum --eigenvalues %s", npy("<f8", "False", "99999999999999,", CLEAN, 8)), 1,
        "promises");
    expect_refusal(text_of("spectrum --eigenvalues %s", npy("|O", "False", "1,", CLEAN, 8)), 1,
                   "astype");
    expect_refusal(
        text_of("spectrum --eigenvalues %s", npy("<f8", "False", "1,", &(double){NAN}, 8)), 1,
        "not finite");
}

Test(read, a_bad_value_is_refused_with_its_line) {
    const char *const bad[][2] = {
        {"-1.x5\n-2\n", "line 1"},
        {"nan\n-2\n", "line 1"},
        {"NaN+NaNi\n-2\n", "line 1"},
        {"abc 1.5\n-1 2\n", "line 1"},
        {"-1\nabc\n", "line 2"},
        {"-1\n#N/A\n", "line 2"},
        {"-1\n1e999\n", "line 2"},
        {"-1.5,2\n,3\n", "line 2"},
        {"-1 2\n-3\n", "line 2"},
        {"******\n-1\n", "line 1"},
        {"-1 ... -3\n", "line 1"},
        {"-1.0-2.0\n", "line 1"},
        {"real,imag\n(1.5),2\n", "minus sign"},
        {"real,imag,note\n-1.5,oops,a\n", "'oops'"},
        {"name,real,imag\nfirst,oops,2\nsecond,-1.5,2\n", "line 2"},
        {"real\noops\n-1.5\n", "line 2"},
        {"# only\n", "no numbers"},
        {"# name: a\n# type: matrix\n# rows: 3\n# columns: 1\n-1\n", "promises"}};
    for (size_t i = 0; i < PINT_COUNT(bad); i++)
        expect_refusal(text_of("spectrum --eigenvalues %s", write_file("modes", bad[i][0])), 1,
                       bad[i][1]);
    const char *remarks = write_file("modes", "real,imag,note\n-1.5,2,a\n-1,2,b\n-3,2,c\n");
    expect_refusal(text_of("spectrum --eigenvalues %s --columns 3", remarks), 1, "holds text");
    expect_refusal(text_of("spectrum --eigenvalues %s --layout values", remarks), 1, "holds text");
    expect_refusal(text_of("spectrum --matrix %s", remarks), 1, "holds text");
    cr_expect(
        warns(predict("spectrum --eigenvalues %s", write_file("modes", "re,im\n-1.5,\n-2.5,\n")),
              "no values"));
}

Test(read, remarks_in_any_script_have_room) {
    enum { ROWS = 300 };
    const char *text = "real,imag,note\n";
    for (int i = 1; i <= ROWS; i++)
        text = text_of("%s-%d,0.5,%s\n", text, i, i % 2 ? "\u65E5\u672C" : "\020");
    const json_t *report = predict("spectrum --eigenvalues %s", write_file("modes", text));
    cr_expect_eq(figure(report, PINT_SUMMARY, "modes"), ROWS);
    cr_expect_eq(figure(report, PINT_SUMMARY, "min_real"), -ROWS);
}

Test(read, ambiguity_names_the_option_that_settles_it) {
    const struct {
        const char *text, *option;
        pint_spectrum_source settled;
        double complex second;
    } cases[] = {
        {"-1,5\n-2,5\n-3,5\n", "--decimal", {.decimal = "comma"}, -2.5},
        {"-1,5\n-2,5\n-3,5\n", "--decimal", {.decimal = "point"}, -2 + 5 * I},
        {"1 -1.5\n2 -2.5\n3 -3.5\n", "--columns", {.columns = "2"}, -2.5},
        {"-1 -2 -3\n4 5 6\n", "--layout", {.layout = "transposed"}, -2 + 5 * I},
        {"-1 -2\n-3\n", "--layout", {.layout = "values"}, -2},
        {"abs,phase\n1.5,3\n2.5,3\n4.5,3\n", "--columns", {.columns = "1,2"}, 2.5 + 3 * I}};
    for (size_t i = 0; i < PINT_COUNT(cases); i++) {
        pint_spectrum_source source = cases[i].settled;
        source.size = sizeof source;
        source.eigenvalues = write_file("modes", cases[i].text);
        expect_refusal(text_of("spectrum --eigenvalues %s", source.eigenvalues), 1,
                       cases[i].option);
        pint_spectrum *s = NULL;
        assert_ok(pint_spectrum_open(&source, &s, &test_error));
        cr_expect(s->count == 3 && pint_spectrum_mode(s, 1) == cases[i].second, "%s",
                  cases[i].text);
        pint_spectrum_free(s);
    }
}

Test(read, imaginary_parts_signs_and_standard_input) {
    expect_modes((pint_spectrum_source){.eigenvalues = write_file("re", "1.5\n0.25\n300\n"),
                                        .imag = write_file("im", "-2 0 0.5"),
                                        .negate = 1},
                 CLEAN, 3);
    expect_refusal(
        text_of("spectrum --eigenvalues %s --imag %s", scratch("re"), write_file("im", "1\n")), 1,
        "same shape");
    cr_expect(warns(predict("spectrum --eigenvalues %s", scratch("re")), "--negate"));
    expect_text(shell("seq -5 -1 | pintbound spectrum --eigenvalues - --format csv").out,
                "\n5,\"eigenvalues\",\"real\",,-5,-1,");
}

Test(read, too_few_digits_are_noticed) {
    const char *job = "--steps 100000 --relax F --bound exact";
    cr_expect(warns(
        predict("mgrit --stepper-eigenvalues %s %s", write_file("short", "0.99990 0.99980\n"), job),
        "5 digits"));
    cr_expect_not(
        warns(predict("mgrit --stepper-eigenvalues %s %s",
                      write_file("long", "0.99990000999900008 0.99980003999200162\n"), job),
              "digits"));
}

Test(read, a_written_spectrum_reads_back_exactly) {
    const char *const names[] = {"back.csv", "back.npy"};
    const char *model = "advection-diffusion:n=700,nu=0.013,stencil=u3";
    pint_spectrum *original = NULL;
    assert_ok(pint_spectrum_open(
        &(pint_spectrum_source){.size = sizeof(pint_spectrum_source), .model = model}, &original,
        &test_error));
    double complex want[700];
    for (int i = 0; i < 700; i++)
        want[i] = pint_spectrum_mode(original, i);
    pint_spectrum_free(original);
    for (size_t i = 0; i < 2; i++) {
        predict("spectrum --model %s --per-mode %s", model, scratch(names[i]));
        expect_modes((pint_spectrum_source){.eigenvalues = scratch(names[i])}, want, 700);
        const char *steppers =
            write_file("steppers", "0.9+0.1i 0.75+0.2i 0.5\n0.3 0.125-0.01i 0.1\n");
        predict("spectrum --stepper-eigenvalues %s --per-mode %s", steppers, scratch(names[i]));
        cr_expect_eq(
            figure(
                predict("mgrit --stepper-eigenvalues %s --steps 32 --levels 3", scratch(names[i])),
                0, "exact"),
            figure(predict("mgrit --stepper-eigenvalues %s --steps 32 --levels 3", steppers), 0,
                   "exact"));
    }
}
