/* A whole file in memory, and its text in one spelling. */
#ifndef PINT_READ_FILE_H
#define PINT_READ_FILE_H

#include "core/arena.h"
#include <limits.h>
#include <pintbound/run.h>
#include <string.h>

typedef struct pint_file {
    const char *name;    /* for messages */
    char path[PATH_MAX]; /* on disk; empty for standard input */
    const char *member;  /* the NAME of FILE:NAME, until it is used; or NULL */
    bool unpacked;       /* the data is no longer that of `path` */
    char *data;          /* followed by a zero byte */
    size_t size;
    char *next;          /* the start of the next line */
    size_t line;         /* the number of the line last returned */
    const pint_run *run; /* for progress; may be NULL */
    bool cancelled;      /* the lines then end early */
} pint_file;

/* The file that `name` stands for: itself, the FILE of FILE:NAME, or the first of its numbered
 * parts. Returns the NAME or NULL. */
const char *pint_locate_file(const char *name, char path[PATH_MAX]);

/* "-" is standard input. The caller frees the file, after a failure too. */
pint_status pint_file_load(const char *path, const pint_run *run, pint_file *file,
                           pint_error *error);
void pint_file_free(pint_file *file);

/* Finds file->member among `names`, or without one the only name. Else the error lists them. */
pint_status pint_choose_member(pint_file *file, const pint_strings *names, size_t *index,
                               pint_error *error);

static inline bool pint_has_magic(const pint_file *file, size_t at, const char *magic) {
    return file->size >= at + strlen(magic) && memcmp(file->data + at, magic, strlen(magic)) == 0;
}

/* Makes the data UTF-8 without a byte-order mark, with \n line ends and plain minus signs and
 * spaces. Binary data is an error. */
pint_status pint_file_decode(pint_file *file, pint_error *error);

/* The next line, cut off in place at its end; NULL after the last. */
char *pint_next_line(pint_file *file);

static inline bool pint_is_blank(char c) { return c == ' ' || c == '\t'; }

static inline const char *pint_skip_blanks(const char *c) {
    while (pint_is_blank(*c))
        c++;
    return c;
}

/* The start of the line after the one that `c` is in, in text that is not cut into lines yet. */
static inline char *pint_line_after(const char *c) {
    char *end = strchrnul(c, '\n');
    return end + (*end != '\0');
}

/* The first line that has more than blanks or a comment, from its first character. */
const char *pint_first_content(const char *text);

/* Cuts off a comment that starts with #, %, ! or //, and returns its text or NULL. */
const char *pint_cut_comment(char *line);

/* Whether the line is a rule such as ----+----. */
bool pint_is_rule(const char *line);

#define pint_bad_line(error, file, format, ...)                                                    \
    pint_bad_data(error, "%s, line %zu: " format, (file)->name, (file)->line, __VA_ARGS__)

#endif
