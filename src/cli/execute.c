#include "cli/execute.h"

#include "cli/layout.h"
#include "cli/mode_file.h"
#include "cli/signals.h"
#include "cli/solution_file.h"
#include "command/vary.h"
#include "core/limits.h"
#include "core/names.h"
#include "core/utf8.h"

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
    pint_files files;
    pint_output *report_file, *modes_file, *plot_file, *solution_file; /* or NULL */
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

static int announce(void *context, const char *sentence) {
    const execution *e = context;
    if (e->progress_shown)
        fputs("\r\033[K", stderr);
    cli_say("", sentence);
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
    e->run.announce = e->run.rank == 0 ? announce : NULL;
    e->next_progress = omp_get_wtime() + 0.5;
    e->run.files = &e->files;
    return PINT_OK;
}

static pint_status begin_output(execution *e, const char *path, pint_output **output,
                                pint_error *error) {
    if (!path || e->run.rank != 0)
        return PINT_OK;
    PINT_TRY(pint_claim_output(&e->files, path, output, error));
    return pint_open_output(*output, error);
}

/* Files are opened first, so that a bad path is found before the work and not after it. */
static pint_status prepare(execution *e, pint_error *error) {
    const pint_common_options *common = &e->invocation->common;
    PINT_TRY(read_settings(e, error));
    const bool prints = !common->output || strcmp(common->output, "-") == 0;
    pint_output *printed = NULL;
    if (prints && e->run.rank == 0 && access("/dev/stdout", F_OK) == 0)
        PINT_TRY(pint_claim_output(&e->files, "/dev/stdout", &printed, error));
    PINT_TRY(begin_output(e, prints ? NULL : common->output, &e->report_file, error));
    PINT_TRY(begin_output(e, common->per_mode, &e->modes_file, error));
    PINT_TRY(begin_output(e, common->plot, &e->plot_file, error));
    PINT_TRY(begin_output(e, common->solution, &e->solution_file, error));
    e->modes.stream = e->modes_file ? e->modes_file->stream : NULL;
    const pint_status status = pint_invocation_open(e->invocation, &e->run, &e->spectrum, error);
    PINT_TRY(pint_check_outputs(&e->files, error));
    return status;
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
    return pint_close_output(&e->files, e->modes_file, status, error);
}

static const char *tableau_of(const execution *e, int level) {
    return pint_report_text(e->report, PINT_SUMMARY,
                            pint_text(e->invocation->arena, "tableau_%d", level));
}

/* All are claimed before anything is written. */
static pint_status claim_tableaux(execution *e, pint_output **outputs, pint_error *error) {
    const char *prefix = e->invocation->common.tableaux;
    int count = 0;
    for (int level = 1; prefix && level < PINT_MAX_LEVELS; level++) {
        const char *path = pint_printf(e->invocation->arena, "%s%d.json", prefix, level);
        if (!tableau_of(e, level))
            continue;
        PINT_TRY(path ? pint_claim_output(&e->files, path, &outputs[level], error)
                      : pint_no_memory(error));
        count++;
    }
    if (prefix && !count)
        cli_say("warning: ", "--tableaux: the best setting has no designed stepper, so no file was "
                             "written; see --coarse-methods sdirk");
    return pint_check_outputs(&e->files, error);
}

static pint_status write_tableaux(execution *e, pint_output **outputs, pint_error *error) {
    for (int level = 1; level < PINT_MAX_LEVELS; level++) {
        if (!outputs[level])
            continue;
        const char *text = pint_printf(e->invocation->arena, "%s\n", tableau_of(e, level));
        PINT_TRY(text ? pint_write_output(&e->files, outputs[level], text, strlen(text), error)
                      : pint_no_memory(error));
    }
    return PINT_OK;
}

static pint_status claim_steppers(execution *e, pint_output **outputs, pint_error *error) {
    const char *name = NULL;
    for (size_t i = 0; pint_report_file(e->report, i, &name); i++)
        PINT_TRY(pint_claim_output(&e->files, name, &outputs[i], error));
    return PINT_OK;
}

static pint_status write_steppers(execution *e, pint_output **outputs, pint_error *error) {
    for (size_t i = 0; outputs[i]; i++) {
        const char *text = pint_report_file(e->report, i, NULL);
        PINT_TRY(pint_write_output(&e->files, outputs[i], text, strlen(text), error));
    }
    return PINT_OK;
}

static pint_status publish(execution *e, pint_error *error) {
    pint_output *tableaux[PINT_MAX_LEVELS] = {0};
    pint_output *steppers[2 * PINT_MAX_LEVELS] = {0};
    PINT_TRY(claim_steppers(e, steppers, error));
    PINT_TRY(claim_tableaux(e, tableaux, error));
    if ((e->layout.show || e->layout.digits) &&
        (e->format == PINT_FORMAT_JSON || e->format == PINT_FORMAT_CSV))
        cli_say("warning: ",
                "JSON and CSV keep every key and digit; --show and --digits are for tables");
    for (size_t i = 0; pint_report_warning(e->report, i); i++)
        cli_say("warning: ", pint_report_warning(e->report, i));
    PINT_TRY(pint_report_write_with(e->report, (pint_format)e->format, &e->layout,
                                    e->report_file ? e->report_file->stream : stdout, error));
    PINT_TRY(pint_close_output(&e->files, e->report_file, PINT_OK, error));
    if (e->solution_file)
        cli_write_solution(&e->report->solution, e->solution_format == 1, e->solution_file->stream);
    PINT_TRY(pint_close_output(&e->files, e->solution_file, PINT_OK, error));
    PINT_TRY(write_tableaux(e, tableaux, error));
    PINT_TRY(write_steppers(e, steppers, error));
    if (e->plot_file &&
        pint_report_plot(e->report, (pint_image)e->image, e->plot_file->stream, error) != PINT_OK)
        return error->status = PINT_FAILED;
    return pint_close_output(&e->files, e->plot_file, PINT_OK, error);
}

static pint_status agree(const execution *e, pint_status status, pint_error *error) {
    return e->program->agree ? e->program->agree(status, error) : status;
}

pint_status cli_execute(const cli_program *program, pint_invocation *invocation, bool *broken,
                        pint_error *error) {
    execution e = {.program = program, .invocation = invocation, .run = program->run};
    cli_guard_outputs(&e.files);
    pint_status status = agree(&e, prepare(&e, error), error);

    if (status == PINT_OK)
        status = pint_vary(invocation, e.spectrum, &e.run, &e.report, error);
    if (e.progress_shown)
        fputs("\r\033[K", stderr);
    status = agree(&e, finish_modes(&e, status, error), error);
    if (status == PINT_OK && e.run.rank == 0)
        status = publish(&e, error);
    pint_files_free(&e.files);
    cli_guard_outputs(NULL);
    *broken = pint_report_number(e.report, PINT_SUMMARY, "holds") == 0;
    pint_report_free(e.report);
    pint_spectrum_free(e.spectrum);
    return agree(&e, status, error);
}
