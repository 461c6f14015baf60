/* Compressed files and archives, through libarchive. Nothing is written to disk. */
#ifndef PINT_READ_ARCHIVE_H
#define PINT_READ_ARCHIVE_H

#include "read/file.h"

/* Replaces compressed data by its content, and an archive by its one matrix or file->member. A
 * zip archive of NumPy arrays stays. */
pint_status pint_unpack(pint_file *file, pint_error *error);

bool pint_is_zip(const pint_file *file);

/* The names of the regular files in an archive. */
pint_status pint_list_members(pint_arena *arena, const pint_file *archive, pint_strings *names,
                              pint_error *error);

/* The caller frees *member, after a failure too. */
pint_status pint_extract(const pint_file *archive, const char *name, pint_file *member,
                         pint_error *error);

#endif
