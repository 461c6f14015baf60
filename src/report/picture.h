/* What a report's plot shows: curves, or a map over the complex plane. Titles, labels and names
 * are literals or text in the report's arena. */
#ifndef PINT_REPORT_PICTURE_H
#define PINT_REPORT_PICTURE_H

#include "report/report.h"

/* So that no colour is needed: predictions are lines or full dots, and real runs open symbols. */
typedef enum pint_stroke {
    PINT_SOLID,
    PINT_DASHED,
    PINT_DOTS,
    PINT_JOINED_DOTS,
    PINT_OBSERVED,
    PINT_ECHO,   /* observed, in the colour of the curve before */
    PINT_CHOSEN, /* a star */
    PINT_GUIDE,  /* a thin dotted line, such as the tolerance */
    PINT_BARS    /* from x = 0 */
} pint_stroke;

typedef struct pint_curve {
    const char *name;
    pint_stroke stroke;
    double (*points)[2];
    size_t count;
} pint_curve;

/* values[height][width], in shades. Its curves are drawn over it. */
typedef struct pint_map {
    const char *name;
    double left, right, bottom, top;
    int width, height;
    double *values;
    bool cells; /* each shows its value; else the scale is a logarithm, with the contour at 1 */
} pint_map;

enum { PINT_LOG_X = 1, PINT_LOG_Y = 2, PINT_WHOLE_X = 4, PINT_MAX_CURVES = 16 };

typedef struct pint_picture {
    const char *title, *x_label, *y_label;
    int axes;
    pint_strings ticks[2]; /* names for 0, 1, … on an axis that has no numbers */
    int curve_count;
    pint_curve curves[PINT_MAX_CURVES];
    pint_map map;
} pint_picture;

/* Replaces the report's picture by an empty one. */
void pint_picture_begin(pint_report *report, const char *title, const char *x_label,
                        const char *y_label, int axes);

/* Points go to the newest curve. One that the axes cannot show leaves a gap. */
void pint_picture_curve(pint_report *report, const char *name, pint_stroke stroke);
void pint_picture_point(pint_report *report, double x, double y);

/* A curve of one chosen point. */
void pint_picture_mark(pint_report *report, const char *name, double x, double y);

/* A line at this height, across the curves so far. */
void pint_picture_level(pint_report *report, const char *name, double y);

/* Names the next place on axis 0 or 1. */
void pint_picture_tick(pint_report *report, int axis, const char *name);

/* A curve from two keys of the rows, under the heading of the second. */
void pint_picture_rows(pint_report *report, const char *x_key, const char *y_key,
                       pint_stroke stroke);

/* Copies the map, and returns its values for the caller to fill; NULL without memory. */
double *pint_picture_map(pint_report *report, pint_map map);

/* The extent of an axis, and whether it spans enough to be a logarithm, if it may be one. */
typedef struct pint_axis {
    double least, most;
    bool logarithmic;
} pint_axis;
pint_axis pint_axis_of(const pint_picture *picture, int axis);

bool pint_is_drawable(const pint_picture *picture, const double *point);

/* The gnuplot script. False if there is nothing that the axes can show. */
bool pint_picture_script(const pint_picture *picture, pint_image image, FILE *script);

#endif
