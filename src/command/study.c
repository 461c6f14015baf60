#include "command/study.h"

#include "core/names.h"
#include "core/number_text.h"
#include "report/picture.h"

#include <math.h>
#include <string.h>

const char *pint_value_in(const pint_study *s, size_t run, size_t axis) {
    for (size_t later = axis + 1; later < s->count; later++)
        run /= s->values[later].count;
    return s->values[axis].items[run % s->values[axis].count];
}

const char *pint_setting_of(pint_arena *arena, const pint_study *s, size_t run) {
    const char *text = "";
    for (size_t i = 0; i < s->count; i++)
        text = pint_text(arena, "%s%s%s=%s", text, i ? " " : "", s->names[i],
                         pint_value_in(s, run, i));
    return text;
}

/* From the summary, or else the last row. */
static double figure_of(const pint_report *part, const char *key) {
    const bool in_rows = !pint_find_cell(&part->summary, key) && part->row_count;
    return pint_get_number(in_rows ? part->rows[part->row_count - 1] : &part->summary, key);
}

void pint_study_add(pint_study *s, size_t run, const pint_report *part, pint_report *table) {
    const pint_strings keys =
        pint_split(&table->arena, pint_or_empty(part->legend.emphasis.figure), ' ');
    for (size_t i = 0; !s->key && i < keys.count; i++)
        if (!isnan(figure_of(part, keys.items[i])))
            s->key = keys.items[i];
    s->figures[run] = s->observed[run] = NAN;
    if (!s->key)
        return;
    s->figures[run] = figure_of(part, s->key);
    if (strcmp(s->key, "iterations") == 0)
        s->observed[run] = figure_of(part, "observed_iterations");
    else if (strcmp(s->key, "speedup") != 0)
        s->observed[run] = figure_of(
            part, isnan(figure_of(part, "observed_error")) ? "observed" : "observed_error");
}

static const char *words_for(pint_report *table, const char *option) {
    return pint_heading(&table->arena, &table->legend, option);
}

static bool are_rising_numbers(const pint_strings *values) {
    double value = -INFINITY;
    for (size_t i = 0; i < values->count; i++) {
        const double before = value;
        if (pint_parse_real("", values->items[i], &value, NULL) != PINT_OK || !(value > before))
            return false;
    }
    return true;
}

/* Its number, or else its place among the values. */
static double place_of(const pint_strings *values, size_t index, bool numeric) {
    double place = (double)index;
    if (numeric)
        pint_parse_real("", values->items[index], &place, NULL);
    return place;
}

static void draw_curves(const pint_study *s, size_t best, const char *title, pint_report *table) {
    const bool numeric = are_rising_numbers(s->values);
    const bool positive = place_of(s->values, 0, numeric) > 0;
    pint_picture_begin(table, title, words_for(table, s->names[0]), words_for(table, s->key),
                       PINT_LOG_Y | (positive ? PINT_LOG_X : 0));
    for (size_t i = 0; !numeric && i < s->runs; i++)
        pint_picture_tick(table, 0, s->values->items[i]);
    for (int observed = 0; observed < 2; observed++) {
        const pint_stroke predicted = numeric ? PINT_JOINED_DOTS : PINT_DOTS;
        pint_picture_curve(table, observed ? "Observed" : "Predicted",
                           observed ? PINT_OBSERVED : predicted);
        for (size_t i = 0; i < s->runs; i++)
            pint_picture_point(table, place_of(s->values, i, numeric),
                               (observed ? s->observed : s->figures)[i]);
    }
    pint_picture_mark(table, "Best", place_of(s->values, best, numeric), s->figures[best]);
}

static void draw_map(const pint_study *s, size_t best, const char *title, pint_report *table) {
    const size_t width = s->values[0].count;
    const size_t height = s->values[1].count;
    if (height == 0)
        return;
    pint_picture_begin(table, title, words_for(table, s->names[0]), words_for(table, s->names[1]),
                       0);
    for (int axis = 0; axis < 2; axis++)
        for (size_t i = 0; i < s->values[axis].count; i++)
            pint_picture_tick(table, axis, s->values[axis].items[i]);
    double *map = pint_picture_map(table, (pint_map){words_for(table, s->key), 0, (double)width - 1,
                                                     0, (double)height - 1, (int)width, (int)height,
                                                     .cells = true});
    for (size_t run = 0; map && run < s->runs; run++)
        map[run % height * width + run / height] = s->figures[run];
    const size_t column = best / height;
    pint_picture_mark(table, "Best", (double)column, (double)(best % height));
}

void pint_study_conclude(const pint_study *s, pint_report *table) {
    const double sign = s->key && strcmp(s->key, "speedup") == 0 ? -1 : 1;
    size_t best = 0;
    for (size_t run = 1; run < s->runs; run++)
        if (isnan(s->figures[best]) || sign * s->figures[run] < sign * s->figures[best])
            best = run;
    if (!s->key || !isfinite(s->figures[best]))
        return;
    pint_headline(table, "Of %zu settings, %s has the %s %s: %s.", s->runs,
                  pint_setting_of(&table->arena, s, best), sign > 0 ? "lowest" : "highest", s->key,
                  pint_rounded(pint_round_toward(s->figures[best], 4, sign > 0), 6).text);
    const char *title =
        pint_text(&table->arena, "%s from pintbound %s", words_for(table, s->key), table->command);
    if (s->count <= 2)
        (s->count == 1 ? draw_curves : draw_map)(s, best, title, table);
}
