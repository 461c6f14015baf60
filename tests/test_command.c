/* Commands as data: the one public entry, and what is made from the descriptions. */
#include "command/command.h"
#include "command/source.h"
#include "report/report.h"
#include "support.h"

#include <fnmatch.h>

#define CALL(command, report, ...)                                                                 \
    pint_call(command, (pint_argument[]){__VA_ARGS__},                                             \
              sizeof((pint_argument[]){__VA_ARGS__}) / sizeof(pint_argument), NULL, report,        \
              &test_error)
#define TEXT(key, value)                                                                           \
    { .name = (key), .text = (value) }
#define ARRAY(key, value)                                                                          \
    { .name = (key), .data = (value) }

Test(command, a_call_gives_what_the_command_line_gives) {
    pint_report *report = NULL;
    assert_ok(CALL("mgrit", &report, TEXT("model", "heat:n=9"), TEXT("t_end", "1"),
                   TEXT("steps", "2^6"), TEXT("vary", "relax=F FCF"), TEXT("threads", "1")));
    const json_t *printed =
        predict("mgrit --model heat:n=9 --t-end 1 --steps 64 --vary 'relax=F FCF'");
    for (int row = 0; row < 2; row++)
        cr_expect_eq(pint_report_number(report, row, "exact"), figure(printed, row, "exact"));
    pint_report_free(report);
}

Test(command, arrays_serve_as_files) {
    const pint_data sparse = {sizeof sparse,
                              "L",
                              2,
                              2,
                              (double[]){2, 1, -1, -1, 3},
                              NULL,
                              5,
                              (int64_t[]){0, 0, 0, 1, 1},
                              (int64_t[]){0, 0, 1, 0, 1},
                              .text = NULL};
    const pint_data euler = {sizeof euler, "fine", 2, 1, .real = (double[]){1, 1}};
    const pint_data midpoint = {sizeof midpoint, "coarse", 2, 1, .real = (double[]){0.5, 1}};
    pint_report *report = NULL;
    assert_ok(CALL("mgrit", &report, ARRAY("matrix", &sparse), TEXT("negate", NULL),
                   ARRAY("method", &euler), ARRAY("method", &midpoint), TEXT("dt", "0.1"),
                   TEXT("steps", "32")));
    expect_close(pint_report_number(report, 0, "exact"),
                 figure(predict("mgrit --eigenvalues %s --dt 0.1 --steps 32 --method "
                                "backward-euler,implicit-midpoint",
                                write_file("modes", "-2\n-4\n")),
                        0, "exact"),
                 1e-6);
    pint_report_free(report);
}

Test(command, a_bad_call_is_refused_by_name) {
    const pint_data outside = {sizeof outside, "L",         2, 2,
                               (double[]){1},  NULL,        1, (int64_t[]){-1},
                               (int64_t[]){0}, .text = NULL};
    const pint_data lost = {sizeof lost, "modes", 2, 1, .real = (double[]){-1, NAN}};
    const struct {
        pint_argument argument;
        const char *message;
    } bad[] = {
        {TEXT("modle", "heat:n=3"), "'model'"},         {TEXT("output", "a.txt"), "command line"},
        {TEXT("model", NULL), "needs a value"},         {TEXT("negate", "no"), "takes no value"},
        {ARRAY("model", &lost), "in place of a file"},  {ARRAY("matrix", &outside), "outside"},
        {ARRAY("eigenvalues", &lost), "modes: value 1"}};
    pint_report *report = NULL;
    for (size_t i = 0; i < PINT_COUNT(bad); i++) {
        cr_expect_neq(pint_call("spectrum", &bad[i].argument, 1, NULL, &report, &test_error),
                      PINT_OK);
        expect_text(test_error.message, bad[i].message);
    }
    cr_expect_eq(pint_call("mgirt", NULL, 0, NULL, &report, &test_error), PINT_BAD_USAGE);
    cr_expect_null(report);
}

Test(command, its_checks_reach_a_caller_in_c) {
    pint_report *report = NULL;
    cr_expect_eq(CALL("swr", &report, TEXT("model", "wave:n=15"), TEXT("dt", "0.01"),
                      TEXT("steps", "8"), TEXT("tol", "0.1")),
                 PINT_BAD_USAGE);
    const pint_averaging_options options = {
        .size = sizeof options, .steps = 8, .dt = 0.1, .frequencies = "3", .tol = 0.1};
    cr_expect_eq(pint_averaging(NULL, &options, NULL, &report, &test_error), PINT_BAD_USAGE);
    expect_text(test_error.message, "--tol");
}

static bool is_described(const json_t *table, const char *key) {
    for (int row = 0; row < row_count(table); row++) {
        char *pattern = text_of("%s", label(table, row, "name"));
        for (char *mark = strchr(pattern, '#'); mark; mark = strchr(mark, '#'))
            *mark = '*';
        if (strcmp(label(table, row, "kind"), "key") == 0 && fnmatch(pattern, key, 0) == 0)
            return true;
    }
    return false;
}

Test(command, every_key_of_every_report_is_described) {
    char *rest = NULL;
    for (char *line = strtok_r(
             text_of("%s", shell("sed 's/ => .*//; /^validate/d' tests/pinned/keys.txt").out), "\n",
             &rest);
         line; line = strtok_r(NULL, "\n", &rest)) {
        const json_t *table = predict("commands %.*s", (int)strcspn(line, " "), line);
        const json_t *report = predict("%s", line);
        json_t *records[] = {json_object_get(report, "summary"),
                             json_array_get(json_object_get(report, "rows"), 0)};
        for (size_t i = 0; i < PINT_COUNT(records); i++)
            for (void *at = json_object_iter(records[i]); at;
                 at = json_object_iter_next(records[i], at))
                cr_expect(is_described(table, json_object_iter_key(at)), "%s: %s", line,
                          json_object_iter_key(at));
    }
}

Test(command, help_and_the_man_page_have_every_option) {
    const char *page = shell("pintbound --man | sed 's/\\\\-/-/g'").out;
    for (const pint_command *const *command = pint_commands; *command; command++) {
        const char *help = shell("pintbound %s --help", (*command)->name).out;
        for (const pint_option *option = (*command)->options; option && option->name; option++) {
            if (option->in_memory)
                continue;
            expect_text(help, text_of("--%s", option->name));
            cr_expect(strstr(page, text_of("--%s ", option->name)), "%s", option->name);
        }
    }
    expect_text(shell("%s --man", mpirun(1)).out, "\\-\\-history");
}
