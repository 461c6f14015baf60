#include "read/file.h"

#include "core/files.h"
#include "core/host.h"
#include "core/limits.h"
#include "core/names.h"

#include <errno.h>
#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static pint_status read_stream(FILE *stream, pint_file *file, pint_error *error) {
    struct stat about;
    const bool sized = fstat(fileno(stream), &about) == 0 && S_ISREG(about.st_mode);
    for (size_t capacity = sized ? (size_t)about.st_size + 1 : BUFSIZ;;
         capacity += capacity / 2 + BUFSIZ) {
        if (capacity > PINT_MAX_FILE_BYTES)
            return pint_bad_data(
                error, "%s is larger than the limit of 4 GiB; split it, or save it as .npy",
                file->name);
        char *larger = realloc(file->data, capacity + 1);
        if (!larger)
            return pint_fail(error, PINT_NO_MEMORY, "%s: out of memory", file->name);
        file->data = larger;
        file->size += fread(file->data + file->size, 1, capacity - file->size, stream);
        file->data[file->size] = '\0';
        if (ferror(stream))
            return pint_bad_data(error, "cannot read %s: %s", file->name,
                                 pint_system_error(errno).text);
        /* An endless stream of zeros is no format, and must not fill the memory. */
        static const char zeros[16];
        if (file->size < capacity ||
            (file->size >= sizeof zeros && memcmp(file->data, zeros, sizeof zeros) == 0))
            return PINT_OK;
    }
}

const char *pint_locate_file(const char *name, char path[PATH_MAX]) {
    if (snprintf(path, PATH_MAX, "%s", name) >= PATH_MAX || access(path, F_OK) == 0)
        return NULL;
    for (const char *colon = strchr(name, ':'); colon; colon = strchr(colon + 1, ':')) {
        snprintf(path, PATH_MAX, "%.*s", (int)(colon - name), name);
        if (colon[1] && access(path, F_OK) == 0)
            return colon + 1;
    }
    if (snprintf(path, PATH_MAX, "%s.00000", name) >= PATH_MAX || access(path, F_OK) != 0)
        snprintf(path, PATH_MAX, "%s", name);
    return NULL;
}

pint_status pint_file_load(const char *path, const pint_run *run, pint_file *file,
                           pint_error *error) {
    const bool piped = strcmp(path, "-") == 0;
    *file = (pint_file){.name = piped ? "standard input" : path};
    if (!piped)
        file->member = pint_locate_file(path, file->path);
    FILE *stream = piped ? stdin : fopen(file->path, "rbe");
    if (!stream)
        return pint_bad_data(error, "cannot open %s: %s", path, pint_system_error(errno).text);
    pint_note_input(run ? run->files : NULL, stream);
    const pint_status status = read_stream(stream, file, error);
    if (!piped)
        fclose(stream);
    return status;
}

pint_status pint_choose_member(pint_file *file, const pint_strings *names, size_t *index,
                               pint_error *error) {
    char listed[300] = "";
    const char *wanted = file->member;
    file->member = NULL;
    for (*index = 0; *index < names->count; ++*index) {
        if (wanted ? strcmp(wanted, names->items[*index]) == 0 : names->count == 1)
            return PINT_OK;
        const size_t used = strlen(listed);
        snprintf(listed + used, sizeof listed - used, "%s%s", used ? ", " : "",
                 names->items[*index]);
    }
    if (names->count == 0)
        return pint_bad_data(error, "%s holds no array of numbers; check that it was saved whole",
                             file->name);
    if (wanted)
        return pint_bad_data(error, "%s: there is no '%.80s' in it; choose one of %s", file->name,
                             wanted, listed);
    return pint_bad_data(error, "%s holds %s; choose one, as in %s:%s", file->name, listed,
                         file->name, names->items[0]);
}

const char *pint_first_content(const char *text) {
    for (text = pint_skip_blanks(text); *text && strchr("\n#%!", *text);)
        text = pint_skip_blanks(pint_line_after(text));
    return text;
}

void pint_file_free(pint_file *file) {
    free(file->data);
    file->data = NULL;
}

/* What a byte-order mark declares, other than UTF-8; or NULL. */
static const char *encoding_of(const pint_file *file) {
    if (file->size >= 4 &&
        (memcmp(file->data, "\xFF\xFE\0", 4) == 0 || memcmp(file->data, "\0\0\xFE\xFF", 4) == 0))
        return "UTF-32";
    return strncmp(file->data, "\xFF\xFE", 2) == 0 || strncmp(file->data, "\xFE\xFF", 2) == 0
               ? "UTF-16"
               : NULL;
}

static pint_status recode(pint_file *file, const char *encoding, pint_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return pint_fail(error, PINT_UNAVAILABLE,
                         "%s is %s, which this system cannot convert; save it as UTF-8", file->name,
                         encoding);
    size_t left = file->size;
    size_t room = file->size / 2 * 3;
    char *text = calloc(room + 1, 1);
    char *from = file->data;
    char *end = text;
    if (text)
        iconv(converter, &from, &left, &end, &room);
    iconv_close(converter);
    if (!text)
        return pint_no_memory(error);
    free(file->data);
    file->data = text;
    file->size = (size_t)(end - text);
    return left ? pint_bad_data(error,
                                "%s is marked as %s, but is damaged or cut off; save it again",
                                file->name, encoding)
                : PINT_OK;
}

