/* The library inside another program, and the command beside the user's files. */
#include "support.h"

#include <fenv.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>

#include <sys/wait.h>
#include <unistd.h>

#define JOB "pintbound mgrit --model heat:n=3 --dt 0.1 --steps 8"
#define LARGE "advection-diffusion:n=46,dim=2,speed=0,nu=1,bc=neumann"

static double factor_of(const char *model, int threads) {
    const pint_run run = {.size = sizeof run, .threads = threads};
    const pint_mgrit_options options = {.size = sizeof options, .steps = 64, .dt = 0.1};
    pint_spectrum *spectrum = NULL;
    pint_report *report = NULL;
    if (!pint_spectrum_open_with(
            &(pint_spectrum_source){sizeof(pint_spectrum_source), .model = model}, &run, &spectrum,
            NULL))
        pint_mgrit(spectrum, &options, &run, &report, NULL);
    const double factor = pint_report_number(report, PINT_SUMMARY, "factor");
    pint_report_free(report);
    pint_spectrum_free(spectrum);
    return factor;
}

Test(host, a_forked_child_gets_its_answer) {
    const double factor = factor_of("heat:n=3000", 2);
    const pid_t child = fork();
    if (child == 0) {
        alarm(60);
        _exit(factor_of("heat:n=3000", 2) == factor ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    cr_expect_eq(status, 0);
}

Test(host, the_host_s_traps_signals_and_random_numbers_are_left_alone) {
    const double factor = factor_of(LARGE, 2);
    struct sigaction before;
    struct sigaction after;
    sigaction(SIGABRT, &(struct sigaction){.sa_handler = SIG_IGN, .sa_flags = SA_ONSTACK}, NULL);
    sigaction(SIGABRT, NULL, &before);
    srandom(7);
    const long next = random();
    srandom(7);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const int traps = fegetexcept(); /* most Arm processors have none */
    const double trapped = factor_of(LARGE, 2);
    cr_expect_eq(fedisableexcept(FE_ALL_EXCEPT), traps);
    cr_expect_eq(trapped, factor);
    cr_expect_eq(random(), next);
    sigaction(SIGABRT, NULL, &after);
    cr_expect(after.sa_handler == before.sa_handler && after.sa_flags == before.sa_flags);
}

#ifndef __SANITIZE_ADDRESS__ /* which cannot run under a cap on memory */
Test(host, threads_that_cannot_be_had_are_done_without) {
    expect_text(shell("ulimit -v 2000000; OMP_NUM_THREADS=16 timeout 60 pintbound paradiag --model "
                      "heat:n=15 --t-end 1 --steps 200 --variant geometric --threads 16")
                    .out,
                "max_steps");
    expect_text(shell("OMP_STACKSIZE=1000000G " JOB " --threads 4").out, "MGRIT");
}
#endif

static int cancel_at(void *calls_left, double fraction) {
    cr_expect(fraction >= 0 && fraction <= 1);
    return --*(int *)calls_left < 0;
}

Test(host, opening_can_be_cancelled) {
    shell("yes -- -1 | head -n 200000 > %s", scratch("long"));
    const pint_spectrum_source sources[] = {
        {sizeof(pint_spectrum_source), .eigenvalues = scratch("long")},
        {sizeof(pint_spectrum_source), .model = LARGE},
        {sizeof(pint_spectrum_source), .model = "advection:n=9,bc=dirichlet"}};
    for (size_t i = 0; i < PINT_COUNT(sources); i++) {
        int calls_left = 1;
        pint_spectrum *spectrum = NULL;
        const pint_run run = {.size = sizeof run, .context = &calls_left, .progress = cancel_at};
        cr_expect_eq(pint_spectrum_open_with(&sources[i], &run, &spectrum, NULL), PINT_CANCELLED);
        cr_expect_null(spectrum);
    }
}

Test(host, a_decimal_sign_of_two_bytes) {
    if (shell("test -f /usr/share/i18n/locales/ps_AF").status != 0)
        cr_skip_test("this system has no sources of locales");
    cr_assert_eq(shell("localedef -i ps_AF -f UTF-8 %s", scratch("ps_AF.UTF-8")).status, 0);
    setenv("LOCPATH", scratch(""), 1);
    cr_assert_not_null(setlocale(LC_ALL, "ps_AF.UTF-8"));
    cr_assert_eq(strlen(localeconv()->decimal_point), 2);
    pint_method *method = NULL;
    pint_report *report = NULL;
    assert_ok(pint_method_open(write_file("t.json", "{\"A\": [[0.5]], \"b\": [1.0]}"), &method,
                               &test_error));
    assert_ok(pint_method_describe(method, &report, &test_error));
    FILE *stream = fopen(scratch("out"), "we");
    assert_ok(pint_report_write(report, PINT_FORMAT_JSON, stream, &test_error));
    fclose(stream);
    setlocale(LC_ALL, "C");
    expect_text(read_file(scratch("out")), "0.0833");
    pint_report_free(report);
    pint_method_free(method);
}

Test(host, no_input_or_result_is_overwritten) {
    const char *tableau = write_file("be.csv", "1\n1\n");
    shell("cd %s && ln be.csv hard.csv && ln -s target.csv dangling.csv", scratch(""));
    const char *const clashes[] = {
        text_of(JOB " --method rk4,%s --output %s", tableau, scratch("hard.csv")),
        text_of(JOB " --output %s --per-mode %s", scratch("a.csv"), scratch("./a.csv")),
        text_of(JOB " --output %s --per-mode %s", scratch("target.csv"), scratch("dangling.csv")),
        text_of("pintbound averaging --frequencies %s --dt 1 --steps 4 --output %s", tableau,
                tableau)};
    for (size_t i = 0; i < PINT_COUNT(clashes); i++)
        expect_text(shell("%s", clashes[i]).err, "would be overwritten");
    cr_expect_str_eq(read_file(tableau), "1\n1\n");
    cr_expect_eq(
        shell(JOB " --output %s && test -L %s", scratch("dangling.csv"), scratch("dangling.csv"))
            .status,
        0);
    expect_text(read_file(scratch("target.csv")), "MGRIT");
    shell("(echo before >&2; " JOB " --output /dev/stderr; echo after >&2) 2> %s", scratch("log"));
    expect_text(read_file(scratch("log")), "before\nWith 2 levels");
    expect_text(read_file(scratch("log")), "after");
}

Test(host, odd_surroundings) {
    cr_expect_eq(shell("env --ignore-signal=CHLD " JOB " --plot %s", scratch("a.svg")).status, 0);
    expect_text(read_file(scratch("a.svg")), "</svg>");
    cr_expect_eq(shell(JOB " --per-mode %s >&-", scratch("modes.csv")).status, 1);
    cr_expect_eq(shell(JOB " --output %s --plot %s >&-", scratch("out"), scratch("b.svg")).status,
                 0);
    expect_text(read_file(scratch("b.svg")), "</svg>");
    const char *latin = write_file("caf\xE9.txt", "1\n1\n");
    cr_expect_eq(shell("pintbound method %s --plot %s >/dev/null && iconv -f UTF-8 %s >/dev/null",
                       latin, scratch("c.svg"), scratch("c.svg"))
                     .status,
                 0);
}
