
#include "spectrum/region.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"

#include <string.h>

enum { NEGATIVE_REAL, IMAGINARY, SECTOR, INTERVAL, BOX };

bool pint_region_contains(const pint_region *region, double complex z) {
    for (int i = 0; i < region->side_count; i++)
        if (creal(conj(region->sides[i].normal) * z) > region->sides[i].offset + 1e-12 * cabs(z))
            return false;
    return true;
}

static void set_edge(pint_region *region, double complex from, double complex direction,
                     double length) {
    const double complex normals[] = {I * direction, -I * direction, -direction, direction};
    *region = (pint_region){.edges = {{from, direction, length}}, .edge_count = 1, .side_count = 4};
    for (int i = 0; i < 4; i++)
        region->sides[i] =
            (pint_side){normals[i], creal(conj(normals[i]) * from) + (i == 3 ? length : 0)};
}

void pint_region_set_segment(pint_region *region, double complex from, double complex to) {
    /* Starting at the end nearer 0 keeps the small values of z accurate. */
    const double complex near = cabs(from) < cabs(to) ? from : to;
    const double complex far = cabs(from) < cabs(to) ? to : from;
    const double length = cabs(far - near);
    set_edge(region, near, length > 0 ? (far - near) / length : 1, length);
}

static pint_status parse_sector(const char *text, pint_region *region, pint_error *error) {
    double degrees = 0;
    PINT_TRY(pint_parse_real("--region sector", text, &degrees, error));
    if (degrees < 0 || degrees > 90)
        return pint_bad_usage(
            error,
            "--region sector: the angle from the negative real axis must be from 0 to 90 degrees");
    const double complex ray =
        pint_complex(-sin((90 - degrees) / 180 * PINT_PI), sin(degrees / 180 * PINT_PI));
    *region =
        (pint_region){{{0, ray, INFINITY}}, {{-I * ray, 0}, {conj(-I * ray), 0}, {1, 0}}, 1, 3};
    return PINT_OK;
}

static pint_status parse_interval(const char *const *texts, pint_region *region,
                                  pint_error *error) {
    double ends[2] = {-INFINITY, 0};
    for (int i = pint_same_name(texts[0], "-inf"); i < 2; i++)
        PINT_TRY(pint_parse_real("--region interval", texts[i], &ends[i], error));
    if (ends[0] > ends[1] || fabs(ends[1]) > 1e100 || (isfinite(ends[0]) && ends[0] < -1e100))
        return pint_bad_usage(error, "--region interval: give the smaller end first, and sizes up "
                                     "to 1e100, as in interval:-40,0");
    if (isinf(ends[0]))
        set_edge(region, ends[1], -1, INFINITY);
    else
        pint_region_set_segment(region, ends[0], ends[1]);
    return PINT_OK;
}

static pint_status parse_box(const char *const *texts, pint_box *box, pint_error *error) {
    double *const bounds[] = {&box->left, &box->right, &box->bottom, &box->top};
    for (int i = 0; i < 4; i++)
        PINT_TRY(pint_parse_real("--region box", texts[i], bounds[i], error));
    PINT_TRY(pint_parse_count("--region box NRE", texts[4], 1, PINT_MAX_MODES, &box->width, error));
    PINT_TRY(pint_parse_count("--region box NIM", texts[5], 1, PINT_MAX_MODES / box->width,
                              &box->height, error));
    if (box->left > box->right || box->bottom > box->top)
        return pint_bad_usage(
            error,
            "--region box: give the smaller end of each range first, as in box:-10,0,-5,5,200,200");
    if ((box->width == 1 && box->left != box->right) ||
        (box->height == 1 && box->bottom != box->top))
        return pint_bad_usage(
            error, "--region box: one point cannot span a range; give more, or equal ends");

    return PINT_OK;
}

pint_status pint_region_parse(pint_arena *arena, const char *text, pint_region *region,
                              pint_box *box, pint_error *error) {
    static const char *const names[] = {"negative-real", "imaginary", "sector", "interval", "box"};
    static const char *const forms[] = {"", "", ":DEGREES", ":A,B", ":RE0,RE1,IM0,IM1,NRE,NIM"};
    static const size_t counts[] = {0, 0, 1, 2, 6};
    const size_t length = strcspn(text, ":");
    const char *name = pint_printf(arena, "%.*s", (int)length, text);
    const pint_strings values =
        text[length] ? pint_split(arena, text + length + 1, ',') : (pint_strings){0};
    if (arena->failed)
        return pint_no_memory(error);
    int shape = 0;
    PINT_TRY(pint_choose("--region", name, names, PINT_COUNT(names), &shape, error));
    if (values.count != counts[shape])
        return pint_bad_usage(error, "--region: write it as %s%s", names[shape], forms[shape]);

    if (!values.items) {
        set_edge(region, 0, shape == IMAGINARY ? I : -1, INFINITY);
        return PINT_OK;
    }
    if (shape == SECTOR)
        return parse_sector(values.items[0], region, error);
    return shape == INTERVAL ? parse_interval(values.items, region, error)
                             : parse_box(values.items, box, error);
}
