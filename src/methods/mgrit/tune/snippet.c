#include "methods/mgrit/tune/snippet.h"

#include "core/names.h"
#include "core/number_text.h"

#include <inttypes.h>
#include <string.h>

static const char *name_on(pint_arena *arena, const pint_candidate *c, int level) {
    if (c->fitted && level)
        return "fitted";
    if (c->designed[level].stages)
        return pint_sdirk_name(arena, &c->designed[level]);
    return c->steppers->methods[level] ? c->steppers->methods[level]->name
                                       : pint_text(arena, "step%d", level);
}

const char *pint_methods_text(pint_arena *arena, const pint_candidate *c) {
    if (!pint_is_designed(c))
        return c->fitted ? c->fitted : c->steppers->text;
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

const char *pint_coefficients_text(pint_arena *arena, const pint_candidate *c, const char *brackets,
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

const char *pint_plain_name(pint_arena *arena, const char *given) {
    char *name = pint_printf(arena, "%s", given);
    for (char *c = name; c && *c; c++)
        if (!pint_is_digit(*c) && (pint_lower(*c) < 'a' || pint_lower(*c) > 'z') &&
            !strchr("./:+-", *c))
            *c = '_';
    return pint_or_empty(name);
}

const char *pint_quoted_methods(pint_arena *arena, const pint_setting *s) {
    const char *text = "";
    for (int l = 0; l < s->candidate->hierarchy.levels; l++)
        text = pint_text(arena, "%s%s\"%s\"", text, l ? ", " : "",
                         pint_plain_name(arena, name_on(arena, s->candidate, l)));
    return text;
}

const char *pint_end_of_run(pint_arena *arena, const pint_setting *s) {
    return s->t_end > 0 ? pint_text(arena, "t_start + %s", pint_exact_text(s->t_end).text)
                        : "t_stop";
}

bool pint_is_on(const char *choice) { return !choice || pint_same_name(choice, "on"); }

int pint_temporal_norm_number(const char *choice) {
    if (choice && pint_same_name(choice, "inf"))
        return 3;
    return choice && pint_same_name(choice, "1") ? 1 : 2;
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
        "coarse_matrix coarse_explicit negate modal keep_boundary_rows remove_boundary_rows whole "
        "enclosure steps "
        "dt tol");
    return pint_text(
        arena, "%s\n",
        with_options(arena, text, row, "coarsen relax weight cycle coarsen_space method"));
}
