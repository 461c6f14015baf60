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

/* Along one option, with a predicted and an observed curve for each value of the other. */
static void draw_curves(const pint_study *s, size_t along, size_t best, const char *title,
                        pint_report *table) {
    const pint_strings *values = &s->values[along];
    const size_t series = s->count > 1 ? s->values[!along].count : 1;
    if (values->count == 0 || series == 0)
        return;
    const bool numeric = are_rising_numbers(values);
    const bool positive = place_of(values, 0, numeric) > 0;
    const pint_stroke predicted = numeric ? PINT_JOINED_DOTS : PINT_DOTS;
    pint_picture_begin(table, title, words_for(table, s->names[along]), words_for(table, s->key),
                       PINT_LOG_Y | (positive ? PINT_LOG_X : 0));
    for (size_t i = 0; !numeric && i < values->count; i++)
        pint_picture_tick(table, 0, values->items[i]);
    for (size_t k = 0; k < 2 * series; k++) {
        const char *name = k % 2 ? "Observed" : "Predicted";
        if (s->count > 1)
            name = pint_text(&table->arena, "%s, %s %s", name, s->names[!along],
                             s->values[!along].items[k / 2]);
        pint_picture_curve(table, name, k % 2 ? PINT_ECHO : predicted);
        for (size_t i = 0; i < values->count; i++)
            pint_picture_point(
                table, place_of(values, i, numeric),
                (k % 2 ? s->observed
                       : s->figures)[along ? k / 2 * values->count + i : i * series + k / 2]);
    }
    pint_picture_mark(table, "Best",
                      place_of(values, along ? best % values->count : best / series, numeric),
                      s->figures[best]);
}

/* The cells are rounded as in a table for a paper. */
static void draw_map(const pint_study *s, bool observed, size_t best, const char *title,
                     pint_report *table) {
    const size_t width = s->values[0].count;
    const size_t height = s->values[1].count;
    if (height == 0)
        return;
    pint_picture_begin(table, title, words_for(table, s->names[0]), words_for(table, s->names[1]),
                       0);
    for (int axis = 0; axis < 2; axis++)
        for (size_t i = 0; i < s->values[axis].count; i++)
            pint_picture_tick(table, axis, s->values[axis].items[i]);
    double *map = pint_picture_map(
        table, (pint_map){observed ? "Observed" : words_for(table, s->key), 0, (double)width - 1, 0,
                          (double)height - 1, (int)width, (int)height, .cells = true});
    const int rounding = observed ? 0 : pint_rounding_for(&table->legend, s->key);
    for (size_t run = 0; map && run < s->runs; run++) {
        const double value = (observed ? s->observed : s->figures)[run];
        map[run % height * width + run / height] =
            value == floor(value) ? value : pint_round_toward(value, 3, rounding);
    }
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
    pint_headline(
        table, "Of %zu settings, %s has the %s %s: %s.", s->runs,
        pint_setting_of(&table->arena, s, best), sign > 0 ? "lowest" : "highest", s->key,
        pint_rounded(
            pint_round_toward(s->figures[best], 4, pint_rounding_for(&table->legend, s->key)), 6)
            .text);
    const char *title =
        table->legend.emphasis.topic ? table->legend.emphasis.topic : words_for(table, s->key);
    bool observed = false;
    for (size_t run = 0; run < s->runs; run++)
        observed |= !isnan(s->observed[run]);
    const size_t longer = s->count == 2 && s->values[1].count > s->values[0].count;
    if (s->count == 1 ||
        (s->count == 2 && observed && 2 * s->values[!longer].count < PINT_MAX_CURVES))
        draw_curves(s, longer, best, title, table);
    else if (s->count == 2)
        draw_map(s, observed, best, title, table);
}
