/* libFuzzer targets for every parser; PINT_FUZZ names one. `tests/fuzz/run` builds and runs them.
 */

#include "advise/programs.h"
#include "command/hierarchy.h"
#include "command/vary.h"
#include "methods/paradiag/setting.h"
#include "read/eigenvalue_file.h"
#include "read/log.h"
#include "read/system_file.h"
#include "read/tableau_file.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void parse_numbers(pint_arena *arena, pint_file *file) {
    enum { SMALL = 1000 };
    pint_grid grid;
    pint_matrix matrix;
    if (pint_parse_grid(arena, file, (pint_reading){.matrix = file->size % 2}, &grid, NULL) !=
            PINT_OK ||
        grid.rows > SMALL || grid.columns > SMALL)
        return;
    for (size_t i = 0; grid.row_of && i < grid.count; i++)
        if ((size_t)grid.row_of[i] >= grid.rows || (size_t)grid.column_of[i] >= grid.columns)
            abort();
    pint_matrix_from_grid(arena, &grid, &matrix, NULL);
    if (pint_grid_fill(arena, &grid, NULL) != PINT_OK ||
        pint_choose_eigenvalues(arena, &grid, false, NULL) != PINT_OK)
        return;
    for (size_t i = 0; i < grid.rows; i++)
        if (grid.columns != 1 || isnan(grid.re[i]))
            abort();
}

static void parse_options(pint_arena *arena, const char *text) {
    pint_spectrum spectrum = {0};
    pint_model model;
    pint_stencil stencil;
    pint_region_parse(arena, text, &spectrum.region, &spectrum.box, NULL);
    pint_stencil_parse("", text, &stencil, NULL);
    if (!strstr(text, "dim") || strlen(text) < 20)
        pint_model_parse(arena, text, &model, NULL);
    pint_report *report = pint_report_new("");
    pint_hierarchy hierarchy;
    pint_paradiag_setting setting;
    const pint_hierarchy_text options[] = {
        {.coarsen = text}, {.levels = text}, {.relax = text}, {.weight = text}};
    for (size_t i = 0; i < PINT_COUNT(options); i++)
        if (pint_hierarchy_parse(&options[i], 1 << 20, report, &hierarchy, &(int){0}, NULL) ==
            PINT_OK)
            pint_hierarchy_record(&hierarchy, &report->summary);
    pint_paradiag_parse(&(pint_paradiag_options){.method = text}, report, &setting, NULL);
    pint_report_free(report);
}

static pint_status predict_nothing(struct pint_prediction *p, const void *options) {
    return p && options ? PINT_OK : PINT_FAILED;
}

static void parse_study(pint_arena *arena, const char *text) {
    pint_command command = *pint_commands[0];
    command.predict = predict_nothing;
    pint_invocation invocation;
    pint_report *report = NULL;
    if (pint_invocation_begin(arena, &command, &invocation, NULL) != PINT_OK)
        return;
    invocation.common.vary = text;
    pint_vary(&invocation, NULL, &(pint_run){.size = sizeof(pint_run)}, &report, NULL);
    pint_report_free(report);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *target = getenv("PINT_FUZZ");
    target = target ? target : "text";
    const char *prefix = strcmp(target, "npy") == 0 ? "\x93NUMPY" : "";
    if (strcmp(target, "petsc") == 0 && (size < 4 || memcmp(data, "\0\x12\x7B", 3) != 0))
        return 0;
    if (strcmp(target, "market") == 0)
        prefix = "%%MatrixMarket matrix ";
    pint_file file = {.name = "input",
                      .size = strlen(prefix) + size,
                      .data = calloc(strlen(prefix) + size + 1, 1)};
    if (!file.data)
        return 0;
    memcpy(mempcpy(file.data, prefix, strlen(prefix)), data, size);
    pint_arena arena = {0};
    pint_written_tableau tableau;
    if (strcmp(target, "tableau") == 0)
        pint_parse_tableau(&file, &tableau, NULL);
    else if (strcmp(target, "options") == 0)
        parse_options(&arena, file.data);
    else if (strcmp(target, "log") == 0)
        pint_parse_log(&arena, &file, pint_all_dialects().of, &(pint_log){0}, NULL);
    else if (strcmp(target, "system") == 0)
        pint_parse_system(&arena, &file, &(pint_written_system){0}, NULL);
    else if (strcmp(target, "vary") == 0)
        parse_study(&arena, file.data);

    else
        parse_numbers(&arena, &file);
    pint_arena_free(&arena);
    pint_file_free(&file);
    return 0;
}
