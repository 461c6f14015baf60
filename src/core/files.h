/* The files of one call, for both front ends. An output appears whole or not at all: it is written
 * under another name, and then renamed. It never replaces another output, or a file that was read.
 */
#ifndef PINT_CORE_FILES_H
#define PINT_CORE_FILES_H

#include "core/arena.h"
#include "core/place.h"
#include <signal.h>
#include <stdio.h>

typedef struct pint_output {
    const char *name;
    pint_place place;
    FILE *stream; /* once it is open */
    volatile sig_atomic_t unfinished;
    char temporary[PATH_MAX + 48];
    struct pint_output *older;
} pint_output;

/* Start from {0}. */
typedef struct pint_files {
    pint_arena arena;
    struct pint_input *inputs;
    pint_output *volatile outputs;
} pint_files;

/* Every reader calls this with the stream that it opened. `files` may be NULL. */
void pint_note_input(pint_files *files, FILE *stream);

/* Finds the file that `path` means, and refuses one that cannot be written or is taken. */
pint_status pint_claim_output(pint_files *files, const char *path, pint_output **output,
                              pint_error *error);

/* Refuses if any output is one of the files read so far. */
pint_status pint_check_outputs(const pint_files *files, pint_error *error);

/* A device, a pipe or a standard stream is written in place. */
pint_status pint_open_output(pint_output *output, pint_error *error);

/* Keeps the file if `status` is PINT_OK, and removes it otherwise. `output` may be NULL or closed.
 */
pint_status pint_close_output(const pint_files *files, pint_output *output, pint_status status,
                              pint_error *error);

/* Opens, writes and closes. */
pint_status pint_write_output(pint_files *files, pint_output *output, const void *bytes,
                              size_t size, pint_error *error);

/* Safe in a signal handler. */
void pint_remove_unfinished(const pint_files *files);

/* Discards the outputs that are still open. */
void pint_files_free(pint_files *files);

#endif
