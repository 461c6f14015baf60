/* {"A": [[…]], "b": […], "c": […]}, with numbers or expressions in strings. */
#include "core/host.h"
#include "core/number_text.h"
#include "read/tableau_file.h"

#include <errno.h>
#include <jansson.h>

static bool read_coefficient(const json_t *value, pint_coefficient *coefficient) {
    if (json_is_string(value)) {
        const char *end =
            pint_scan_expression(pint_skip_blanks(json_string_value(value)), coefficient);
        return end && !*pint_skip_blanks(end);
    }
    /* The shortest decimal that gives this double shows how it was rounded. */
    return json_is_number(value) &&
           pint_scan_expression(pint_exact_text(json_number_value(value)).text, coefficient);
}

static bool read_list(const json_t *list, size_t least, size_t most,
                      pint_coefficient *coefficients) {
    bool good =
        json_is_array(list) && json_array_size(list) >= least && json_array_size(list) <= most;
    for (size_t j = 0; good && j < json_array_size(list); j++)
        good = read_coefficient(json_array_get(list, j), &coefficients[j]);
    return good;
}

static const json_t *member(const json_t *root, const char *key, const char *other_case) {
    return json_object_get(root, key) ? json_object_get(root, key)
                                      : json_object_get(root, other_case);
}

static pint_status read_explicit_half(const char *name, const json_t *root, pint_written_tableau *t,
                                      pint_error *error) {
    const json_t *a = member(root, "A_explicit", "a_explicit");
    const json_t *b = member(root, "b_explicit", "B_explicit");
    const size_t stages = (size_t)t->stages;
    t->is_pair = a || b;
    bool good =
        json_array_size(a) == stages && read_list(b, stages, stages, t->explicit_rows[stages]);
    for (size_t i = 0; good && i < stages; i++)
        good = read_list(json_array_get(a, i), i, stages, t->explicit_rows[i]);
    if (t->is_pair && !good)
        return pint_bad_data(error,
                             "%s: give \"A_explicit\" with %zu rows and \"b_explicit\" with %zu "
                             "numbers, as many as A has",
                             name, stages, stages);
    return PINT_OK;
}

static pint_status read_members(const char *name, const json_t *root, pint_written_tableau *t,
                                pint_error *error) {
    const json_t *a = member(root, "A", "a");
    const json_t *b = member(root, "b", "B");
    const json_t *c = member(root, "c", "C");
    const size_t stages = json_array_size(a);
    if (stages < 1 || stages > PINT_MAX_STAGES)
        return pint_bad_data(error, "%s: \"A\" must be a list of 1 to %d rows", name,
                             PINT_MAX_STAGES);
    t->stages = (int)stages;
    t->has_nodes = c != NULL;
    for (size_t i = 0; i < stages; i++)
        if (!read_list(json_array_get(a, i), i, stages, t->rows[i]))
            return pint_bad_data(
                error,
                "%s: row %zu of \"A\" must be a list of %zu numbers, or strings such as \"1/3\"",
                name, i + 1, stages);
    if (!read_list(json_is_array(json_array_get(b, 0)) ? json_array_get(b, 0) : b, stages, stages,
                   t->rows[stages]))
        return pint_bad_data(error,
                             "%s: \"b\" must be a list of %zu numbers, or strings such as \"1/3\"",
                             name, stages);
    if (c && !read_list(c, stages, stages, t->nodes))
        return pint_bad_data(error, "%s: \"c\" must be a list of %zu numbers, or be left out", name,
                             stages);
    return read_explicit_half(name, root, t, error);
}

pint_status pint_parse_json_tableau(const pint_file *file, pint_written_tableau *tableau,
                                    pint_error *error) {
    json_error_t fault;
    locale_t locale = pint_locale_plain();
    if (!locale)
        return pint_no_memory(error);
    errno = 0;
    json_t *root = json_loadb(file->data, file->size,
                              JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &fault);
    pint_locale_restore(locale);
    /* Jansson reports a failed allocation as bad syntax, or drops a character and goes on. */
    if (errno == ENOMEM) {
        json_decref(root);
        return pint_no_memory(error);
    }
    if (!root)

        return pint_bad_data(error, "%s, line %d: not valid JSON: %s", file->name, fault.line,
                             fault.text);
    const pint_status status = read_members(file->name, root, tableau, error);
    json_decref(root);
    return status;
}
