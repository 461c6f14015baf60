#include "stepper/sdirk.h"

#include "core/number_text.h"

#include <math.h>
#include <string.h>

void pint_sdirk_tableau(const pint_sdirk *s, pint_tableau *t) {
    t->stages = s->stages;
    for (int j = 0; j < s->stages; j++) {
        for (int i = 0; i < s->stages; i++)
            t->a[i][j] = i >= j ? s->gamma : 0;
        t->a[s->stages][j] = s->b[j];
    }
}

pint_status pint_sdirk_parse(const char *name, pint_sdirk *s, pint_error *error) {
    const char *c = name + strlen("sdirk");
    *s = (pint_sdirk){.b = {1}};
    for (; c && *c == ':' && s->stages < PINT_MOST_SDIRK_STAGES; s->stages++) {
        pint_decimal number = {0};
        c = pint_scan_decimal(c + 1, '.', 0, &number);
        *(s->stages ? &s->b[s->stages] : &s->gamma) = number.value;
        s->b[0] -= s->stages ? number.value : 0;
    }
    if (!c || *c || !(s->gamma > 0 && isfinite(s->b[0])))
        return pint_bad_usage(error,
                              "--method %.80s: write sdirk:GAMMA, sdirk:GAMMA:B2 or "
                              "sdirk:GAMMA:B2:B3, with GAMMA above 0",
                              name);
    return PINT_OK;
}

const char *pint_sdirk_name(pint_arena *arena, const pint_sdirk *s) {
    const char *name = pint_text(arena, "sdirk:%s", pint_exact_text(s->gamma).text);
    for (int i = 1; i < s->stages; i++)
        name = pint_text(arena, "%s:%s", name, pint_exact_text(s->b[i]).text);
    return name;
}
