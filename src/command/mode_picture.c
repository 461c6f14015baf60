/* A sweep's figures as a picture, from a sample of the modes that includes the worst. */
#include "command/prediction.h"
#include "scan/outline.h"

enum { MAP_SIDE = 160, MOST_DOTS = 2000 };

static const char *heading_of(const pint_prediction *p, const pint_scan *scan, int figure) {
    pint_arena *arena = &p->report->arena;
    return pint_heading(arena, &p->report->legend, scan->analysis->names[figure]);
}

static pint_status draw_map(pint_prediction *p, pint_scan scan, int figure, const char *title) {
    pint_spectrum coarse = *p->spectrum;
    pint_box *box = &coarse.box;
    box->width = pint_min(box->width, MAP_SIDE);
    box->height = pint_min(box->height, MAP_SIDE);
    coarse.count = box->width * box->height;
    scan.spectrum = &coarse;
    pint_picture_begin(p->report, title, "real part of z = step × eigenvalue",
                       "imaginary part of z", 0);
    double *map = pint_picture_map(
        p->report, (pint_map){heading_of(p, &scan, figure), box->left, box->right, box->bottom,
                              box->top, (int)box->width, (int)box->height, .cells = false});
    double *values = PINT_NEW(&p->arena, double, coarse.count *scan.analysis->figures);
    if (!map || !values)
        return pint_no_memory(p->error);
    PINT_TRY(pint_scan_values(&scan, values, NULL, p->error));
    for (int64_t i = 0; i < coarse.count; i++) {
        const double value = values[i * scan.analysis->figures + figure];
        map[i] = value < 0 ? NAN : value;
    }
    return PINT_OK;
}

static pint_status sample_region(pint_prediction *p, const pint_scan *scan, pint_spectrum *sample) {
    pint_sample *outline = NULL;
    size_t count = 0;
    PINT_TRY(pint_outline(&p->arena, scan, &outline, &count, p->error));
    *sample = pint_spectrum_view(0, PINT_NEW(&p->arena, double, count),
                                 PINT_NEW(&p->arena, double, count));
    for (size_t i = 0; sample->re && sample->im && i < count; i++) {
        const double complex z = pint_sample_z(&outline[i], outline[i].t);
        if (count > 100 && ((outline[i].on_ray && cabs(z) > 1e3) ||
                            (outline[i].origin == 0 && outline[0].t < 1e-9 &&
                             cabs(z) * pint_ladder_span(scan->ladder) < 1e-3)))
            continue;
        sample->re[sample->count] = creal(z) / scan->dt;
        sample->im[sample->count++] = cimag(z) / scan->dt;
    }
    return PINT_OK;
}

static void sample_modes(pint_prediction *p, int64_t worst, pint_spectrum *sample) {
    const pint_spectrum *s = p->spectrum;
    const int64_t count = pint_min(s->count, MOST_DOTS);
    *sample = (pint_spectrum){.kind = s->kind == PINT_STEPPERS ? PINT_STEPPERS : PINT_LIST,
                              .count = count + 1,
                              .levels = s->levels,
                              .re = PINT_NEW(&p->arena, double, (count + 1) * s->levels),
                              .im = PINT_NEW(&p->arena, double, (count + 1) * s->levels),
                              .explicit_modes = PINT_NEW(&p->arena, double complex, count + 1)};
    for (int64_t k = 0; sample->re && sample->im && sample->explicit_modes && k <= count; k++) {
        const int64_t mode = k < count ? k * s->count / count : pint_max(worst, 0);
        sample->explicit_modes[k] = pint_spectrum_explicit(s, mode);
        for (int l = 0; l < s->levels; l++) {

            const double complex value =
                l ? pint_spectrum_level(s, mode, l) : pint_spectrum_mode(s, mode);
            sample->re[k * s->levels + l] = creal(value);
            sample->im[k * s->levels + l] = cimag(value);
        }
    }
}

/* The first blocks, which are the slowest. */
static pint_status draw_blocks(pint_prediction *p, pint_scan scan, const pint_peak *peak,
                               const char *title) {
    pint_spectrum first = *p->spectrum;
    first.count = pint_min(first.count, MOST_DOTS);
    const int figures = scan.analysis->figures;
    double *values = PINT_NEW(&p->arena, double, first.count *figures);
    scan.spectrum = &first;
    PINT_TRY(values ? pint_scan_values(&scan, values, NULL, p->error) : pint_no_memory(p->error));
    pint_picture_begin(p->report, title, "independent block of the problem", "factor of the block",
                       PINT_WHOLE_X);
    for (int f = 0; f < figures && f < PINT_MAX_CURVES; f++) {
        pint_picture_curve(p->report, heading_of(p, &scan, f), PINT_DOTS);
        for (int64_t i = 0; i < first.count; i++)
            pint_picture_point(p->report, (double)i,
                               values[i * figures + f] < 0 ? NAN : values[i * figures + f]);
    }
    pint_picture_mark(p->report, "Worst block", (double)peak->mode, peak->value);
    return PINT_OK;
}

pint_status pint_draw_modes(pint_prediction *p, const pint_scan *loud, int figure,
                            const pint_peak *peak, const char *title) {
    const pint_spectrum *s = p->spectrum;
    pint_scan scan = pint_quiet_scan(p, loud->ladder, loud->analysis);
    if (!p->run.picture)
        return PINT_OK;
    if (s->kind == PINT_BLOCKS)
        return draw_blocks(p, scan, peak, title);
    if (s->kind == PINT_BOX && s->box.left < s->box.right && s->box.bottom < s->box.top)
        return draw_map(p, scan, figure, title);
    pint_spectrum sample;
    if (s->kind == PINT_REGION)
        PINT_TRY(sample_region(p, &scan, &sample));
    else
        sample_modes(p, peak->mode, &sample);
    const int figures = scan.analysis->figures;
    double *values = PINT_NEW(&p->arena, double, sample.count *figures);
    if (p->arena.failed)
        return pint_no_memory(p->error);
    scan.spectrum = &sample;
    PINT_TRY(pint_scan_values(&scan, values, NULL, p->error));
    const bool given = s->kind == PINT_STEPPERS;
    pint_picture_begin(p->report, title,
                       given ? "|1 - eigenvalue of the fine stepper|"
                             : "size of the step times the eigenvalue, |z|",
                       "factor of the mode", PINT_LOG_X | (peak->value > 10 ? PINT_LOG_Y : 0));
    for (int f = 0; f < figures && f < PINT_MAX_CURVES; f++) {
        pint_picture_curve(p->report, heading_of(p, &scan, f),
                           s->kind == PINT_REGION && s->region.edge_count == 1 ? PINT_SOLID
                                                                               : PINT_DOTS);
        for (int64_t i = 0; i < sample.count; i++)
            pint_picture_point(p->report, cabs(pint_spectrum_mode(&sample, i) * scan.dt - given),
                               values[i * figures + f] < 0 ? NAN : values[i * figures + f]);
    }
    pint_picture_mark(p->report, "Worst mode", cabs(peak->at * scan.dt - given), peak->value);
    return PINT_OK;
}
