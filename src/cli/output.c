#include "cli/output.h"

#include "cli/place.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Static, since a signal handler reads it. */
static struct {
    FILE *stream;
    const char *name;
    volatile sig_atomic_t unfinished;
    char target[PATH_MAX], temporary[PATH_MAX + 32];
} outputs[CLI_SLOTS];

static void remove_unfinished(int number) {
    for (int slot = 0; slot < CLI_SLOTS; slot++)
        if (outputs[slot].unfinished)
            unlink(outputs[slot].temporary);
    signal(number, SIG_DFL);
    raise(number);
}

void cli_guard_outputs(void) {
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    for (size_t i = 0; i < PINT_COUNT(interrupts); i++)
        if (signal(interrupts[i], remove_unfinished) == SIG_IGN)
            signal(interrupts[i], SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static pint_status cannot_write(const char *path, pint_error *error) {
    return pint_fail(error, PINT_FAILED, "cannot write %s: %s", path,
                     pint_system_error(errno).text);
}

static FILE *stream_on(int descriptor) {
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    if (!stream && descriptor >= 0)
        close(descriptor);
    return stream;
}

static FILE *open_temporary(cli_slot slot, const cli_place *place) {
    memcpy(outputs[slot].target, place->path, PATH_MAX);
    if (place->exists && access(place->path, W_OK) != 0)
        return NULL;
    static const char pattern[] = ".pintbound-XXXXXX";
    const char *slash = strrchr(outputs[slot].target, '/');
    const size_t folder = slash ? (size_t)(slash + 1 - outputs[slot].target) : 0;
    memcpy(outputs[slot].temporary, outputs[slot].target, folder);
    memcpy(outputs[slot].temporary + folder, pattern, sizeof pattern);
    const int descriptor = mkostemp(outputs[slot].temporary, O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    outputs[slot].unfinished = 1;
    const mode_t mask = umask(0);
    umask(mask);
    fchmod(descriptor, place->exists ? place->about.st_mode & 0777 : 0666 & ~mask);
    return stream_on(descriptor);
}

pint_status cli_output_open(cli_slot slot, const char *path, FILE **stream, pint_error *error) {
    cli_place place;
    if (!cli_locate(path, &place))
        return cannot_write(path, error);
    if (place.descriptor >= 0)
        *stream = stream_on(fcntl(place.descriptor, F_DUPFD_CLOEXEC, 0));
    else if (place.exists && !S_ISREG(place.about.st_mode))
        *stream = fopen(path, "abe"); /* a device or a pipe */
    else
        *stream = open_temporary(slot, &place);
    outputs[slot].name = path;
    outputs[slot].stream = *stream;
    return *stream ? PINT_OK : cannot_write(path, error);
}

pint_status cli_output_close(cli_slot slot, pint_status status, pint_error *error) {
    FILE *stream = outputs[slot].stream;
    outputs[slot].stream = NULL;
    const bool damaged = stream && ferror(stream);
    if (stream && (fclose(stream) != 0 || damaged) && status == PINT_OK)
        status = cannot_write(outputs[slot].name, error);
    if (!outputs[slot].unfinished)
        return status;
    if (status == PINT_OK && rename(outputs[slot].temporary, outputs[slot].target) != 0)
        status = cannot_write(outputs[slot].name, error);
    if (status != PINT_OK)
        unlink(outputs[slot].temporary);
    outputs[slot].unfinished = 0;
    return status;
}

void cli_fill_closed_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}
