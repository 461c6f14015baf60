#include "cli/execute.h"

#include "cli/layout.h"
#include "cli/mode_file.h"
#include "cli/output.h"
#include "cli/place.h"
#include "cli/solution_file.h"
#include "command/vary.h"
#include "core/limits.h"
#include "core/names.h"
#include "core/utf8.h"
#include "read/file.h"

#include <omp.h>
#include <string.h>
#include <unistd.h>

typedef struct execution {
    const cli_program *program;
    pint_invocation *invocation;
    pint_run run;
    int format, image;
    pint_layout layout;
    int solution_format;
    FILE *report_stream, *plot_stream, *solution_stream;
    cli_mode_file modes;
    double next_progress;
    bool progress_shown;
    pint_spectrum *spectrum;
    pint_report *report;
} execution;

void cli_say(const char *label, const char *text) {
    pint_arena scratch = {0};
    const char *printable = pint_printable(&scratch, text, false);
    fprintf(stderr, "pintbound: %s%s\n", label, scratch.failed ? "out of memory" : printable);
    pint_arena_free(&scratch);
}

static int show_progress(void *context, double fraction) {
    execution *e = context;
    if (omp_get_wtime() >= e->next_progress) {
        e->next_progress = omp_get_wtime() + 0.2;
        e->progress_shown = true;
        fprintf(stderr, "\rworking: %3d%% of this pass", (int)(100 * fraction));
    }
    return 0;
}

static int write_modes(void *context, const char *const *names, size_t columns,
                       const double *values, size_t rows) {
    execution *e = context;
    return e->modes.stream && !cli_mode_file_add(&e->modes, names, columns, values, rows);
}

static pint_status choose_by_extension(const char *option, const char *path,
                                       const char *const *extensions, size_t count, int *index,
                                       pint_error *error) {
    const char *dot = strrchr(path, '.');
    for (*index = 0; dot && (size_t)*index < count; ++*index)
        if (pint_same_name(dot, extensions[*index]))
            return PINT_OK;
    return pint_bad_usage(error, "%s: the name %s must end in %s", option, path,
                          count == 2 ? ".csv or .npy" : ".svg, .png or .pdf");
}

static pint_status refuse_overwriting(const pint_invocation *a, pint_error *error) {
    const pint_strings inputs = cli_inputs(a);
    if (a->arena->failed)
        return pint_no_memory(error);
    const bool prints = !a->common.output || strcmp(a->common.output, "-") == 0;
    const char *const paths[CLI_SLOTS] = {prints ? "/dev/stdout" : a->common.output,
                                          a->common.per_mode, a->common.plot, a->common.solution};
    for (size_t i = 0; i < CLI_SLOTS; i++) {
        for (size_t k = 0; k < i; k++)
            if (cli_is_same_file(paths[i], paths[k]))
                return pint_bad_usage(
                    error,
                    "%s would be overwritten, as it is also another output; choose another name",
                    paths[i]);
        for (size_t k = 0; k < inputs.count; k++)
            if (access(inputs.items[k], F_OK) == 0 && cli_is_same_file(paths[i], inputs.items[k]))
                return pint_bad_usage(
                    error, "%s would be overwritten, as it is also an input; choose another name",
                    paths[i]);
    }
    return PINT_OK;
}

static pint_status read_settings(execution *e, pint_error *error) {
    static const char *const formats[] = {"table", "json", "csv", "markdown", "latex"};

    const pint_common_options *common = &e->invocation->common;
    int choice = 0;
    if (common->format)
        PINT_TRY(pint_choose("--format", common->format, formats, PINT_COUNT(formats), &e->format,
                             error));
    PINT_TRY(cli_read_layout(e->invocation, &e->layout, error));
    PINT_TRY(pint_invocation_pace(e->invocation, &e->run, error));

    if (common->plot)
        PINT_TRY(choose_by_extension(
            "--plot", common->plot, (const char *[]){".svg", ".png", ".pdf"}, 3, &e->image, error));
    if (common->per_mode)
        PINT_TRY(choose_by_extension("--per-mode", common->per_mode,
                                     (const char *[]){".csv", ".npy"}, 2, &choice, error));
    if (common->solution)
        PINT_TRY(choose_by_extension("--solution", common->solution,
                                     (const char *[]){".csv", ".npy"}, 2, &e->solution_format,
                                     error));
    e->modes.is_npy = choice == 1;
    e->run.context = e;
    e->run.picture = common->plot != NULL;
    e->run.per_mode = common->per_mode ? write_modes : NULL;
    e->run.progress = e->run.rank == 0 && isatty(STDERR_FILENO) ? show_progress : NULL;
    e->next_progress = omp_get_wtime() + 0.5;
    return refuse_overwriting(e->invocation, error);
}

/* Files are opened first, so that a bad path is found before the work and not after it. */
static pint_status prepare(execution *e, pint_error *error) {
    const pint_common_options *common = &e->invocation->common;
    PINT_TRY(read_settings(e, error));
    e->report_stream = stdout;
    if (e->run.rank == 0 && common->output && strcmp(common->output, "-") != 0)
        PINT_TRY(cli_output_open(CLI_REPORT_FILE, common->output, &e->report_stream, error));
    if (e->run.rank == 0 && common->per_mode)
        PINT_TRY(cli_output_open(CLI_MODES_FILE, common->per_mode, &e->modes.stream, error));
    if (e->run.rank == 0 && common->plot)
        PINT_TRY(cli_output_open(CLI_PLOT_FILE, common->plot, &e->plot_stream, error));
    if (e->run.rank == 0 && common->solution)
        PINT_TRY(cli_output_open(CLI_SOLUTION_FILE, common->solution, &e->solution_stream, error));
    return pint_invocation_open(e->invocation, &e->run, &e->spectrum, error);
}

