/* The lines that XBraid, PyMGRIT and pySDC print. */
#include "read/log_dialect.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each of these takes NULL, and gives it where the text is not as expected. */
static const char *after(const char *text, const char *mark) {
    const char *found = text ? strstr(text, mark) : NULL;
    return found ? pint_skip_blanks(found + strlen(mark)) : NULL;
}

static const char *scan_real(const char *text, double *value) {
    pint_decimal number;
    const char *end = text ? pint_scan_decimal(text, '.', 0, &number) : NULL;
    if (end) {
        *value = number.value;
        return pint_skip_blanks(end);
    }
    text = text && *text == '-' ? text + 1 : text;
    *value = INFINITY;
    return text && (pint_starts_with(text, "nan") || pint_starts_with(text, "inf"))
               ? pint_skip_blanks(text + 3)
               : NULL;
}

static const char *scan_count(const char *text, int64_t *count) {
    if (!text || !pint_is_digit(*text))
        return NULL;
    for (*count = 0; pint_is_digit(*text); text++)
        *count = *count > INT32_MAX ? *count : 10 * *count + (*text - '0');
    return pint_skip_blanks(text);
}

static size_t line_with(const pint_log_lines *run, size_t from, const char *mark) {
    while (from < run->lines.count && !strstr(run->lines.items[from], mark))
        from++;
    return from;
}

/* What follows "label =" or "label :" in the first line from `from` that has it. */
static const char *stated(const pint_log_lines *run, size_t from, const char *label) {
    for (; from < run->lines.count; from++) {
        const char *rest = after(run->lines.items[from], label);
        if (!rest || (*rest != '=' && *rest != ':'))
            continue;
        rest = pint_skip_blanks(rest + 1);
        size_t length = strlen(rest);
        while (length && pint_is_blank(rest[length - 1]))
            length--;
        return pint_text(run->arena, "%.*s", (int)length, rest);
    }
    return NULL;
}

static bool is(const char *value, const char *word) { return value && pint_same_name(value, word); }

/* words[] has pairs of theirs and ours, and ends with NULL. */
static void translate(const pint_log_lines *run, const char *option, const char *value,
                      const char *const *words) {
    for (; *words; words += 2)
        if (is(value, words[0])) {
            pint_log_set(run->log, option, words[1]);
            return;
        }
    if (value)
        pint_strings_add(
            run->arena, &run->log->warnings,
            pint_printf(run->arena,
                        "the run had '%.40s' for --%s, which the forecast does not model", value,
                        option));
}

#define TRANSLATE(run, option, value, ...)                                                         \
    translate(run, option, value, (const char *[]){__VA_ARGS__, NULL})

static void expect(const pint_log_lines *run, size_t from, const char *label, const char *usual) {
    const char *value = stated(run, from, label);
    if (value && !is(value, usual))
        pint_strings_add(run->arena, &run->log->warnings,
                         pint_printf(run->arena,
                                     "the run had %s = %.40s, which the forecast does not model",
                                     pint_skip_blanks(label), value));
}

static const char *appended(const pint_log_lines *run, const char *list, const char *item) {
    return pint_text(run->arena, "%s%s%s", list, *list ? "," : "", item);
}

static const char *relaxation(double sweeps) {
    static const char longest[] = "FCFCFCFCFCFCFCFCFCF";
    return longest + sizeof longest - 2 - 2 * (size_t)fmax(0, fmin(sweeps, PINT_MAX_SWEEPS + 1));
}

static void set_interval(const pint_log_lines *run, const char *start, const char *stop) {
    double ends[2];
    if (scan_real(start, &ends[0]) && scan_real(stop, &ends[1]) && isfinite(ends[1] - ends[0]))
        pint_log_set(run->log, "t-end",
                     pint_text(run->arena, "%s", pint_exact_text(ends[1] - ends[0]).text));
}

static bool xbraid_entry(const char *line, pint_log_entry *entry) {
    const char *rest = after(scan_count(after(line, "Braid: || r_"), &entry->number), "||");
    if (rest && pint_starts_with(rest, "not available")) {
        entry->value = NAN;
        return true;
    }
    rest = scan_real(after(rest, "="), &entry->value);
    return rest && *rest == ',';
}

