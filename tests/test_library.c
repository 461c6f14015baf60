/* The library as others use it: its structs, what it exports, its keys and its limits. */
#include "support.h"

#include <stdlib.h>

Test(library, structs_of_other_releases) {
    pint_spectrum *s = one_mode(-1);
    pint_report *report = NULL;
    struct {
        pint_mgrit_options known;
        double later;
    } options = {
        {.size = offsetof(pint_mgrit_options, method), .steps = 8, .dt = 1, .relax = "not read"},
        0};
    assert_ok(pint_mgrit(s, &options.known, NULL, &report, &test_error));
    pint_report_free(report);
    options.known.size = sizeof options;
    options.known.relax = NULL;
    assert_ok(pint_mgrit(s, &options.known, NULL, &report, &test_error));
    pint_report_free(report);
    options.later = 1;
    cr_expect_eq(pint_mgrit(s, &options.known, NULL, &report, &test_error), PINT_BAD_USAGE);
    cr_expect_null(report);
    cr_expect_eq(pint_mgrit(NULL, NULL, NULL, &report, NULL), PINT_BAD_USAGE);
    pint_spectrum_free(s);
}

/* Lines may be added to these two files. Taking one away breaks users' programs. */
Test(library, the_exported_symbols_are_pinned) {
    const outcome run = shell(
        "nm -D --defined-only %s/libpintbound.so.1 | awk '$3 !~ /^_/ {print $3}' | LC_ALL=C sort",
        PROGRAM_FOLDER);
    cr_expect_str_eq(run.out, read_file(SOURCE_FOLDER "/tests/pinned/symbols.txt"));
}

/* A line is a command, then its keys: the summary's, and after a bar the first row's. */
Test(library, the_json_keys_are_pinned) {
    char *rest = NULL;
    for (char *line = strtok_r(text_of("%s", read_file(SOURCE_FOLDER "/tests/pinned/keys.txt")),
                               "\n", &rest);
         line; line = strtok_r(NULL, "\n", &rest)) {
        char *keys = strstr(line, " => ");
        cr_assert(keys);
        *keys = '\0';
        const json_t *report =
            strstr(line, "validate") ? on_ranks(1, "%s", line) : predict("%s", line);
        cr_expect_eq(json_integer_value(json_object_get(report, "schema")), 1);
        int row = PINT_SUMMARY;
        char *more = NULL;
        for (char *key = strtok_r(keys + 4, " ", &more); key; key = strtok_r(NULL, " ", &more))
            if (*key == '|')
                row = 0;
            else
                figure(report, row, key);
    }
}

#ifndef __SANITIZE_ADDRESS__ /* which reserves terabytes */
Test(library, limits_are_refused_at_once_under_a_memory_cap) {
    const char *const jobs[][2] = {
        {text_of("spectrum --matrix %s",
                 write_file(
                     "a", "%%MatrixMarket matrix array real general\n2000000000 2000000000\n1\n")),
         "too short"},
        {text_of("spectrum --matrix %s",
                 write_file("b", "%%MatrixMarket matrix coordinate real general\n2000000000 "
                                 "2000000000 1\n1 1 1\n")),
         "at most"},
        {text_of(
             "spectrum --eigenvalues %s",
             write_file(
                 "c", "%%MatrixMarket matrix coordinate real general\n1000000 1000000 1\n1 1 1\n")),
         "--matrix"},
        {text_of("spectrum --eigenvalues %s", scratch("d")), "4 GiB"},
        {"spectrum --eigenvalues /dev/zero", "binary"},
        {"mgrit --model heat:n=3 --dt 1 --steps 1e17", "--steps"},
        {"mgrit --model heat:n=3 --dt 1 --steps 2^50 --levels 33", "--levels"},

        {"mgrit --model heat:n=3 --dt 1 --steps 1e6 --engine dense", "dense"},
        {"paradiag --variant geometric --model heat:n=3 --dt 1 --steps 1e6", "1024"}};
    shell("truncate -s 5G %s", scratch("d"));
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const outcome run = shell("ulimit -v 2000000; OMP_NUM_THREADS=2 pintbound %s", jobs[i][0]);
        cr_expect((run.status == 1 || run.status == 2) && strstr(run.err, jobs[i][1]), "%s: %d %s",
                  jobs[i][0], run.status, run.err);
    }
}
#endif
