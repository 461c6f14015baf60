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

static const char *name_on(pint_arena *arena, const pint_candidate *c, int level) {
    if (c->designed[level].stages)
        return pint_sdirk_name(arena, &c->designed[level]);
    return c->lineup->methods[level] ? c->lineup->methods[level]->name
                                     : pint_text(arena, "step%d", level);
}

const char *pint_methods_text(pint_arena *arena, const pint_candidate *c) {
    if (!pint_is_designed(c))
        return c->lineup->text;
    const char *text = name_on(arena, c, 0);
    for (int l = 1; l < c->hierarchy.levels; l++)
        text = pint_text(arena, "%s,%s", text, name_on(arena, c, l));
    return text;
}

const char *pint_halvings_text(pint_arena *arena, const pint_candidate *c) {
    const char *text = "";
    for (int l = 0; l + 1 < c->hierarchy.levels; l++)
        text = pint_text(arena, "%s%s%u", text, l ? "," : "", 1 + (c->halvings >> l & 1));
    return text;
}

static const char *listed(pint_arena *arena, const double *values, int count) {
    const char *text = "";
    for (int i = 0; i < count; i++)
        text = pint_text(arena, "%s%s%s", text, i ? ", " : "", pint_rounded(values[i], 12).text);
    return text;
}

const char *pint_tableau_text(pint_arena *arena, const pint_sdirk *s) {
    const char *rows = "";
    for (int i = 0; i < s->stages; i++) {
        const double row[] = {s->gamma, i > 0 ? s->gamma : 0, i > 1 ? s->gamma : 0};
        rows = pint_text(arena, "%s%s[%s]", rows, i ? ", " : "",
                         listed(arena, row, (int)pint_min(s->stages, PINT_MOST_SDIRK_STAGES)));
    }
    return pint_text(arena, "{\"A\": [%s], \"b\": [%s]}", rows, listed(arena, s->b, s->stages));
}

/* The designed coefficients by level, between these brackets; a named level has a gamma of 0. */
static const char *coefficients(pint_arena *arena, const pint_candidate *c, const char *brackets,
                                bool weights) {
    const char *text = "";
    for (int l = 0; l < c->hierarchy.levels; l++) {
        const pint_sdirk *s = c->designed[l].stages ? &c->designed[l] : &(pint_sdirk){.stages = 1};
        text = pint_text(arena, "%s%s%s", text, l ? ", " : "",
                         weights ? pint_text(arena, "%c%s%c", brackets[0],
                                             listed(arena, s->b, s->stages), brackets[1])
                                 : listed(arena, &s->gamma, 1));
    }
    return pint_text(arena, "%c%s%c", brackets[0], text, brackets[1]);
}

static bool is_all_theta(const pint_candidate *c) {
    for (int l = 1; l < c->hierarchy.levels; l++)
        if (c->designed[l].stages > 1)
            return false;
    return true;
}

static const char *xbraid_steppers(pint_arena *arena, const pint_candidate *c) {
    if (!pint_is_designed(c))
        return "";
    if (is_all_theta(c))
        return pint_text(
            arena,
            "static const double theta[] = %s;\n/* Where theta[level] > 0, my_Step is your "
            "backward Euler step and one more line:\n *     v = backward_euler(u, theta[level] * "
            "dt);\n *     u += (v - u) / theta[level];\n * That solve takes its forcing and "
            "boundary data at t + theta[level] * dt. */\n",
            coefficients(arena, c, "{}", false));
    return pint_text(arena,
                     "static const double sdirk_gamma[] = %s, sdirk_b[][3] = %s;\n/* Where "
                     "sdirk_gamma[level] > 0, my_Step sets v = u, and then for each b of that "
                     "level but 0:\n *     w = backward_euler(v, sdirk_gamma[level] * dt);\n *     "
                     "u += b * (w - v) / sdirk_gamma[level];  v = w;\n * Solve i = 1, 2, ... takes "
                     "its forcing and boundary data at\n * t + i * sdirk_gamma[level] * dt. */\n",
                     coefficients(arena, c, "{}", false), coefficients(arena, c, "{}", true));
}