/* Rows of level, points, factor, sweeps and, since version 3, the weight; a rank's tag may lead. */
static void xbraid_levels(const pint_log_lines *run, size_t heading, int64_t levels) {
    const char *lists[3] = {"", "", ""};
    int64_t level = 0;
    for (size_t at = heading + 1;
         at < run->lines.count && level + 1 < levels && level < PINT_MAX_LEVELS; at++) {
        const char *line = run->lines.items[at];
        const char *rest =
            pint_skip_blanks(line[strcspn(line, ":]")] ? strpbrk(line, ":]") + 1 : line);
        rest = strchr(rest, ':') ? after(rest, ":") : rest;
        double row[5] = {-1, 0, 0, 0, 1};
        for (int k = 0; k < 5 && rest && (*rest || k < 4); k++)
            rest = scan_real(rest, &row[k]);
        if (!rest || *rest || row[0] != (double)level)
            continue;
        lists[0] = appended(run, lists[0], pint_exact_text(row[2]).text);
        lists[1] = appended(run, lists[1], relaxation(row[3]));
        lists[2] = appended(run, lists[2], pint_exact_text(row[4]).text);
        level++;
    }
    for (int k = 0; level + 1 == levels && k < 3; k++)
        pint_log_set(run->log, (const char *[]){"coarsen", "relax", "weight"}[k], lists[k]);
}

static void xbraid_settings(const pint_log_lines *run) {
    pint_log *log = run->log;
    const size_t opening = line_with(run, 0, "Begin simulation,");
    const size_t first = line_with(run, 0, "Braid: || r_");
    const size_t block = line_with(run, first, "  start time = ");
    int64_t count = 0;
    pint_log_set(log, "steps", stated(run, block, "time steps"));
    if (opening < run->lines.count &&
        scan_count(after(run->lines.items[opening], "simulation,"), &count))
        pint_log_set(log, "steps",
                     pint_text(run->arena, "%s", pint_exact_text((double)count).text));
    set_interval(run, stated(run, block, "start time"), stated(run, block, "stop time"));
    TRANSLATE(run, "skip", stated(run, block, "skip down cycle"), "1", "on", "0", "off");
    if (line_with(run, 0, "Braid: || r_0 ||") < run->lines.count)
        pint_log_set(log, "skip", isnan(log->residual[0]) ? "on" : "off");
    TRANSLATE(run, "cycle", stated(run, block, "use fmg?"), "1", "F", "0", "V");
    const char *relative = stated(run, block, "use relative tol?");
    if (relative)
        pint_log_set(log, is(relative, "1") ? "tol" : "abs-tol",
                     stated(run, block, "stopping tolerance"));
    pint_log_set(log, "max-iterations", stated(run, block, "max iterations"));
    pint_log_set(log, "min-coarse", stated(run, block, "min coarse"));
    pint_log_set(log, "levels", stated(run, block, "max number of levels"));
    static const char *const norms[][2] = {{"1-norm Temporal", "1"}, {"Inf-norm Temporal", "inf"}};
    for (size_t k = 0; k < PINT_COUNT(norms); k++)
        if (line_with(run, block, norms[k][0]) < run->lines.count)
            pint_log_set(log, "temporal-norm", norms[k][1]);
    if (scan_count(stated(run, block, "  number of levels"), &count))
        xbraid_levels(run, line_with(run, block, "time-pts"), count);
    static const char *const usual[][2] = {
        {"use seq soln?", "0"},        {"periodic", "0"},
        {"relax_only_cg", "0"},        {"number of refinements", "0"},
        {"V-cycles / FMG level", "1"}, {"number fmg cycles", "-1"}};
    for (size_t k = 0; k < PINT_COUNT(usual); k++)
        expect(run, block, usual[k][0], usual[k][1]);
    log->complete = block < run->lines.count;
}

static bool pymgrit_entry(const char *line, pint_log_entry *entry) {
    const char *rest = scan_count(after(line, "iter "), &entry->number);
    if (!rest || !pint_starts_with(rest, "| conv"))
        return false;
    rest = scan_real(after(rest, ":"), &entry->value);
    return rest && *rest == '|';
}

/* From a Python list, or one number. */
static const char *list_of(const pint_log_lines *run, const char *text, bool relaxations) {
    const char *list = "";
    double value = 0;
    for (int k = 0;
         text && k < PINT_MAX_LEVELS && (text = scan_real(text + strspn(text, "[, "), &value)); k++)
        list = appended(run, list, relaxations ? relaxation(value) : pint_exact_text(value).text);
    return list;
}

