#include "support.h"

#include <ftw.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

pint_error test_error;
pint_arena test_arena;

double uniform(double low, double high) {
    static unsigned short state[3] = {2020, 1812, 11508};
    return low + (high - low) * erand48(state);
}

int pick(int low, int high) { return (int)floor(uniform(low, high + 1)); }

double complex in_disc(double radius) {
    return radius * sqrt(uniform(0, 1)) * cexp(I * uniform(0, 2 * PINT_PI));
}

static char folder[] = "/tmp/pintbound-test-XXXXXX";

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *where) {
    (void)about;
    (void)kind;
    (void)where;
    return remove(path);
}

static void remove_folder(void) { nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS); }

const char *scratch(const char *name) {
    if (strstr(folder, "XXXXXX")) {
        cr_assert(mkdtemp(folder));
        atexit(remove_folder);
    }
    return text_of("%s/%s", folder, name);
}

const char *write_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = scratch(name);
    FILE *file = fopen(path, "wb");
    cr_assert(file);
    fwrite(bytes, 1, size, file);
    cr_assert_eq(fclose(file), 0);
    return path;
}

const char *write_file(const char *name, const char *text) {
    return write_bytes(name, text, strlen(text));
}

const char *read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    cr_assert(file, "cannot open %s", path);
    fseek(file, 0, SEEK_END);
    const size_t size = (size_t)ftell(file);
    rewind(file);
    char *text = PINT_NEW(&test_arena, char, size + 1);
    cr_assert_eq(fread(text, 1, size, file), size);
    fclose(file);
    return text;
}

#define FORMATTED(buffer, format)                                                                  \
    char buffer[8192];                                                                             \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    vsnprintf(buffer, sizeof(buffer), format, arguments);                                          \
    va_end(arguments)

outcome shell(const char *format, ...) {
    FORMATTED(command, format);
    char *const words[] = {text_of("bash"), text_of("-c"),
                           text_of("cd '%s'; PATH='%s':$PATH; { %s\n} >%s 2>%s </dev/null",
                                   SOURCE_FOLDER, PROGRAM_FOLDER, command, scratch(".out"),
                                   scratch(".err")),
                           NULL};
    pid_t child = 0;
    int status = 0;
    cr_assert_eq(posix_spawnp(&child, "bash", NULL, NULL, words, environ), 0);
    cr_assert_eq(waitpid(child, &status, 0), child);
    return (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(scratch(".out")),
                     read_file(scratch(".err"))};
}

static json_t *report_of(const char *program, const char *command) {
    static json_t *kept; /* so that no report counts as a leak */
    const outcome run = shell("%s %s --format json", program, command);
    cr_assert_eq(run.status, 0, "%s %s: status %d: %s", program, command, run.status, run.err);
    json_t *report = json_loads(run.out, 0, NULL);
    cr_assert(report, "not JSON: %s", run.out);
    kept = kept ? kept : json_array();
    json_array_append_new(kept, report);
    return report;
}

json_t *predict(const char *format, ...) {
    FORMATTED(command, format);
    return report_of("pintbound", command);
}

const char *mpirun(int ranks) {
    if (access(PROGRAM_FOLDER "/pintbound-mpi", X_OK) != 0)
        cr_skip_test("built without MPI");
    /* Open MPI leaks on purpose, and probes for networks and devices unless told that there are
     * none. */
    return text_of(
        "TMPDIR=%s ASAN_OPTIONS=detect_leaks=0 OMP_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 "
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 "
        "OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_pml=ob1 "
        "OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none "
        "OMPI_MCA_coll=basic,libnbc,self OMPI_MCA_osc=sm HWLOC_PLUGINS_PATH=/nowhere "
        "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "
        "OMPI_MCA_plm=isolated OMPI_MCA_odls_base_sigkill_timeout=0 timeout 200 mpirun -n %d "
        "pintbound-mpi",
        scratch(""), ranks);
}

json_t *on_ranks(int ranks, const char *format, ...) {
    FORMATTED(command, format);
    return report_of(mpirun(ranks), command);
}

static const json_t *cell(const json_t *report, int row, const char *key) {
    const json_t *value =
        json_object_get(row < 0 ? json_object_get(report, "summary")
                                : json_array_get(json_object_get(report, "rows"), (size_t)row),
                        key);
    cr_assert(value, "no key %s in row %d", key, row);
    return value;
}

double figure(const json_t *report, int row, const char *key) {
    const json_t *value = cell(report, row, key);
    if (json_is_string(value))
        return strtod(json_string_value(value), NULL);
    if (json_is_null(value))
        return NAN;
    return json_is_boolean(value) ? json_is_true(value) : json_number_value(value);
}

const char *label(const json_t *report, int row, const char *key) {
    return json_string_value(cell(report, row, key));
}

int row_count(const json_t *report) {
    return (int)json_array_size(json_object_get(report, "rows"));
}

bool warns(const json_t *report, const char *part) {
    const json_t *warnings = json_object_get(report, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (strstr(json_string_value(json_array_get(warnings, i)), part))
            return true;
    return false;
}

void expect_refusal(const char *arguments, int status, const char *part) {
    const outcome run = shell("pintbound %s", arguments);
    cr_expect(run.status == status && strstr(run.err, part) && !*run.out,
              "%s: wanted status %d and '%s', got %d: %s", arguments, status, part, run.status,
              run.err);
}

pint_spectrum *one_mode(double complex value) {
    pint_spectrum *spectrum = NULL;
    assert_ok(pint_spectrum_from_eigenvalues(1, &(double){creal(value)}, &(double){cimag(value)},
                                             &spectrum, &test_error));
    return spectrum;
}

double complex amplification(const char *method, double complex z) {
    pint_method *opened = NULL;
    double value[2];
    assert_ok(pint_method_open(method, &opened, &test_error));
    assert_ok(pint_method_evaluate(opened, (double[]){creal(z), cimag(z)}, value, &test_error));
    pint_method_free(opened);
    return pint_complex(value[0], value[1]);
}
