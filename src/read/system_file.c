#include "read/system_file.h"

#include "core/dense.h"
#include "core/host.h"
#include "core/names.h"
#include "read/archive.h"

#include <errno.h>
#include <jansson.h>

typedef struct parser {
    pint_arena *arena;
    const char *name;
    pint_written_system *system;
    pint_error *error;
} parser;

#define REFUSE(p, format, ...) pint_bad_data((p)->error, "%s: " format, (p)->name, __VA_ARGS__)
#define NUMBER "must be a number below 1e100, or [re, im]"

static bool read_number(const json_t *value, double complex *number) {
    const bool pair = json_array_size(value) == 2;
    const json_t *re = pair ? json_array_get(value, 0) : value;
    const json_t *im = json_array_get(value, 1);
    *number = pint_complex(json_number_value(re), json_number_value(im));
    return json_is_number(re) && (!pair || json_is_number(im)) && cabs(*number) < 1e100;
}

static pint_status check_keys(const parser *p, json_t *object, const char *place,
                              const char *const known[3], size_t required) {
    if (!json_is_object(object))
        return REFUSE(p, "%s must be an object with \"%s\", \"%s\" and \"%s\"", place, known[0],
                      known[1], known[2]);
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const char *key = json_object_iter_key(at);
        if (strcmp(key, known[0]) != 0 && strcmp(key, known[1]) != 0 && strcmp(key, known[2]) != 0)
            return REFUSE(p, "%s has the unknown key \"%.60s\"; did you mean \"%s\"?", place, key,
                          pint_nearest_name(key, known, 3));
    }
    for (size_t i = 0; i < required; i++)
        if (!json_object_get(object, known[i]))
            return REFUSE(p, "%s has no \"%s\"; add it", place, known[i]);
    return PINT_OK;
}

static pint_status read_initial(const parser *p, const json_t *list) {
    pint_written_system *s = p->system;
    if (json_array_size(list) < 1 || json_array_size(list) > PINT_MAX_SYSTEM_ORDER)
        return REFUSE(p, "\"initial\" must be a list of 1 to %d numbers, one for each unknown",
                      PINT_MAX_SYSTEM_ORDER);
    s->order = (int)json_array_size(list);
    s->initial = pint_dense_new(p->arena, s->order, 1);
    for (int i = 0; s->initial && i < s->order; i++)
        if (!read_number(json_array_get(list, (size_t)i), &s->initial[i]))
            return REFUSE(p, "initial[%d] " NUMBER, i);
    return s->initial ? PINT_OK : pint_no_memory(p->error);
}

static pint_status read_linear(const parser *p, const json_t *rows) {
    pint_written_system *s = p->system;
    const size_t n = (size_t)s->order;
    if (json_string_length(rows) > 0) {
        s->linear_file = pint_printf(p->arena, "%s", json_string_value(rows));
        return PINT_OK;
    }
    if (!json_is_array(rows))
        return REFUSE(p, "\"linear\" must be a list of %zu rows, or the name of a matrix file", n);
    if (json_array_size(rows) != n)
        return REFUSE(p, "\"linear\" has %zu rows, but \"initial\" has %zu values; make them equal",
                      json_array_size(rows), n);
    s->linear = pint_dense_new(p->arena, s->order, s->order);
    for (size_t i = 0; s->linear && i < n; i++) {
        const json_t *row = json_array_get(rows, i);
        if (json_array_size(row) != n)
            return REFUSE(p, "linear[%zu] must be a row of %zu numbers, as many as \"initial\" has",
                          i, n);
        for (size_t j = 0; j < n; j++)
            if (!read_number(json_array_get(row, j), &s->linear[j * n + i]))
                return REFUSE(p, "linear[%zu][%zu] " NUMBER, i, j);
    }
    return PINT_OK;
}

static bool read_index(const parser *p, const json_t *value, int *index) {
    const double number = json_number_value(value);
    const bool good = json_is_number(value) && number >= 0 && number < p->system->order &&
                      number == floor(number);
    *index = good ? (int)number : 0;
    return good;
}

static pint_status read_term(const parser *p, json_t *object, size_t at, pint_term *term) {
    char place[40];
    snprintf(place, sizeof place, "terms[%zu]", at);
    PINT_TRY(check_keys(p, object, place, (const char *[]){"to", "from", "coefficient"}, 3));
    const json_t *from = json_object_get(object, "from");
    const int last = p->system->order - 1;
    if (!read_index(p, json_object_get(object, "to"), &term->to))
        return REFUSE(p, "%s.to must be an index from 0 to %d", place, last);
    if (!json_is_array(from) || json_array_size(from) > PINT_MAX_DEGREE)
        return REFUSE(p, "%s.from must be a list of at most %d indices, one for each factor", place,
                      PINT_MAX_DEGREE);
    term->degree = (int)json_array_size(from);
    for (int i = 0; i < term->degree; i++)
        if (!read_index(p, json_array_get(from, (size_t)i), &term->from[i]))
            return REFUSE(p, "%s.from[%d] must be an index from 0 to %d", place, i, last);
    return read_number(json_object_get(object, "coefficient"), &term->coefficient)
               ? PINT_OK
               : REFUSE(p, "%s.coefficient " NUMBER, place);
}

static pint_status read_members(const parser *p, json_t *root) {
    pint_written_system *s = p->system;
    PINT_TRY(check_keys(p, root, "the system", (const char *[]){"linear", "initial", "terms"}, 2));
    PINT_TRY(read_initial(p, json_object_get(root, "initial")));
    PINT_TRY(read_linear(p, json_object_get(root, "linear")));
    const json_t *terms = json_object_get(root, "terms");
    s->has_terms = terms;
    s->term_count = json_array_size(terms);
    if (terms && (!json_is_array(terms) || s->term_count > PINT_MAX_TERMS))
        return REFUSE(p, "\"terms\" must be a list of at most %d terms", PINT_MAX_TERMS);
    s->terms = PINT_NEW(p->arena, pint_term, s->term_count);
    for (size_t i = 0; s->terms && i < s->term_count; i++)
        PINT_TRY(read_term(p, json_array_get(terms, i), i, &s->terms[i]));
    return p->arena->failed ? pint_no_memory(p->error) : PINT_OK;
}

pint_status pint_parse_system(pint_arena *arena, pint_file *file, pint_written_system *system,
                              pint_error *error) {
    *system = (pint_written_system){0};
    PINT_TRY(pint_unpack(file, error));
    PINT_TRY(pint_file_decode(file, error));
    if (file->member)
        return pint_bad_data(error, "%s: the file has no named parts; leave out ':%.80s'",
                             file->name, file->member);
    json_error_t complaint;
    locale_t locale = pint_locale_plain();
    if (!locale)
        return pint_no_memory(error);
    errno = 0;
    json_t *root =
        json_loads(file->data, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &complaint);
    const bool starved = errno == ENOMEM;
    pint_locale_restore(locale);
    pint_status status = starved ? pint_no_memory(error) : PINT_OK;
    if (!starved)
        status = root ? read_members(&(parser){arena, file->name, system, error}, root)
                      : pint_bad_data(error, "%s, line %d: %s; a system is a JSON object",
                                      file->name, complaint.line, complaint.text);
    json_decref(root);
    return status;
}
