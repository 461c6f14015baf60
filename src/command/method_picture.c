#include "command/method_picture.h"

enum { SIDE = 161 };

/* The larger root of bx² + (γ + 1/2 − 2b)x + b − γ + 1/2, where b = β + 1/angle². */
double pint_newmark_radius(const pint_method *m, double angle) {
    const double b = m->beta + 1 / (angle * angle);
    const double middle = m->gamma + 0.5 - 2 * b;
    const double spread = middle * middle - 4 * b * (b - m->gamma + 0.5);
    return cabs(fabs(middle) + csqrt(spread)) / (2 * b);
}

static void draw_newmark(const pint_method *m, pint_report *report) {
    pint_picture_begin(report,
                       pint_printf(&report->arena, "Damping of oscillations by %s", m->name),
                       "step × frequency", "growth in one step (spectral radius)", PINT_LOG_X);
    pint_picture_curve(report, "This method", PINT_SOLID);
    for (int i = 0; i < SIDE; i++) {
        const double angle = pow(10, -1 + 4.0 * i / (SIDE - 1));
        pint_picture_point(report, angle, pint_newmark_radius(m, angle));
    }
    pint_picture_level(report, "Neither growth nor damping", 1);
}

/* For BDF2 it is the larger root of (3 − 2z)x² − 4x + 1. */
static double growth_at(const pint_method *m, double re, double im) {
    if (m->form == PINT_BDF2)
        return cabs(2 + csqrt(pint_complex(1 + 2 * re, 2 * im))) / hypot(3 - 2 * re, 2 * im);
    pint_amplification r;
    return pint_stability_at(&m->stability, pint_wide_of(re, im), &r) ? (double)r.modulus
                                                                      : INFINITY;
}

static void draw_region(const pint_method *m, pint_report *report) {
    const pint_stability *s = &m->stability;
    const bool bdf2 = m->form == PINT_BDF2;
    const int poles = bdf2 ? 1 : s->denominator_degree;
    const double reach = poles ? 4.0 * poles : 2.0 + s->numerator_degree / 2.0;
    pint_picture_begin(report, pint_printf(&report->arena, "Stability region of %s", m->name),
                       "real part of z = step × eigenvalue", "imaginary part of z", 0);
    double *values = pint_picture_map(
        report, (pint_map){bdf2 ? "Growth in one step" : "Growth in one step, |R(z)|", -1.5 * reach,
                           1.5 * reach, -reach, reach, SIDE, SIDE, .cells = false});
    for (int j = 0; values && j < SIDE; j++)
        for (int i = 0; i < SIDE; i++)
            values[j * SIDE + i] = growth_at(m, 1.5 * reach * (2.0 * i / (SIDE - 1) - 1),
                                             reach * (2.0 * j / (SIDE - 1) - 1));
}

void pint_draw_method(const pint_method *m, pint_report *report) {
    (m->form == PINT_NEWMARK ? draw_newmark : draw_region)(m, report);
}
