/* A picture as gnuplot commands. */
#include "core/names.h"
#include "core/number_text.h"
#include "core/scalar.h"
#include "core/utf8.h"
#include "report/picture.h"

#include <stdlib.h>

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

static size_t write_curve_data(const pint_picture *picture, int index, FILE *script) {
    const pint_curve *curve = &picture->curves[index];
    size_t drawn = 0;
    fprintf(script, "$curve%d << END\n", index);
    for (size_t i = 0; i < curve->count; i++) {
        const double *point = curve->points[i];
        if (pint_is_drawable(picture, point)) {
            fprintf(script, "%s %s", pint_rounded(point[0], 9).text,
                    pint_rounded(point[1], 9).text);
            drawn++;
        }
        fputc('\n', script);
    }
    fputs("END\n", script);
    return drawn;
}

static void write_range(char name, double from, double to, FILE *script) {
    fprintf(script, "set %crange [%s:%s]\n", name, pint_rounded(from, 9).text,
            pint_rounded(to, 9).text);
}

static void write_power(int digit, int exponent, bool with_digit, FILE *script) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    if (with_digit)
        fprintf(script, "%d·", digit);
    fputs(exponent < 0 ? "10⁻" : "10", script);
    const pint_digits power = pint_rounded(abs(exponent), 9);
    for (const char *c = power.text; *c; c++)
        fputs(raised[*c - '0'], script);
}

/* All plain decimals, or all powers of ten. A short axis also has marks at 2 and 5. */
static void write_log_ticks(const char *name, double least, double most, FILE *script) {
    const bool plain = least >= 1e-3 && most < 1e5;
    const bool fine = most < 200 * least;
    const int stride = 1 + (int)((log10(most) - log10(least)) / 10);
    const int first = stride * (int)floor(log10(least) / stride);
    fprintf(script, "set logscale %s\nset %stics (", name, name);
    for (int exponent = first; exponent <= (int)fmin(307, log10(most) + 1); exponent += stride)
        for (int k = 0; k < (fine ? 3 : 1); k++) {
            const int digit = k * k + 1;
            fputs(exponent > first || k ? ", '" : "'", script);
            if (plain)
                fputs(pint_rounded(digit * pow(10, exponent), 6).text, script);
            else
                write_power(digit, exponent, fine, script);
            fprintf(script, "' %de%d", digit, exponent);
        }
    fputs(")\n", script);
}

static bool are_whole(const pint_picture *picture, int axis) {
    for (int c = 0; c < picture->curve_count; c++)
        for (size_t i = 0; i < picture->curves[c].count; i++) {
            const double value = picture->curves[c].points[i][axis];
            if (isfinite(value) && value != floor(value))
                return false;
        }
    return true;
}

static void write_axis(const pint_picture *picture, int axis, FILE *script) {
    const char name = "xy"[axis];
    const pint_strings *ticks = &picture->ticks[axis];
    const pint_axis a = pint_axis_of(picture, axis);
    if (ticks->count) {
        fprintf(script, "set %ctics scale 0 %s(", name,
                axis || ticks->count < 7 ? "" : "rotate by 30 right ");
        for (size_t i = 0; i < ticks->count; i++) {
            write_string(script, i ? "," : "", ticks->items[i]);
            fprintf(script, " %zu", i);
        }
        fputs(")\n", script);
        write_range(name, -0.5, (double)ticks->count - 0.5, script);
    } else if (a.logarithmic) {
        const double margin = pow(a.most / fmax(a.least, 1e-300 * a.most), 0.04);
        write_log_ticks(axis ? "y" : "x", a.least, a.most, script);
        write_range(name, a.least / margin, a.most * margin, script);
    } else if (!picture->map.values) {
        const double margin =
            a.most > a.least ? (a.most - a.least) / 20 : fabs(a.most) / 10 + (a.most == 0);
        const double size = fmax(fabs(a.least), fabs(a.most));
        fprintf(script, "set format %c '%s'\n", name,
                (size > 0 && size < 1e-2) || size >= 1e6 ? "%.2e" : "%.10g");
        write_range(name, axis == 0 && picture->curves->stroke == PINT_BARS ? 0 : a.least - margin,
                    a.most + margin, script);
        if ((axis == 0 && (picture->axes & PINT_WHOLE_X)) ||
            (a.most > a.least && a.most < a.least + 14 && are_whole(picture, axis)))
            fprintf(script, "set %ctics %s\n", name,
                    pint_rounded(ceil((a.most - a.least + 1) / 14), 9).text);
    }
}

