#include "sweep/representatives.h"

#include "sweep/outline.h"

enum { BANDS = 48, FEW = 2 * BANDS };

static double damping_of(double complex z) { return -creal(z) / cabs(z); }

/* Within these sizes of z a method's behaviour changes, at some coarsening. */
static double band_position(double complex z) { return fmax(-16, fmin(6, log(cabs(z)))); }

pint_status pint_pick_representatives(pint_arena *arena, const pint_sweep *sweep,
                                      pint_spectrum *few, pint_error *error) {
    enum { MOST_LOOKED_AT = 1 << 22 };
    pint_spectrum all = *sweep->spectrum;
    if (all.kind == PINT_REGION)
        PINT_TRY(pint_list_region(arena, sweep, &all, error));
    *few =
        pint_spectrum_view(0, PINT_NEW(arena, double, FEW + 3), PINT_NEW(arena, double, FEW + 3));
    if (!few->re || !few->im)
        return pint_no_memory(error);
    const int64_t stride = all.count / MOST_LOOKED_AT * 2 + 1;
    double complex chosen[FEW + 2] = {0}; /* and then the smallest and the largest */
    for (int pass = 0; pass < 2; pass++)
        for (int64_t i = 0; i < all.count; i += stride) {
            const double complex mode = pint_spectrum_mode(&all, i);
            const double complex z = sweep->dt * pint_complex(creal(mode), fabs(cimag(mode)));
            if (z == 0)
                continue;
            if (pass == 0) {
                chosen[FEW] = chosen[FEW] == 0 || cabs(z) < cabs(chosen[FEW]) ? z : chosen[FEW];
                chosen[FEW + 1] = cabs(z) > cabs(chosen[FEW + 1]) ? z : chosen[FEW + 1];
                continue;
            }
            const double least = band_position(chosen[FEW]);
            double complex *band =
                chosen + 2 * (ptrdiff_t)((band_position(z) - least) /
                                         (band_position(chosen[FEW + 1]) - least + 1e-9) * BANDS);
            band[0] = band[0] == 0 || damping_of(z) < damping_of(band[0]) ? z : band[0];
            band[1] = band[1] == 0 || damping_of(z) > damping_of(band[1]) ? z : band[1];
        }
    for (int k = 0; k < FEW + 2; k++)
        if ((chosen[k] != 0 && (k == 0 || chosen[k] != chosen[k - 1])) ||
            (k == FEW + 1 && few->count == 0)) {
            few->re[few->count] = creal(chosen[k]) / sweep->dt;
            few->im[few->count++] = cimag(chosen[k]) / sweep->dt;
        }
    return PINT_OK;
}
