/* A stepper and a nonlinearity that are functions of the caller. */
#include "support.h"

typedef struct counter {
    int calls, last;
} counter;

/* Backward Euler on u' = [-1 30; 0 -40]u + (1, 1). */
static int step(void *context, int level, double t, double dt, double *u) {
    counter *c = context;
    (void)level, (void)t;
    u[1] = (u[1] + dt) / (1 + 40 * dt);
    u[0] = (u[0] + dt + 30 * dt * u[1]) / (1 + dt);
    return ++c->calls == c->last;
}

static pint_status call_with(const char *command, const char *option, const pint_data *data,
                             const char *more, const char *value, pint_report **report) {
    const pint_argument arguments[] = {{option, NULL, data},
                                       {"steps", "400", NULL},
                                       {"dt", "0.01", NULL},
                                       {"coarsen", "10", NULL},
                                       {more, value, NULL}};
    return pint_call(command, arguments, PINT_COUNT(arguments), NULL, report, &test_error);
}

Test(callbacks, a_stepper_gives_what_its_matrix_gives) {
    const pint_data stepper = {sizeof stepper, "step", .rows = 2, .step = step,
                               .context = &(counter){0}};
    pint_report *report = NULL;
    assert_ok(call_with("mgrit", "step", &stepper, "relax", "F", &report));
    const json_t *whole = predict("mgrit --matrix %s --layout dense --whole --keep-boundary-rows "
                                  "--steps 400 --dt 0.01 --coarsen 10 --relax F",
                                  write_file("L", "-1 30\n0 -40\n"));
    expect_close(pint_report_number(report, 0, "exact"), figure(whole, 0, "exact"), 1e-6);
    cr_expect_eq(pint_report_number(report, 0, "iterations"), figure(whole, 0, "iterations"));
    pint_report_free(report);
}

Test(callbacks, a_stepper_that_gives_up_is_not_called_again) {
    for (int last = 1; last <= 6; last++) {
        counter c = {.last = last};
        const pint_data stepper = {sizeof stepper, "step", .rows = 2, .step = step, .context = &c};
        pint_report *report = NULL;
        cr_expect_eq(call_with("mgrit", "step", &stepper, "relax", "F", &report), PINT_CANCELLED);
        cr_expect_eq(c.calls, last);
        cr_expect_null(report);
    }
}

static int cubic(void *context, double *u) {
    (void)context;
    u[1] = -2 * u[0] * u[0] * u[0];
    u[0] = 0;
    return 0;
}

#define OSCILLATOR "{\"linear\": [[0, 40], [-40, 0]], \"initial\": [1, 0]"

Test(callbacks, a_nonlinearity_gives_what_its_terms_give) {
    const pint_data function = {sizeof function, "N", .rows = 2, .map = cubic};
    pint_report *report = NULL;
    assert_ok(call_with("averaging", "nonlinearity", &function, "system",
                        write_file("linear", OSCILLATOR "}"), &report));
    const json_t *terms = predict(
        "averaging --system %s --steps 400 --dt 0.01 --coarsen 10",
        write_file("whole", OSCILLATOR
                   ", \"terms\": [{\"to\": 1, \"from\": [0, 0, 0], \"coefficient\": -2}]}"));
    cr_expect_eq(pint_report_number(report, PINT_SUMMARY, "iterations"),
                 figure(terms, PINT_SUMMARY, "iterations"));
    expect_close(pint_report_number(report, 0, "window"), figure(terms, 0, "window"), 0.05);
    pint_report_free(report);
}