static void pymgrit_settings(const pint_log_lines *run) {
    pint_log *log = run->log;
    const size_t block = line_with(run, 0, "Run parameter overview");
    const char *interval = stated(run, block, "time interval");
    int64_t points = 0;
    set_interval(run, after(interval, "["), after(interval, ","));
    if (scan_count(stated(run, block, "number of time points"), &points))
        pint_log_set(log, "steps",
                     pint_text(run->arena, "%s", pint_exact_text((double)points - 1).text));
    pint_log_set(log, "levels", stated(run, block, "number of levels"));
    pint_log_set(log, "coarsen", list_of(run, stated(run, block, "coarsening factors"), false));
    pint_log_set(log, "relax", list_of(run, stated(run, block, "cf_iter"), true));
    pint_log_set(log, "weight", stated(run, block, "relaxation weight"));
    pint_log_set(log, "cycle", stated(run, block, "cycle type"));
    pint_log_set(log, "abs-tol", stated(run, block, "stopping tolerance"));
    TRANSLATE(run, "skip", stated(run, block, "nested iteration"), "True", "on", "False", "off");
    expect(run, block, "convergence criterion", "0");
    log->complete = line_with(run, 0, "Solve took") < run->lines.count;
}

static bool pysdc_entry(const char *line, pint_log_entry *entry) {
    int64_t level = 0;
    const char *rest = scan_count(after(line, "Process "), &entry->process);
    rest = scan_real(after(rest, "on time"), &entry->time);
    rest = scan_count(after(rest, "Level:"), &level);
    rest = scan_count(after(rest, "Iteration:"), &entry->number);
    rest = after(scan_count(after(rest, "Sweep:"), &entry->sweep), "esidual:");
    const char *exponent = after(rest, "e");
    return level == 0 && scan_real(rest, &entry->value) &&
           (isinf(entry->value) || (exponent && strlen(exponent) >= 3));
}

static void pysdc_settings(const pint_log_lines *run) {
    pint_log *log = run->log;
    int64_t steps = 0;
    for (size_t at = 0; at < run->lines.count; at++) {
        pint_log_entry entry = {0};
        if (pysdc_entry(run->lines.items[at], &entry) && entry.process >= steps)
            steps = entry.process + 1;
    }
    log->complete |= line_with(run, 0, "Finished run after") < run->lines.count;
    if (steps && (log->complete || log->end > 2))
        pint_log_set(log, "steps", pint_text(run->arena, "%d", (int)steps));
    const size_t block = line_with(run, 0, "Setup overview");
    const char *fine = stated(run, block, " num_nodes");
    const char *coarse = stated(run, line_with(run, block, " Level  1"), " num_nodes");
    const char *tolerance = stated(run, block, " restol");
    pint_log_set(log, "nodes", fine && coarse ? appended(run, fine, coarse) : fine);
    if (fine && !coarse)
        TRANSLATE(run, "variant", stated(run, block, " mssdc_jac"), "True", "jacobi", "False",
                  "gauss-seidel");
    pint_log_set(log, "dt", stated(run, block, " dt"));
    pint_log_set(log, "sweeps", stated(run, block, " nsweeps"));
    pint_log_set(log, "abs-tol", tolerance && *tolerance == '-' ? "1e-300" : tolerance);
    pint_log_set(log, "max-iterations", stated(run, block, " maxiter"));
    TRANSLATE(run, "sweeper", stated(run, block, " QI"), "IE", "ie", "BE", "ie", "LU", "lu",
              "MIN-SR-S", "min-sr-s", "MIN-SR-NS", "min-sr-ns");
    TRANSLATE(run, "quadrature", stated(run, block, " quad_type"), "RADAU-RIGHT", "radau",
              "LOBATTO", "lobatto");
    TRANSLATE(run, "predict", stated(run, block, " predict_type"), "None", "none", "fine_only",
              "fine-only", "pfasst_burnin", "burnin");
    static const char *const usual[][2] = {{" residual_type", "full_abs"},
                                           {" initial_guess", "spread"},
                                           {" do_coll_update", "False"},
                                           {" finter", "False"},
                                           {" node_type", "LEGENDRE"}};
    for (size_t k = 0; k < PINT_COUNT(usual); k++)
        expect(run, block, usual[k][0], usual[k][1]);
    if (line_with(run, block, " Level  2") < run->lines.count)
        pint_strings_add(run->arena, &log->warnings,
                         "the run had more than two levels, which the forecast does not model");
    log->staggered = steps > 1 && !is(stated(run, block, " all_to_done"), "True");
}

const pint_log_dialect pint_log_dialects[] = {
    {"xbraid", "Braid: Begin simulation", xbraid_entry, xbraid_settings},
    {"pymgrit", " - Start setup", pymgrit_entry, pymgrit_settings},
    {"pysdc", "dependency) -- BEGIN", pysdc_entry, pysdc_settings},
    {0}};