static const char *pymgrit_steppers(pint_arena *arena, const pint_candidate *c) {
    if (!pint_is_designed(c))
        return "";
    return pint_text(
        arena,
        "gamma, b = %s, %s\ndef designed_step(level, backward_euler, u, dt):  # where gamma[level] "
        "> 0\n"
        "    # Solve i = 1, 2, ... takes its forcing and boundary data at\n    # t + i * "
        "gamma[level] * dt.\n"
        "    v = u\n    for weight in b[level]:\n        w = backward_euler(v, gamma[level] * dt)\n"
        "        u, v = u + (w - v) * (weight / gamma[level]), w\n    return u\n",
        coefficients(arena, c, "[]", false), coefficients(arena, c, "[]", true));
}

/* A file's name, with nothing that could end a string or a comment in either language. */
static const char *plain_name(pint_arena *arena, const char *given) {
    char *name = pint_printf(arena, "%s", given);
    for (char *c = name; c && *c; c++)
        if (!pint_is_digit(*c) && (pint_lower(*c) < 'a' || pint_lower(*c) > 'z') &&
            !strchr("./:+-", *c))
            *c = '_';
    return pint_or_empty(name);
}

static const char *quoted_methods(pint_arena *arena, const pint_setting *s) {
    const char *text = "";
    for (int l = 0; l < s->candidate->hierarchy.levels; l++)
        text = pint_text(arena, "%s%s\"%s\"", text, l ? ", " : "",
                         plain_name(arena, name_on(arena, s->candidate, l)));
    return text;
}

static const char *end_of_run(pint_arena *arena, const pint_setting *s) {
    return s->t_end > 0 ? pint_text(arena, "t_start + %s", pint_exact_text(s->t_end).text)
                        : "t_stop";
}

static bool skips(const pint_tune_options *o) { return !o->skip || pint_same_name(o->skip, "on"); }

static const char *xbraid_habits(pint_arena *arena, const pint_setting *s) {
    const pint_tune_options *o = s->counted;
    const char *grids =
        s->candidate->halvings
            ? pint_text(arena,
                        "/* braid_SetSpatialCoarsen must coarsen by %s below the levels. */\n",
                        pint_halvings_text(arena, s->candidate))
            : "";
    if (!o)
        return grids;
    return pint_text(arena,
                     "%sbraid_SetSkip(core, %d);\nbraid_Set%sTol(core, "
                     "%s);\nbraid_SetTemporalNorm(core, 2);\nbraid_SetMaxIter(core, %d);\n/* After "
                     "t = 0, my_Init must give the guess: %s. Do not call braid_SetResidual. */\n",
                     grids, skips(o), o->abs_tol > 0 ? "Abs" : "Rel",
                     pint_exact_text(o->abs_tol + o->tol > 0 ? o->abs_tol + o->tol : 1e-9).text,
                     (int)fmax(100, 2 * s->candidate->iterations),
                     o->guess ? plain_name(arena, o->guess) : "zero");
}

static const char *pymgrit_habits(pint_arena *arena, const pint_setting *s) {
    const pint_tune_options *o = s->counted;
    const char *grids = s->candidate->hierarchy.transfers ? ", transfer=my_transfers" : "";
    if (!o)
        return grids;
    return pint_text(arena,
                     "%s, nested_iteration=%s, random_init_guess=%s, tol=%s, "
                     "t_norm=2, conv_crit=0, max_iter=%d",
                     grids, skips(o) ? "True" : "False",
                     o->guess && pint_same_name(o->guess, "random") ? "True" : "False",
                     pint_exact_text(o->abs_tol > 0 ? o->abs_tol : 1e-7).text,
                     (int)fmax(100, 2 * s->candidate->iterations));
}

