#include "methods/pfasst/log.h"

#include "core/names.h"
#include "core/number_text.h"
#include "core/scalar.h"
#include "methods/pfasst/setting.h"

#include <string.h>

enum { MOST_STEPS = 1 << 24 };

/* The parameters of the controller, the step, the levels and their sweepers. */
static const pint_log_label labels[] = {{"all_to_done", NULL},
                                        {"mssdc_jac", NULL},
                                        {"predict_type", NULL},
                                        {"maxiter", NULL},
                                        {"errtol", NULL},
                                        {"num_nodes", NULL},
                                        {"nsweeps", NULL},
                                        {"restol", NULL},
                                        {"dt_initial", NULL},
                                        {"dump_setup", NULL},
                                        {"fname", NULL},
                                        {"hook_class", NULL},
                                        {"log_to_file", NULL},
                                        {"logger_level", NULL},
                                        {"comm", NULL},
                                        {"QI", NULL},
                                        {"QE", NULL},
                                        {"residual_type", NULL},
                                        {"initial_guess", NULL},
                                        {"do_coll_update", NULL},
                                        {"quad_type", ""},
                                        {"dt", ""},
                                        {"use_iteration_estimator", "False"},
                                        {"finter", "False"},
                                        {"node_type", "LEGENDRE"},
                                        {"skip_residual_computation", "()"},
                                        {0}};
static const pint_log_label transfer_labels[] = {
    {"periodic", NULL}, {"equidist_nested", NULL}, {"iorder", NULL}, {"rorder", NULL}, {0}};

/* A line such as "Sweeper: <class 'a.b.NAME'>". */
static void check_class(const pint_log_lines *run, const char *line, const char *role,
                        const char *const *modelled) {
    const char *name = pint_log_after(line, role) ? strrchr(line, '.') : NULL;
    for (; name && *modelled; modelled++)
        if (strstr(line, *modelled))
            return;
    if (name)
        pint_log_name(run, pint_text(run->arena, "%s %.*s", role,
                                     (int)pint_min(40, (int64_t)strcspn(name + 1, "'")), name + 1));
}

/* A row of the table of convergence controllers. */
static void check_controller(const pint_log_lines *run, const char *line) {
    const char *name = pint_log_after(
        pint_log_scan_count(
            pint_log_after(pint_log_scan_count(pint_log_after(line, "|"), &(int64_t){0}), "|"),
            &(int64_t){0}),
        "|");
    if (name && !strstr(name, "BasicRestarting") && !strstr(name, "SpreadStepSizes") &&
        !strstr(name, "CheckConvergence"))
        pint_log_name(run, pint_text(run->arena, "the convergence controller %.40s", name));
}

/* The problem's own parameters are for the user's operator to reflect. */
static void account_for_setup(const pint_log_lines *run, size_t block) {
    const size_t end = pint_log_line_with(run, block, "dependency) -- END");
    const pint_log_label *table = labels;
    for (size_t at = block; at < end; at++) {
        const char *line = run->lines.items[at];
        if (strstr(line, " Problem: ") || strstr(line, "NoCoarse.") || strstr(line, ".SameGrid") ||
            strstr(line, "Active convergence"))
            table = NULL;
        else if (strstr(line, " Data type "))
            table = labels;
        else if (strstr(line, " Space Transfer: "))
            table = transfer_labels;
        if (table) {
            pint_log_account(run, at, at + 1, " = ", table);
            check_class(run, line, "Sweeper:",
                        (const char *[]){".generic_implicit'", ".imex_1st_order'",
                                         ".generic_implicit_MPI'", ".imex_1st_order_MPI'", NULL});
            check_class(run, line, "Base Transfer:",
                        (const char *[]){".BaseTransfer", ".base_transfer_MPI'", NULL});
            check_class(run, line,
                        "Space Transfer:", (const char *[]){"TransferMesh.mesh_to_mesh", NULL});
        }
        check_controller(run, line);
    }
}

static bool scan_entry(const char *line, pint_log_entry *entry) {
    int64_t level = 0;
    const char *rest = pint_log_scan_count(pint_log_after(line, "Process "), &entry->process);
    rest = pint_log_scan_real(pint_log_after(rest, "on time"), &entry->time);
    rest = pint_log_scan_count(pint_log_after(rest, "Level:"), &level);
    rest = pint_log_scan_count(pint_log_after(rest, "Iteration:"), &entry->number);
    rest = pint_log_after(pint_log_scan_count(pint_log_after(rest, "Sweep:"), &entry->sweep),
                          "esidual:");
    const char *exponent = pint_log_after(rest, "e");
    return level == 0 && pint_log_scan_real(rest, &entry->value) &&
           (isinf(entry->value) || (exponent && strlen(exponent) >= 3));
}