/* `like` counts the curves of its kind before it, and `shown` all of them. */
static void write_style(pint_stroke stroke, size_t points, size_t like, size_t shown,
                        FILE *script) {
    /* Okabe and Ito (2008): told apart with every common kind of colour blindness. */
    static const char *const colours[] = {"0072B2", "D55E00", "009E73",
                                          "CC79A7", "E69F00", "56B4E9"};
    static const int full[] = {7, 5, 9, 13, 11};
    static const int open[] = {6, 4, 8, 12, 10};
    const char *size = points > 100 ? "0.5" : "1.3";
    if (stroke == PINT_GUIDE)
        fputs("with lines lw 1.5 dt 3", script);
    else if (stroke == PINT_CHOSEN)
        fputs("with points pt 3 ps 3 lw 2.5", script);
    else if (stroke == PINT_BARS)
        fputs("using ($1/2):2:($1/2):(0.35) with boxxyerror fs solid 0.6", script);
    else if (stroke == PINT_OBSERVED || stroke == PINT_ECHO)
        fprintf(script, "with points pt %d ps 1.7 lw 2", open[like % 5]);
    else if (stroke == PINT_DOTS || points == 1)
        fprintf(script, "with points pt %d ps %s", full[shown % 5], size);
    else if (stroke == PINT_JOINED_DOTS)
        fprintf(script, "with linespoints lw 2 pt %d ps 0.8", full[like % 5]);
    else
        fprintf(script, "with lines lw 2 dt %d",
                stroke == PINT_SOLID && like == 0
                    ? 1
                    : (int[]){2, 4, 5}[(like + (stroke == PINT_SOLID)) % 3]);
    fprintf(script, " lc rgb '#%s'",
            stroke == PINT_GUIDE || stroke == PINT_CHOSEN ? "000000"
                                                          : colours[shown % PINT_COUNT(colours)]);
}

static void plot_curves(const pint_picture *picture, const size_t *drawn, FILE *script) {
    size_t like[PINT_BARS + 1] = {0};
    size_t shown = 0;
    for (int i = 0; i < picture->curve_count; i++) {
        const pint_curve *curve = &picture->curves[i];
        if (drawn[i] == 0)
            continue;
        fprintf(script, "%s $curve%d ", shown || picture->map.values ? "," : "plot", i);
        shown -= curve->stroke == PINT_ECHO && shown;
        write_style(curve->stroke, drawn[i], like[curve->stroke]++, shown++, script);
        write_string(script, " title", curve->name);
    }
    fputc('\n', script);
}

static void write_cells(const pint_map *map, FILE *script) {
    double least = INFINITY;
    double most = -INFINITY;
    fputs("$map << END\n", script);
    for (int k = 0; k < map->width * map->height; k++) {
        const double value = map->values[k];
        least = isfinite(value) ? fmin(least, value) : least;
        most = isfinite(value) ? fmax(most, value) : most;
        fprintf(script, "%d %d %s %s\n", k % map->width, k / map->width,
                isfinite(value) ? pint_rounded(value, 9).text : "NaN",
                isnan(value) ? "-" : pint_rounded(value, 6).text);
    }
    fprintf(script, "END\nset palette defined (0 '#f7fbff', 1 '#4292c6')\nset cbrange [%s:%s]\n",
            pint_rounded(least, 9).text, pint_rounded(most > least ? most : least + 1, 9).text);
    if (least > 0 && most > 30 * least)
        write_log_ticks("cb", least, most, script);
    write_string(script, "set cblabel", map->name);
    fputs(
        "\nplot $map using 1:2:(0.5):(0.5):3 with boxxyerror fs solid noborder lc palette notitle",
        script);
    if (map->width <= 12 && map->height <= 12)
        fputs(", $map using 1:($2 - 0.25):4 with labels notitle", script);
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
          "set autoscale fix\n",
          script);
    write_string(script, "set cblabel", map->name);
    fputs("\nplot $map with image notitle", script);
    fputs(below && above ? ", $contour with lines lw 2 lc rgb 'black' title 'where it is 1'" : "",
          script);
}

bool pint_picture_script(const pint_picture *picture, pint_image image, FILE *script) {
    static const char *const terminals[] = {"svg size 860,540 background 'white' font 'sans,13'",
                                            "pngcairo size 1200,750 font 'sans,15'",
                                            "pdfcairo size 16cm,10cm font 'sans,11'"};
    fprintf(script, "set encoding utf8\nset terminal %s noenhanced\n", terminals[image]);
    write_string(script, "set title", picture->title);
    write_string(script, "\nset xlabel", picture->x_label);
    write_string(script, "\nset ylabel", picture->y_label);
    fputc('\n', script);
    size_t drawn[PINT_MAX_CURVES];
    bool any = picture->map.values;
    for (int i = 0; i < picture->curve_count; i++) {
        drawn[i] = write_curve_data(picture, i, script);
        any |= drawn[i] > 0;
    }
    if (!any)
        return false;
    write_axis(picture, 0, script);
    write_axis(picture, 1, script);
    fputs("set key below Left reverse spacing 1.3 height 1\n", script);
    if (picture->map.values)
        (picture->map.cells ? write_cells : write_map)(&picture->map, script);
    else
        fputs("set grid lc rgb '#cccccc'\n", script);
    plot_curves(picture, drawn, script);
    return true;
}