/* PyMGRIT has an argument only for a random guess. */
static const char *pymgrit_guess(pint_arena *arena, const pint_setting *s) {
    const char *guess = s->counted ? s->counted->guess : NULL;
    if (!guess || pint_same_name(guess, "zero") || pint_same_name(guess, "random"))
        return "";
    return pint_text(
        arena, "for i in numpy.flatnonzero(solver.t[0] > t[0]):  # the guess\n%s",
        pint_same_name(guess, "initial")
            ? "    solver.u[0][i] = problem[0].vector_t_start.clone()\n"
            : pint_text(arena,
                        "    u = solver.u[0][i]\n    u.unpack(numpy.zeros_like(u.pack()) + %s)\n",
                        plain_name(arena, guess)));
}

const char *pint_xbraid_lines(pint_arena *arena, const pint_setting *s) {
    const pint_hierarchy *h = &s->candidate->hierarchy;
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
    return APPEND(text, "%s%s%s", h->f_cycle ? "braid_SetFMG(core);\n" : "",
                  xbraid_habits(arena, s), xbraid_steppers(arena, s->candidate));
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
    const pint_hierarchy *h = &s->candidate->hierarchy;
    if (has_cf(h) || isnan(common_weight(h)))
        return "PyMGRIT cannot run this setting: it has no CF relaxation, and one weight for all "
               "levels. --solver pymgrit searches what it can.";
    const char *text =
        pint_printf(arena,
                    "# PyMGRIT. MyApplication must step with the method that it is given.\n%st = "
                    "numpy.linspace(t_start, %s, %" PRId64 ")\nmethods = [%s]\nspans = [1",
                    pymgrit_steppers(arena, s->candidate), end_of_run(arena, s), h->steps[0] + 1,
                    quoted_methods(arena, s));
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
    return APPEND(text, "], weight_c=%s, cycle_type='%s'%s)\n%s",
                  pint_exact_text(common_weight(h)).text, h->f_cycle ? "F" : "V",
                  pymgrit_habits(arena, s), pymgrit_guess(arena, s));
}

static const char *quoted(pint_arena *arena, const char *word) {
    const char *text = "";
    if (!word[strspn(word,
                     "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/")])
        return word;
    for (; *word; word++)
        text = *word == '\'' ? pint_text(arena, "%s'\\''", text)
                             : pint_text(arena, "%s%c", text, *word);
    return pint_text(arena, "'%s'", text);
}

static const char *with_options(pint_arena *arena, const char *text, const pint_record *from,
                                const char *keys) {
    const pint_strings names = pint_split(arena, keys, ' ');
    for (size_t i = 0; i < names.count; i++) {
        const pint_cell *cell = pint_find_cell(from, names.items[i]);
        char *option = pint_printf(arena, "%s", names.items[i]);
        if (!cell || cell->kind == PINT_NULL || !option)
            continue;
        for (char *c = strchr(option, '_'); c; c = strchr(c, '_'))
            *c = '-';
        text = pint_text(arena, "%s --%s", text, option);
        if (cell->kind != PINT_BOOLEAN)
            text = pint_text(arena, "%s %s", text,
                             cell->kind == PINT_TEXT ? quoted(arena, cell->text)
                                                     : pint_exact_text(cell->number).text);
    }
    return text;
}

const char *pint_validate_line(pint_arena *arena, const pint_record *input,
                               const pint_record *row) {
    const char *text = with_options(
        arena, "# To confirm it with a real solver:\npintbound-mpi validate mgrit", input,
        "eigenvalues stepper_eigenvalues imag matrix mass model region columns layout decimal "
        "header stiffness damping_matrix rayleigh explicit stepper_matrix prolong restrict "
        "coarse_matrix negate modal keep_boundary_rows remove_boundary_rows whole enclosure steps "
        "dt tol");
    return pint_text(
        arena, "%s\n",
        with_options(arena, text, row, "coarsen relax weight cycle coarsen_space method"));
}