bool pint_pysdc_entry(const char *line, pint_log_entry *entry) {
    return scan_entry(line, entry) && entry->number > 0;
}

/* A step is known by its time; or where six decimals cannot show that, by its process and by how
 * often that has started again. */
typedef struct step_counter {
    double dt, start;
    int64_t processes;
    struct {
        pint_log_entry last;
        int64_t blocks;
    } * of;
} step_counter;

static int64_t step_of(const step_counter *c, const pint_log_entry *entry) {
    const pint_log_entry last = c->of[entry->process].last;
    c->of[entry->process].last = *entry;
    if (c->dt >= 1e-4)
        return (int64_t)fmin(MOST_STEPS, fmax(0, round((entry->time - c->start) / c->dt)));
    c->of[entry->process].blocks += !c->of[entry->process].blocks || entry->time > last.time ||
                                    entry->number < last.number ||
                                    (entry->number == last.number && entry->sweep <= last.sweep);
    return pint_min(MOST_STEPS, (c->of[entry->process].blocks - 1) * c->processes + entry->process);
}

/* With `counts`, fills those in. Returns the number of steps. */
static int64_t count_iterations(const pint_log_lines *run, step_counter c, int *counts) {
    int64_t steps = 0;
    c.of = pint_alloc(run->arena, (size_t)c.processes, sizeof *c.of);
    for (size_t at = 0; c.of && at < run->lines.count; at++) {
        pint_log_entry entry = {0};
        if (!scan_entry(run->lines.items[at], &entry) || entry.process >= c.processes)
            continue;
        const int64_t step = step_of(&c, &entry);
        steps = pint_max(steps, step + 1);
        if (counts)
            counts[step] = (int)pint_max(counts[step], entry.number);
    }
    return steps;
}

static void read_steps(const pint_log_lines *run, const char *dt) {
    pint_log *log = run->log;
    step_counter c = {.start = INFINITY};
    if (!pint_log_scan_real(dt, &c.dt) || isinf(c.dt))
        c.dt = 0;
    for (size_t at = 0; at < run->lines.count; at++) {
        pint_log_entry entry = {0};
        if (!scan_entry(run->lines.items[at], &entry) || entry.process > PINT_MAX_ITERATIONS)
            continue;
        c.processes = pint_max(c.processes, entry.process + 1);
        c.start = fmin(c.start, entry.time - (double)entry.process * c.dt);
        log->exchanged |= strstr(run->lines.items[at], "IT_CHECK") != NULL;
    }
    if (c.processes == 0 || !(log->complete || log->end > 2))
        return;
    log->steps = count_iterations(run, c, NULL);
    log->step_iterations = PINT_NEW(run->arena, int, log->steps);
    count_iterations(run, c, log->step_iterations);
    const size_t end = pint_log_line_with(run, 0, run->dialect->closing);
    const bool ended = end < run->lines.count;
    if (ended)
        pint_log_scan_real(pint_log_after(run->lines.items[end], run->dialect->closing),
                           &log->seconds);
    log->ranks = pint_log_line_with(run, 0, ".controller_MPI") < run->lines.count ? c.processes : 1;
    log->ended_steps = ended ? log->steps : (log->steps - 1) / c.processes * c.processes;
    pint_log_set(
        log, "steps",
        pint_text(run->arena, "%d", (int)(ended ? log->steps : log->ended_steps + c.processes)));
    if (log->steps > c.processes || pint_log_line_with(run, 0, "Setup overview") < run->lines.count)
        pint_log_set(log, "block-steps", pint_text(run->arena, "%d", (int)c.processes));
}

/* The value on each level as a list, which is short if they are all the same; or NULL. */
static const char *by_level(const pint_log_lines *run, size_t block, const char *label,
                            bool whole) {
    const char *list = NULL;
    const char *first = NULL;
    for (int l = 0; l < PINT_MAX_LEVELS; l++) {
        const size_t at = pint_log_line_with(run, block, pint_text(run->arena, " Level %2d", l));
        const char *value = pint_log_stated(run, l ? at : block, label);
        if (!value)
            break;
        first = l ? first : value;
        whole |= strcmp(value, first) != 0;
        list = pint_log_appended(run, l ? list : "", value);
    }
    return whole ? list : first;
}

