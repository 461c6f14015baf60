/* A picture as gnuplot commands. */
#include "core/names.h"
#include "core/number_text.h"
#include "core/scalar.h"
#include "core/utf8.h"
#include "report/picture.h"

/* Gnuplot runs what stands in backticks, even within quotes, so all but letters go as octal
 * escapes. */
static void write_string(FILE *script, const char *before, const char *text) {
    fprintf(script, "%s \"", before);
    while (*text) {
        const int length = (unsigned char)*text < ' ' ? 0 : pint_utf8_length(text);
        if (length == 0) {
            fputc('?', script); /* an SVG must be valid UTF-8 */
            text++;
        }
        for (const char *end = text + length; text < end; text++)
            fprintf(script, pint_is_letter(*text) ? "%c" : "\\%03o", (unsigned char)*text);
    }
    fputc('"', script);
}

static bool is_drawable(const pint_picture *picture, const double *point) {
    return isfinite(point[0]) && isfinite(point[1]) &&
           (point[0] > 0 || !(picture->axes & PINT_LOG_X)) &&
           (point[1] > 0 || !(picture->axes & PINT_LOG_Y));
}

typedef struct extent {
    double least[2], most[2];
} extent;

static size_t write_curve_data(const pint_picture *picture, int index, FILE *script, extent *seen) {
    const pint_curve *curve = &picture->curves[index];
    size_t drawn = 0;
    fprintf(script, "$curve%d << END\n", index);
    for (size_t i = 0; i < curve->count; i++) {
        const double *point = curve->points[i];
        if (is_drawable(picture, point)) {
            fprintf(script, "%s %s", pint_rounded(point[0], 9).text,
                    pint_rounded(point[1], 9).text);
            for (int axis = 0; axis < 2; axis++) {
                seen->least[axis] = fmin(seen->least[axis], point[axis]);
                seen->most[axis] = fmax(seen->most[axis], point[axis]);
            }
            drawn++;
        }
        fputc('\n', script);
    }
    fputs("END\n", script);
    return drawn;
}

static void write_axes(const pint_picture *picture, const extent *seen, FILE *script) {
    const double decades = 20; /* more would flatten what matters */
    for (int axis = 0; axis < 2; axis++) {
        const char name = "xy"[axis];
        const bool logarithmic = (picture->axes & (axis ? PINT_LOG_Y : PINT_LOG_X)) &&
                                 seen->most[axis] > 8 * seen->least[axis];
        if (logarithmic) {
            const double top = ceil(log10(seen->most[axis]) - 1e-9);
            const double bottom =
                fmax(floor(log10(seen->least[axis]) + 1e-9), fmin(top, 0) - decades);
            fprintf(script, "set logscale %c\nset format %c '%%g'\nset %crange [1e%d:1e%d]\n", name,
                    name, name, (int)bottom, (int)fmin(top, 300));
        } else if (seen->least[axis] == seen->most[axis]) {
            const double margin = seen->most[axis] != 0 ? fabs(seen->most[axis]) / 10 : 1;
            fprintf(script, "set %crange [%s:%s]\n", name,
                    pint_rounded(seen->most[axis] - margin, 9).text,
                    pint_rounded(seen->most[axis] + margin, 9).text);
        }
    }
    if ((picture->axes & PINT_WHOLE_X) && seen->most[0] - seen->least[0] <= 12)
        fputs("set xtics 1\nset offsets 0.1, 0.1, 0, 0\nset autoscale xfix\n", script);
}

static bool write_curves(const pint_picture *picture, FILE *script) {
    /* Okabe and Ito (2008): told apart with every common kind of colour blindness. */
    static const char *const colours[] = {"0072B2", "D55E00", "009E73", "CC79A7",
                                          "E69F00", "56B4E9", "000000"};
    static const int markers[] = {7, 4, 9, 12, 11, 6, 2};
    static const char *const strokes[] = {"lines lw 2", "lines lw 2 dt 2", "points",
                                          "linespoints lw 2"};
    extent seen = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    size_t drawn[PINT_MAX_CURVES];
    for (int i = 0; i < picture->curve_count; i++)
        drawn[i] = write_curve_data(picture, i, script, &seen);
    if (seen.least[0] > seen.most[0])
        return false;
    write_axes(picture, &seen, script);
    fputs("set grid lc rgb '#cccccc'\nset key outside right top Left reverse\nplot", script);
    size_t shown = 0;
    for (int i = 0; i < picture->curve_count; i++) {
        if (drawn[i] == 0)
            continue;
        const pint_stroke stroke = drawn[i] == 1 ? PINT_DOTS : picture->curves[i].stroke;
        const size_t style = shown % PINT_COUNT(colours);
        fprintf(script, "%s $curve%d with %s lc rgb '#%s'", shown++ ? "," : "", i, strokes[stroke],
                colours[style]);
        if (stroke >= PINT_DOTS)
            fprintf(script, " pt %d ps %s", markers[style], drawn[i] > 100 ? "0.5" : "1.5");
        write_string(script, " title", picture->curves[i].name);
    }
    fputc('\n', script);
    return true;
}

/* Blue below 1 and orange above, on a logarithmic scale. */
static void write_map(const pint_map *map, FILE *script) {
    bool below = false;
    bool above = false;
    fputs("$map << END\n", script);
    for (int j = 0; j < map->height; j++) {
        for (int i = 0; i < map->width; i++) {
            const double value = map->values[j * map->width + i];
            below |= value < 1;
            above |= value > 1;
            fprintf(
                script, "%s %s %s\n",
                pint_rounded(map->left + (map->right - map->left) * i / (map->width - 1), 9).text,
                pint_rounded(map->bottom + (map->top - map->bottom) * j / (map->height - 1), 9)
                    .text,
                isnan(value) ? "NaN" : pint_rounded(fmax(-9, fmin(9, log10(value))), 5).text);
        }
        fputc('\n', script);
    }
    fputs("END\nset contour base\nset cntrparam levels discrete 0\nunset surface\n"
          "set table $contour\nsplot $map\nunset table\n"
          "set palette defined (-3 '#08306b', -1.5 '#4292c6', 0 '#f7f7f7', 1 '#d55e00')\n"
          "set cbrange [-3:1]\nset cbtics ('0.001' -3, '0.01' -2, '0.1' -1, '1' 0, '10' 1)\n"
          "set autoscale fix\nset key top left opaque box height 1\n",
          script);
    write_string(script, "set cblabel", map->name);
    fputs("\nplot $map with image notitle", script);
    fputs(below && above ? ", $contour with lines lw 2 lc rgb 'black' title 'contour at 1'\n"
                         : "\n",
          script);
}

bool pint_picture_script(const pint_picture *picture, pint_image image, FILE *script) {
    static const char *const terminals[] = {"svg size 860,500 background 'white' font 'sans,13'",
                                            "pngcairo size 1200,700 font 'sans,15'",
                                            "pdfcairo size 16cm,9cm font 'sans,11'"};
    fprintf(script, "set encoding utf8\nset terminal %s noenhanced\n", terminals[image]);
    write_string(script, "set title", picture->title);
    write_string(script, "\nset xlabel", picture->x_label);
    write_string(script, "\nset ylabel", picture->y_label);
    fputc('\n', script);
    if (!picture->map.values)
        return write_curves(picture, script);
    write_map(&picture->map, script);
    return true;
}