static pint_status finish_modes(execution *e, pint_status status, pint_error *error) {
    const char *path = e->invocation->common.per_mode;
    if (status == PINT_OK && e->modes.stream && e->modes.rows == 0)
        status = pint_bad_usage(
            error, "--per-mode: this prediction has no figures per mode; leave it out");
    if (e->modes.failure ||
        (status == PINT_OK && e->modes.stream && !cli_mode_file_finish(&e->modes)))
        status = pint_fail(error, PINT_FAILED, "cannot write %s: %s", path,
                           pint_system_error(e->modes.failure).text);
    return cli_output_close(CLI_MODES_FILE, status, error);
}

static pint_status write_tableaux(execution *e, pint_error *error) {
    pint_arena *arena = e->invocation->arena;
    const pint_strings inputs = cli_inputs(e->invocation);
    int written = 0;
    for (int level = 1; level < PINT_MAX_LEVELS; level++) {
        const char *text =
            pint_report_text(e->report, PINT_SUMMARY, pint_text(arena, "tableau_%d", level));
        const char *path = pint_printf(arena, "%s%d.json", e->invocation->common.tableaux, level);
        if (arena->failed)
            return pint_no_memory(error);
        for (size_t k = 0; text && k < inputs.count; k++)
            if (cli_is_same_file(path, inputs.items[k]))
                return pint_bad_usage(
                    error, "%s would be overwritten, as it is also an input; choose another name",
                    path);
        FILE *stream = NULL;
        if (!text)
            continue;
        PINT_TRY(cli_output_open(CLI_MODES_FILE, path, &stream, error));
        fprintf(stream, "%s\n", text);
        PINT_TRY(cli_output_close(CLI_MODES_FILE, PINT_OK, error));
        written++;
    }
    if (!written)
        cli_say("warning: ", "--tableaux: the best setting has no designed stepper, so no file was "
                             "written; see --coarse-methods design");
    return PINT_OK;
}

static pint_status write_solution(const execution *e, pint_error *error) {
    const char *path = e->invocation->common.solution;
    char linear[PATH_MAX];
    pint_locate_file(pint_or_empty(pint_report_text(e->report, PINT_INPUT, "linear")), linear);
    if (*linear && cli_is_same_file(path, linear))
        return pint_bad_usage(
            error, "%s would be overwritten, as it is also an input; choose another name", path);
    cli_write_solution(&e->report->solution, e->solution_format == 1, e->solution_stream);
    return cli_output_close(CLI_SOLUTION_FILE, PINT_OK, error);
}

static pint_status publish(execution *e, pint_error *error) {
    if ((e->layout.show || e->layout.digits) &&
        (e->format == PINT_FORMAT_JSON || e->format == PINT_FORMAT_CSV))
        cli_say("warning: ",
                "JSON and CSV keep every key and digit; --show and --digits are for tables");
    for (size_t i = 0; pint_report_warning(e->report, i); i++)
        cli_say("warning: ", pint_report_warning(e->report, i));
    PINT_TRY(cli_output_close(CLI_REPORT_FILE,
                              pint_report_write_with(e->report, (pint_format)e->format, &e->layout,
                                                     e->report_stream, error),
                              error));
    if (e->solution_stream)
        PINT_TRY(write_solution(e, error));
    if (e->invocation->common.tableaux)
        PINT_TRY(write_tableaux(e, error));
    if (!e->plot_stream)
        return PINT_OK;
    const pint_status status = cli_output_close(
        CLI_PLOT_FILE, pint_report_plot(e->report, (pint_image)e->image, e->plot_stream, error),
        error);
    if (status == PINT_UNAVAILABLE)
        cli_say("warning: ", error->message);
    return status == PINT_UNAVAILABLE ? PINT_OK : status;
}

static pint_status agree(const execution *e, pint_status status, pint_error *error) {
    return e->program->agree ? e->program->agree(status, error) : status;
}

pint_status cli_execute(const cli_program *program, pint_invocation *invocation, bool *broken,
                        pint_error *error) {
    execution e = {.program = program, .invocation = invocation, .run = program->run};
    cli_guard_outputs();
    pint_status status = agree(&e, prepare(&e, error), error);

    if (status == PINT_OK)
        status = pint_vary(invocation, e.spectrum, &e.run, &e.report, error);
    if (e.progress_shown)
        fputs("\r\033[K", stderr);
    status = agree(&e, finish_modes(&e, status, error), error);
    if (status == PINT_OK && e.run.rank == 0)
        status = publish(&e, error);
    for (int slot = 0; slot < CLI_SLOTS; slot++)
        status = cli_output_close((cli_slot)slot, status, error);
    *broken = pint_report_number(e.report, PINT_SUMMARY, "holds") == 0;
    pint_report_free(e.report);
    pint_spectrum_free(e.spectrum);
    return agree(&e, status, error);
}