static void read_sweepers(const pint_log_lines *run, size_t block) {
    const char *list = by_level(run, block, " QI", false);
    const pint_strings names = list ? pint_split(run->arena, list, ',') : (pint_strings){0};
    const char *ours = "";
    for (size_t l = 0; l < names.count; l++) {
        int index = 0;
        if (pint_sdc_choose("", names.items[l], pint_sweeper_names, PINT_SWEEPERS, &index,
                            &(pint_error){0}) != PINT_OK)
            pint_log_name(run, pint_text(run->arena, "%.40s for --sweeper", names.items[l]));
        ours = pint_log_appended(run, ours, pint_sweeper_names[index]);
    }
    pint_log_set(run->log, "sweeper", ours);
    if (pint_log_line_with(run, block, ".imex_1st_order") < run->lines.count)
        pint_log_set(run->log, "explicit-sweeper", by_level(run, block, " QE", false));
    const char *kind = pint_log_stated(run, block, " quad_type");
    PINT_LOG_TRANSLATE(run, "quadrature", kind, "RADAU-RIGHT", "radau", "LOBATTO", "lobatto",
                       "GAUSS", "gauss");
    if (!pint_log_is(kind, "GAUSS") &&
        strstr(pint_or_empty(by_level(run, block, " do_coll_update", false)), "True"))
        pint_log_name(run, "do_coll_update = True");
    const char *guess = pint_log_stated(run, block, " initial_guess");
    if (!pint_log_is(guess, "spread"))
        PINT_LOG_TRANSLATE(run, "sweeper-guess", guess, "copy", "copy", "zero", "zero");
}

/* A grid is halved if its first size, in brackets or not, is. */
static void read_grids(const pint_log_lines *run, size_t block) {
    const char *factors = "";
    int64_t above = 0;
    for (int l = 0; l < PINT_MAX_LEVELS; l++) {
        const size_t at = pint_log_line_with(run, block, pint_text(run->arena, " Level %2d", l));
        const char *sizes = pint_log_stated(run, at, " nvars");
        int64_t size = 0;
        if (!sizes || !pint_log_scan_count(sizes + strspn(sizes, "(["), &size))
            break;
        if (l && size != above && size != above / 2)
            pint_log_name(run, "a grid that is not half of the one above");
        if (l)
            factors = pint_log_appended(run, factors, size == above ? "1" : "2");
        above = size;
        const char *comma = strchr(sizes, ',');
        int directions = 1;
        for (; comma; comma = strchr(comma + 1, ','))
            directions += comma[1] == ' ';
        run->log->sizes[l] = pow((double)size, directions);
    }
    run->log->coarsens = strchr(factors, '2');
    if (!run->log->coarsens)
        return;
    pint_log_set(run->log, "coarsen-space", factors);
    pint_log_set(run->log, "interpolation-order", pint_log_stated(run, block, " iorder"));
    pint_log_set(run->log, "restriction-order", pint_log_stated(run, block, " rorder"));
}

void pint_pysdc_settings(const pint_log_lines *run) {
    pint_log *log = run->log;
    const size_t block = pint_log_line_with(run, 0, "Setup overview");
    const char *nodes = by_level(run, block, " num_nodes", true);
    read_steps(run, pint_log_stated(run, block, " dt"));
    pint_log_set(log, "nodes", nodes);
    if (nodes && !strchr(nodes, ','))
        PINT_LOG_TRANSLATE(run, "variant", pint_log_stated(run, block, " mssdc_jac"), "True",
                           "jacobi", "False", "gauss-seidel");
    pint_log_set(log, "dt", pint_log_stated(run, block, " dt"));
    pint_log_set(log, "sweeps", by_level(run, block, " nsweeps", false));
    pint_log_set_tolerance(run, "abs-tol", pint_log_stated(run, block, " restol"));
    pint_log_set(log, "max-iterations", pint_log_stated(run, block, " maxiter"));
    read_sweepers(run, block);
    read_grids(run, block);
    PINT_LOG_TRANSLATE(run, "predict", pint_log_stated(run, block, " predict_type"), "None", "none",
                       "fine_only", "fine-only", "pfasst_burnin", "burnin");
    if (pint_log_is(pint_log_stated(run, block, " all_to_done"), "True"))
        pint_log_set(log, "stop", "all");
    if (!pint_log_is(pint_log_stated(run, block, " residual_type"), "full_abs"))
        pint_log_set(log, "residual-type", pint_log_stated(run, block, " residual_type"));
    account_for_setup(run, block);
}