/* Copies one character in its plain spelling, and returns the bytes that it took. */
static size_t respell(const char *from, char **to) {
    static const char *const spellings[][2] = {
        {"\r\n", "\n"},  {"\r", "\n"},    {"\f", "\n"},    {"\x1A", ""},     {"\uFEFF", ""},
        {"\u200B", ""},  {"\u2212", "-"}, {"\u2013", "-"}, {"\u2010", "-"},  {"\u2011", "-"},
        {"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\u2028", "\n"}, {"\xC2\x85", "\n"},
        {"\u2500", "-"}, {"\u00D7", "x"}, {"\u2502", "|"}, {"\u253C", "+"}};
    for (size_t i = 0; i < PINT_COUNT(spellings); i++) {
        const size_t length = strlen(spellings[i][0]);
        if (strncmp(from, spellings[i][0], length) != 0)
            continue;
        if (spellings[i][1][0])
            *(*to)++ = spellings[i][1][0];
        return length;
    }
    *(*to)++ = *from;
    return 1;
}

static const char *binary_kind(const pint_file *file) {
    static const char *const kinds[][2] = {
        {"MATLAB ", "a MATLAB file, which cannot be used here; save it as text"},
        {"PK\x03\x04", "a zip archive that cannot be used here; save it as text"},
        {"\x89HDF", "an HDF5 file; save it as .npy or text"}};
    for (size_t i = 0; i < PINT_COUNT(kinds); i++)
        if (strncmp(file->data, kinds[i][0], strlen(kinds[i][0])) == 0)
            return kinds[i][1];
    return "binary, damaged, or UTF-16 without its byte-order mark; docs/inputs.md lists the "
           "formats that are read";
}

pint_status pint_file_decode(pint_file *file, pint_error *error) {
    if (encoding_of(file))
        PINT_TRY(recode(file, encoding_of(file), error));
    if (memchr(file->data, '\0', file->size))
        return pint_bad_data(error, "%s is %s", file->name, binary_kind(file));
    char *to = file->data;
    for (const char *from = file->data; *from;) {
        if ((*from >= ' ' && *from < 0x7F) || *from == '\n' || *from == '\t')
            *to++ = *from++;
        else
            from += respell(from, &to);
    }
    *to = '\0';
    file->size = (size_t)(to - file->data);
    file->next = file->data;
    return PINT_OK;
}

char *pint_next_line(pint_file *file) {
    char *line = file->next;
    enum { LINES_PER_REPORT = 1 << 16 };
    if (file->line % LINES_PER_REPORT == LINES_PER_REPORT - 1 && !file->cancelled)
        file->cancelled = pint_report_progress(
                              file->run, fmin(1, (double)(line - file->data) / (double)file->size),
                              NULL) != PINT_OK;
    if (line >= file->data + file->size || file->cancelled)
        return NULL;
    char *end = line + strcspn(line, "\n");
    *end = '\0';
    file->next = end + 1;
    file->line++;
    return line;
}

/* Such as #N/A, #NV or #ZAHL!: a cell of capitals, in any language. It is a bad value and no
 * comment. So is the end of 1.#INF. */
static bool is_spreadsheet_error(const char *line, const char *c) {
    enum { SHORT = 3, LONGEST = 24 };
    if (*c != '#' || (c > line && c[-1] == '.' && c[1] >= 'A' && c[1] <= 'Z'))
        return *c == '#';
    size_t length = 0;
    for (c++; !strchr(" \t,;]\"", c[length]); length++)
        if ((c[length] >= 'a' && c[length] <= 'z') || c[length] == '#')
            return false;
    const char *after = pint_skip_blanks(c + length);
    if (length < 2 || length > LONGEST || pint_is_letter(*after) ||
        !(pint_is_letter(*c) || (*c & 0x80)))
        return false;
    return strchr("!?", c[length - 1]) || memchr(c, '/', length) ||
           (length <= SHORT && strchr("NY", *c) && pint_is_letter(c[1]));
}

const char *pint_cut_comment(char *line) {
    for (char *c = strpbrk(line, "#%!/"); c; c = strpbrk(c + 1, "#%!/")) {
        if (is_spreadsheet_error(line, c))
            return NULL;
        /* 5% and 1//2 are not numbers followed by comments. */
        if ((*c == '/' && c[1] != '/') || (c > line && *c != '#' && pint_is_digit(c[-1])))
            continue;
        const char *comment = c + 1 + (*c == '/');
        *c = '\0';
        return comment;
    }
    return NULL;
}

bool pint_is_rule(const char *line) {
    return line[strspn(line, "-=_+| \t")] == '\0' && (strstr(line, "---") || strstr(line, "===") ||
                                                      strstr(line, "___") || strstr(line, "-+-"));
}
