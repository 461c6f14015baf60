#include "cli/solution_file.h"

#include "core/number_text.h"

static void write_npy(const pint_solution *s, FILE *stream) {
    enum { HEADER = 118 }; /* with the ten bytes before it, a multiple of 64 */
    char header[HEADER];
    snprintf(header, sizeof header,
             "{'descr': '%c%s', 'fortran_order': False, 'shape': (%zu, %zu), }",
             __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>', s->is_real ? "f8" : "c16",
             s->rows, s->columns);
    fprintf(stream, "\x93NUMPY\x01%c%c%c%-*s\n", 0, HEADER, 0, HEADER - 1, header);
    for (size_t i = 0; i < s->rows * s->columns; i++)
        fwrite(s->values + 2 * i, sizeof(double), s->is_real ? 1 : 2, stream);
}

static void write_csv(const pint_solution *s, FILE *stream) {
    fputs("# t", stream);
    for (size_t k = 0; k + 1 < s->columns; k++)
        if (s->is_real)
            fprintf(stream, ",u%zu", k);
        else
            fprintf(stream, ",real%zu,imag%zu", k, k);
    for (size_t i = 0; i < s->rows * s->columns; i++) {
        fprintf(stream, "%c%s", i % s->columns ? ',' : '\n',
                pint_exact_text(s->values[2 * i]).text);
        if (i % s->columns && !s->is_real)
            fprintf(stream, ",%s", pint_exact_text(s->values[2 * i + 1]).text);
    }
    fputc('\n', stream);
}

void cli_write_solution(const pint_solution *solution, bool as_npy, FILE *stream) {
    (as_npy ? write_npy : write_csv)(solution, stream);
}
