#include "core/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

typedef struct pint_input {
    dev_t device;
    ino_t inode;
    struct pint_input *older;
} pint_input;

static bool was_read(const pint_files *files, const struct stat *about) {
    for (const pint_input *input = files->inputs; input; input = input->older)
        if (input->device == about->st_dev && input->inode == about->st_ino)
            return true;
    return false;
}

void pint_note_input(pint_files *files, FILE *stream) {
    struct stat about;
    if (!files || fstat(fileno(stream), &about) != 0 || !S_ISREG(about.st_mode) ||
        was_read(files, &about))
        return;
    pint_input *input = PINT_NEW(&files->arena, pint_input, 1);
    if (!input)
        return;
    *input = (pint_input){about.st_dev, about.st_ino, files->inputs};
    files->inputs = input;
}

static pint_status cannot_write(const char *path, pint_error *error) {
    return pint_fail(error, PINT_FAILED, "cannot write %s: %s", path,
                     pint_system_error(errno).text);
}

static pint_status refuse(const char *path, const char *other, pint_error *error) {
    return pint_bad_usage(error, "%s would be overwritten, as it is also %s; choose another name",
                          path, other);
}

pint_status pint_check_outputs(const pint_files *files, pint_error *error) {
    if (files->arena.failed)
        return pint_no_memory(error);
    for (const pint_output *output = files->outputs; output; output = output->older)
        if (output->place.exists && was_read(files, &output->place.about))
            return refuse(output->name, "an input", error);
    return PINT_OK;
}

pint_status pint_claim_output(pint_files *files, const char *path, pint_output **output,
                              pint_error *error) {
    pint_output *own = *output = PINT_NEW(&files->arena, pint_output, 1);
    const char *name = pint_printf(&files->arena, "%s", path);
    if (!own || !name)
        return pint_no_memory(error);
    own->name = name;
    if (!pint_locate(path, &own->place))
        return cannot_write(path, error);
    for (const pint_output *other = files->outputs; other; other = other->older)
        if (pint_is_same_place(&own->place, &other->place))
            return refuse(path, "another output", error);
    own->older = files->outputs;
    files->outputs = own;
    return pint_check_outputs(files, error);
}

static FILE *stream_on(int descriptor) {
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    if (!stream && descriptor >= 0)
        close(descriptor);
    return stream;
}

/* mkstemp would ignore the umask, which cannot be read safely in threads. */
static FILE *open_temporary(pint_output *output) {
    const pint_place *place = &output->place;
    if (place->exists && access(place->path, W_OK) != 0)
        return NULL;
    const char *slash = strrchr(place->path, '/');
    int descriptor = -1;
    errno = EEXIST;
    for (int attempt = 0; descriptor < 0 && errno == EEXIST && attempt < 10000; attempt++) {
        snprintf(output->temporary, sizeof output->temporary, "%.*s.pintbound-%ld-%d",
                 slash ? (int)(slash + 1 - place->path) : 0, place->path, (long)getpid(), attempt);
        descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                          place->exists ? 0600 : 0666);
    }
    output->unfinished = descriptor >= 0;
    if (descriptor >= 0 && place->exists) {
        /* Only root may give a file away, so a failure here is no error. */
        if (fchown(descriptor, place->about.st_uid, place->about.st_gid) != 0)
            errno = 0;
        fchmod(descriptor, place->about.st_mode & 0777);
    }
    return stream_on(descriptor);
}

pint_status pint_open_output(pint_output *output, pint_error *error) {
    const pint_place *place = &output->place;
    if (place->descriptor >= 0)
        output->stream = stream_on(fcntl(place->descriptor, F_DUPFD_CLOEXEC, 0));
    else if (place->exists && !S_ISREG(place->about.st_mode))
        output->stream = fopen(place->path, "abe");
    else
        output->stream = open_temporary(output);
    return output->stream ? PINT_OK : cannot_write(output->name, error);
}

pint_status pint_close_output(const pint_files *files, pint_output *output, pint_status status,
                              pint_error *error) {
    if (!output)
        return status;
    FILE *stream = output->stream;
    output->stream = NULL;
    const bool damaged = stream && ferror(stream);
    if (stream && (fclose(stream) != 0 || damaged) && status == PINT_OK)
        status = cannot_write(output->name, error);
    if (!output->unfinished)
        return status;
    if (status == PINT_OK)
        status = pint_check_outputs(files, error);
    if (status == PINT_OK && rename(output->temporary, output->place.path) != 0)
        status = cannot_write(output->name, error);
    if (status != PINT_OK)
        unlink(output->temporary);
    output->unfinished = 0;
    /* Later claims must find the file as it is now. */
    if (status == PINT_OK)
        output->place.exists = stat(output->place.path, &output->place.about) == 0;
    return status;
}

pint_status pint_write_output(pint_files *files, pint_output *output, const void *bytes,
                              size_t size, pint_error *error) {
    PINT_TRY(pint_check_outputs(files, error));
    const pint_status status = pint_open_output(output, error);
    if (status == PINT_OK)
        fwrite(bytes, 1, size, output->stream);
    return pint_close_output(files, output, status, error);
}

void pint_remove_unfinished(const pint_files *files) {
    for (const pint_output *output = files->outputs; output; output = output->older)
        if (output->unfinished)
            unlink(output->temporary);
}

void pint_files_free(pint_files *files) {
    for (pint_output *output = files->outputs; output; output = output->older)
        pint_close_output(files, output, PINT_CANCELLED, NULL);
    files->outputs = NULL;
    files->inputs = NULL;
    pint_arena_free(&files->arena);
}
