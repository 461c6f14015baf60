#include "spectrum/run_data.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"
#include "core/random.h"
#include "read/eigenvalue_file.h"
#include "read/system_file.h"
#include "spectrum/steady.h"

#include <inttypes.h>

typedef struct reader {
    pint_algebra *g;
    pint_arena files;
    const pint_spectrum *source;
    const pint_run *run;
    int fields;      /* 2 for (u, v) */
    int kept, given; /* the unknowns of one, without and with Dirichlet rows */
    pint_run_data *data;
    int64_t at_nodes; /* the other number of rows that a forcing may have; or 0 */
} reader;

/* How many fields a vector of this length has, or 0. */
static int fields_in(const reader *r, size_t length, int most) {
    for (int fields = 1; fields <= most; fields++)
        if (length == (size_t)fields * (size_t)r->kept ||
            length == (size_t)fields * (size_t)r->given)
            return fields;
    return 0;
}

/* One field alone is u of an initial value, and the force on v of a forcing. */
static pint_array spread_out(reader *r, const pint_grid *grid, int count, int fields, bool force) {
    const pint_array vectors = pint_array_zeros(r->g, r->fields * r->kept, count);
    const size_t length = grid->count / (size_t)count;
    const bool *dropped = length == (size_t)fields * (size_t)r->kept ? NULL : r->source->dropped;
    bool lost = false;
    for (int j = 0; j < vectors.columns; j++) {
        double complex *to = pint_entry(vectors, force ? (r->fields - 1) * r->kept : 0, j);
        for (size_t i = 0, at = (size_t)j * length; i < length; i++, at++) {
            const double complex value = pint_complex(grid->re[at], grid->im ? grid->im[at] : 0);
            if (dropped && dropped[i % (size_t)r->given])
                lost |= value != 0;
            else
                *to++ = value;
        }
    }
    if (lost)
        pint_strings_add(
            &r->g->arena, &r->data->warnings,
            pint_printf(
                &r->g->arena,
                "%s is not zero on the Dirichlet rows, which were removed; give the effect of "
                "those values as --forcing",
                grid->name));
    return vectors;
}

/* Columns headed real and imag, as --per-mode writes them. */
static void join_parts(pint_arena *arena, pint_grid *grid) {
    if (grid->columns != 2 || grid->im || grid->headings.count != 2 ||
        !pint_starts_with(grid->headings.items[0], "re") ||
        !pint_starts_with(grid->headings.items[1], "im"))
        return;
    grid->im = PINT_NEW(arena, double, grid->rows);
    for (size_t i = 0; grid->im && i < grid->rows; i++) {
        grid->im[i] = grid->re[2 * i + 1];
        grid->re[i] = grid->re[2 * i];
    }
    grid->columns = 1;
    grid->count = grid->rows;
}

/* One vector, as a row or a column; or `rows` of them. */
static pint_status read_vectors(reader *r, const char *option, const char *path, int64_t rows,
                                bool force, pint_array *vectors) {
    const int64_t at_nodes = force ? r->at_nodes : 0;
    pint_grid grid;
    PINT_TRY(
        pint_read_values(&r->files, path, &r->source->source, r->run, PINT_NO, &grid, r->g->error));
    const size_t listed = r->given == 1 ? grid.count : grid.rows;
    if (at_nodes > 1 && listed == (size_t)at_nodes && at_nodes == rows &&
        grid.count > (size_t)r->given)
        return pint_bad_data(r->g->error,
                             "--forcing: the two rows of %s may be for the ends of the step or for "
                             "its nodes; forecast two --steps",
                             grid.name);
    rows = at_nodes > 1 && listed == (size_t)at_nodes ? at_nodes : rows;
    const bool wrapped = fields_in(r, grid.count, 1) && pint_grid_is_wrapped(&grid) &&
                         (grid.ragged_line || grid.rows != (size_t)rows);
    if (!wrapped)
        PINT_TRY(pint_grid_require_even_rows(&grid, r->g->error));
    for (size_t i = 0; i < grid.warnings.count; i++)
        pint_strings_add(&r->g->arena, &r->data->warnings,
                         pint_printf(&r->g->arena, "%s", grid.warnings.items[i]));
    join_parts(&r->files, &grid);
    const int most = force ? 1 : r->fields;
    const bool single =
        (wrapped || grid.rows == 1 || grid.columns == 1) && fields_in(r, grid.count, most);
    const bool scalars = grid.count == (size_t)rows && r->given == 1;
    const char *nodes = at_nodes ? ", or for each node" : "";
    if (!single && !scalars && !(grid.rows == (size_t)rows && fields_in(r, grid.columns, most)))
        return pint_bad_data(
            r->g->error,
            "%s: %s is %zu by %zu, but the problem has %d unknowns; give one value for each%s%s",
            option, grid.name, grid.rows, grid.columns, r->given,
            most > 1 ? ", or u and then v" : "",
            rows > 1 ? pint_text(&r->g->arena,
                                 ", or a row of them for each of %" PRId64 " points in time%s",
                                 rows, nodes)
                     : "");
    const int count = single || rows < 1 ? 1 : (int)rows;
    *vectors = spread_out(r, &grid, count, fields_in(r, grid.count / (size_t)count, most), force);
    return r->g->arena.failed ? pint_no_memory(r->g->error) : r->g->status;
}

