#include "core/lanes.h"
#include "methods/pfasst/job.h"

PINT_SIZES_KERNEL(LANES_NAME(pint_sizes_kernel)) {
    vreal moduli = vsplat(0);
    vreal powers = vsplat(0);
    int64_t i = 0;
    for (; i + PINT_LANES <= count; i += PINT_LANES) {
        const vreal value = vload(a + i) - weight * vload(b + i);
        moduli += vmagnitude(value);
        powers += value * value;
    }
    FOR_LANES(k) {
        const double last = i + k < count ? a[i + k] - weight * b[i + k] : 0;
        *sum += moduli[k] + fabs(last);
        *squares += powers[k] + last * last;
    }
}
