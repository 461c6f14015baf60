#include "methods/mgrit/tune/settings.h"

#include "core/names.h"
#include "core/number_text.h"

#include <inttypes.h>
#include <string.h>

#define APPEND(text, format, ...)                                                                  \
    ((text) = (text) ? pint_printf(arena, "%s" format, text, __VA_ARGS__) : NULL)

static bool has_cf(const pint_hierarchy *h) {
    for (int l = 0; l + 1 < h->levels; l++)
        if (h->relax[l].starts_with_c)
            return true;
    return false;
}

/* A file's name, with nothing that could end a string or a comment in either language. */
static const char *plain_name(pint_arena *arena, const pint_method *method) {
    char *name = pint_printf(arena, "%s", method->name);
    for (char *c = name; c && *c; c++)
        if (!pint_is_digit(*c) && (pint_lower(*c) < 'a' || pint_lower(*c) > 'z') &&
            !strchr("./:+-", *c))
            *c = '_';
    return pint_or_empty(name);
}

static const char *quoted_methods(pint_arena *arena, const pint_setting *s) {
    const char *text = "";
    for (int l = 0; l < s->hierarchy->levels; l++)
        text =
            pint_text(arena, "%s%s\"%s\"", text, l ? ", " : "", plain_name(arena, s->methods[l]));
    return text;
}

static const char *end_of_run(pint_arena *arena, const pint_setting *s) {
    return s->t_end > 0 ? pint_text(arena, "t_start + %s", pint_exact_text(s->t_end).text)
                        : "t_stop";
}

const char *pint_xbraid_lines(pint_arena *arena, const pint_setting *s) {
    const pint_hierarchy *h = s->hierarchy;
    if (has_cf(h))
        return "XBraid cannot run this setting: it has no CF relaxation.";
    const char *text = pint_printf(
        arena,
        "/* XBraid. my_Step must use method[level], with the level from braid_StepStatusGetLevel. "
        "*/\nstatic const char *const method[] = {%s};\n/* Give braid_Init tstop = %s and ntime = "
        "%" PRId64 ". */\nbraid_SetMaxLevels(core, %d);\nbraid_SetMinCoarse(core, 1);\n",
        quoted_methods(arena, s), end_of_run(arena, s), h->steps[0], h->levels);
    for (int l = 0; l + 1 < h->levels; l++) {
        APPEND(text, "braid_SetCFactor(core, %d, %" PRId64 ");\nbraid_SetNRelax(core, %d, %d);\n",
               l, h->factor[l], l, h->relax[l].sweeps);
        if (pint_is_weighted(&h->relax[l]))
            APPEND(text, "braid_SetCRelaxWt(core, %d, %s);\n", l,
                   pint_exact_text(h->relax[l].weight).text);
    }
    return h->f_cycle ? APPEND(text, "%s\n", "braid_SetFMG(core);") : text;
}

/* The weight of all C-sweeps, or NaN if they differ. */
static double common_weight(const pint_hierarchy *h) {
    double weight = 0;
    for (int l = 0; l + 1 < h->levels; l++)
        if (h->relax[l].sweeps)
            weight = weight == 0 || weight == h->relax[l].weight ? h->relax[l].weight : NAN;
    return weight == 0 ? 1 : weight;
}

const char *pint_pymgrit_lines(pint_arena *arena, const pint_setting *s) {
    const pint_hierarchy *h = s->hierarchy;
    if (has_cf(h) || isnan(common_weight(h)))
        return "PyMGRIT cannot run this setting: it has no CF relaxation, and one weight for all "
               "levels. Fix --relax and --weight to search what it can.";
    const char *text =
        pint_printf(arena,
                    "# PyMGRIT. MyApplication must step with the method that it is given.\nt = "
                    "numpy.linspace(t_start, %s, %" PRId64 ")\nmethods = [%s]\nspans = [1",
                    end_of_run(arena, s), h->steps[0] + 1, quoted_methods(arena, s));
    int64_t span = 1;
    for (int l = 0; l + 1 < h->levels; l++) {
        span *= h->factor[l];
        APPEND(text, ", %" PRId64, span);
    }
    APPEND(text, "%s",
           "]\nproblem = [MyApplication(method=m, t_interval=t[::s]) for m, s in zip(methods, "
           "spans)]\nsolver = Mgrit(problem, cf_iter=[");
    for (int l = 0; l + 1 < h->levels; l++)
        APPEND(text, "%s%d", l ? ", " : "", h->relax[l].sweeps);
    return APPEND(text, "], weight_c=%s, cycle_type='%s')\n",
                  pint_exact_text(common_weight(h)).text, h->f_cycle ? "F" : "V");
}