static pint_array constant(const reader *r, double value) {
    const pint_array vector = pint_array_zeros(r->g, r->fields * r->kept, 1);
    for (int i = 0; i < vector.rows; i++)
        vector.at[i] = value;
    return vector;
}

/* That of a system, or the one beside a step; else all ones. */
static pint_array default_initial(const reader *r) {
    const pint_written_system *system = r->source->changes.system;
    const pint_data *function = r->source->given.functions;
    const pint_array vector = constant(r, 1);
    for (int i = 0; system && i < vector.rows; i++)
        vector.at[i] = system->initial[i];
    for (int i = 0; function && function->real && i < vector.rows; i++)
        vector.at[i] = pint_complex(function->real[i],
                                    function->imag && function->is_complex ? function->imag[i] : 0);
    return vector;
}

static pint_status read_guess(reader *r, const char *text) {
    pint_run_data *data = r->data;
    data->guesses_initial = text && pint_same_name(text, "initial");
    data->guesses_randomly = text && pint_same_name(text, "random");
    double value = data->guesses_randomly ? 0.5 : 0;
    if (text && !data->guesses_initial && !data->guesses_randomly &&
        !pint_same_name(text, "zero") && pint_parse_real("--guess", text, &value, NULL) != PINT_OK)
        return pint_bad_usage(r->g->error,
                              "--guess: '%.80s' is not zero, initial, random or a number", text);
    if (value != 0)
        data->guess = constant(r, value);
    return r->g->status;
}

/* In each field. */
static bool is_constant(const reader *r, pint_array vectors) {
    for (int64_t i = 0; i < (int64_t)vectors.rows * vectors.columns; i++)
        if (vectors.at[i] != vectors.at[i % vectors.rows / r->kept * r->kept])
            return false;
    return true;
}

static double largest_of(pint_array vectors) {
    double largest = 0;
    for (int64_t i = 0; i < (int64_t)vectors.rows * vectors.columns; i++)
        if (fabs(creal(vectors.at[i])) + fabs(cimag(vectors.at[i])) > largest)
            largest = fmax(largest, cabs(vectors.at[i]));
    return largest;
}

static pint_status read_all(reader *r, pint_run_request request) {
    pint_run_data *data = r->data;
    if (request.initial)
        PINT_TRY(read_vectors(r, "--initial", request.initial, 1 + request.paired, false,
                              &data->initial));
    else
        data->initial = default_initial(r);
    PINT_TRY(r->g->status);
    const bool at_rest = r->fields == 2 && data->initial.at[r->kept] == 0;
    data->steady = !request.forcing && is_constant(r, data->initial) &&
                   pint_steady_unknowns(r->source, at_rest) > 0;
    if (request.forcing && pint_holds_steps(r->source))
        return pint_bad_usage(
            r->g->error,
            "--forcing needs L and a method, and here the steps are given; leave it out");
    if (request.forcing && r->source->changes.system)
        return pint_bad_usage(r->g->error, "--forcing: a --system has its forcing among its terms, "
                                           "with an empty \"from\"; leave it out");
    r->at_nodes = request.steps * request.nodes;
    if (request.forcing)
        PINT_TRY(read_vectors(r, "--forcing", request.forcing, request.steps + 1 + request.paired,
                              true, &data->forcing));
    data->largest[0] = largest_of(data->initial);
    data->largest[1] = largest_of(data->forcing);
    return read_guess(r, request.guess);
}

pint_status pint_read_run_data(pint_algebra *g, const pint_spectrum *s, const pint_run *run,
                               pint_run_request request, pint_run_data *data) {
    const int fields = 1 + pint_is_second_order(s);
    int64_t unknowns = s->pencil.matrix.order ? s->pencil.matrix.order : s->count / fields;
    if (s->source.step)
        unknowns = (int64_t)s->given.functions->rows;
    if (unknowns * fields > PINT_MAX_SPARSE_ORDER)
        return pint_bad_usage(g->error, "a forecast takes at most %d unknowns; use a coarser mesh",
                              PINT_MAX_SPARSE_ORDER);
    *data = (pint_run_data){.fields = fields};
    reader r = {g,   .source = s, run, fields, (int)unknowns, (int)(unknowns + s->boundary_rows),
                data};
    return pint_leave(&r.files, read_all(&r, request));
}

void pint_add_probes(pint_algebra *g, pint_run_data *data) {
    data->probes = pint_array_zeros(g, data->initial.rows, PINT_PROBES);
    for (int64_t k = 0; k < (int64_t)data->probes.rows * data->probes.columns; k++)
        data->probes.at[k] = copysign(1, pint_random(1, k));
}
