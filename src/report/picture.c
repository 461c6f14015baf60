#include "report/picture.h"
#include <math.h>

void pint_picture_begin(pint_report *report, const char *title, const char *x_label,
                        const char *y_label, int axes) {
    report->picture = PINT_NEW(&report->arena, pint_picture, 1);
    if (report->picture)
        *report->picture =
            (pint_picture){.title = title, .x_label = x_label, .y_label = y_label, .axes = axes};
}

void pint_picture_curve(pint_report *report, const char *name, pint_stroke stroke) {
    pint_picture *picture = report->picture;
    if (picture && picture->curve_count < PINT_MAX_CURVES)
        picture->curves[picture->curve_count++] = (pint_curve){.name = name, .stroke = stroke};
}

void pint_picture_point(pint_report *report, double x, double y) {
    if (!report->picture || report->picture->curve_count == 0)
        return;
    pint_curve *curve = &report->picture->curves[report->picture->curve_count - 1];
    double(*points)[2] = pint_grow(&report->arena, curve->points, curve->count, sizeof *points);
    if (!points)
        return;
    points[curve->count][0] = x;
    points[curve->count++][1] = y;
    curve->points = points;
}

void pint_picture_rows(pint_report *report, const char *x_key, const char *y_key,
                       pint_stroke stroke) {
    pint_picture_curve(report, pint_heading(&report->arena, &report->legend, y_key), stroke);
    for (size_t r = 0; r < report->row_count; r++)
        pint_picture_point(report, pint_get_number(report->rows[r], x_key),
                           pint_get_number(report->rows[r], y_key));
}

void pint_picture_mark(pint_report *report, const char *name, double x, double y) {
    pint_picture_curve(report, name, PINT_CHOSEN);
    pint_picture_point(report, x, y);
}

void pint_picture_level(pint_report *report, const char *name, double y) {
    if (!report->picture)
        return;
    const pint_axis x = pint_axis_of(report->picture, 0);
    pint_picture_curve(report, name, PINT_GUIDE);
    pint_picture_point(report, x.least, y);
    pint_picture_point(report, x.most, y);
}

void pint_picture_tick(pint_report *report, int axis, const char *name) {
    pint_strings *ticks = report->picture ? &report->picture->ticks[axis] : NULL;
    const char **items =
        ticks ? pint_grow(&report->arena, (void *)ticks->items, ticks->count, sizeof *items) : NULL;
    if (!items)
        return;
    items[ticks->count++] = pint_text(&report->arena, "%s", name);
    ticks->items = items;
}

bool pint_is_drawable(const pint_picture *picture, const double *point) {
    return isfinite(point[0]) && isfinite(point[1]) &&
           (point[0] > 0 || !(picture->axes & PINT_LOG_X)) &&
           (point[1] > 0 || !(picture->axes & PINT_LOG_Y));
}

pint_axis pint_axis_of(const pint_picture *picture, int axis) {
    const double decades = 20; /* more would flatten what matters */
    pint_axis a = {INFINITY, -INFINITY, false};
    for (const pint_curve *curve = picture->curves; curve < picture->curves + picture->curve_count;
         curve++)
        for (size_t i = 0; i < curve->count; i++)
            if (pint_is_drawable(picture, curve->points[i])) {
                a.least = fmin(a.least, curve->points[i][axis]);
                a.most = fmax(a.most, curve->points[i][axis]);
            }
    a.logarithmic = (picture->axes & (axis ? PINT_LOG_Y : PINT_LOG_X)) && a.most > 8 * a.least;
    if (a.logarithmic) {
        a.least = fmax(a.least, fmin(a.most, 1) * pow(10, -decades));
        a.most = fmin(a.most, 1e300);
    }
    return a;
}

double *pint_picture_map(pint_report *report, pint_map map) {
    if (!report->picture)
        return NULL;
    map.values = PINT_NEW(&report->arena, double, map.width *map.height);
    report->picture->map = map;
    return map.values;
}
