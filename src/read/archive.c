#include "read/archive.h"

#include "core/host.h"
#include "core/limits.h"
#include "core/system.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdlib.h>
#include <zlib.h>

enum { DEEPEST = 4, MOST_MEMBERS = 2000, CHUNK = 1 << 22, TAR_MAGIC_AT = 257 };

// clang-format off
#define SYMBOLS(X) \
    X(archive_read_new) X(archive_read_support_filter_gzip) X(archive_read_support_filter_bzip2) \
    X(archive_read_support_filter_xz) X(archive_read_support_format_raw) \
    X(archive_read_support_format_tar) X(archive_read_support_format_zip_seekable) \
    X(archive_read_open_memory) X(archive_read_next_header) X(archive_read_data) \
    X(archive_read_free) X(archive_errno) X(archive_entry_pathname) X(archive_entry_filetype) \
    X(archive_entry_size)

typedef struct reader {
    SYMBOLS(PINT_DECLARE_SYMBOL)
    const pint_file *file;
    struct archive *archive;
    struct archive_entry *entry;
    pint_error *error;
} reader;
// clang-format on

bool pint_is_zip(const pint_file *file) { return pint_has_magic(file, 0, "PK\x03\x04"); }
static bool is_gzip(const pint_file *file) { return pint_has_magic(file, 0, "\x1F\x8B"); }
static bool is_tar(const pint_file *file) {
    return pint_has_magic(file, TAR_MAGIC_AT, "ustar") && memchr(file->data, '\0', TAR_MAGIC_AT);
}

static bool is_compressed(const pint_file *file) {
    return is_gzip(file) || pint_has_magic(file, 0, "\3757zXZ") ||
           (pint_has_magic(file, 0, "BZh") && pint_has_magic(file, 4, "1AY&SY"));
}

static pint_status damaged(const reader *r) {
    if (r->archive_errno(r->archive) == ENOMEM)
        return pint_no_memory(r->error);
    return pint_bad_data(r->error,
                         "%s is cut off or damaged, and cannot be unpacked; save or fetch it again",
                         r->file->name);
}

static pint_status too_large(const reader *r) {
    return pint_bad_data(r->error, "%s unpacks to more than the limit of 1 GiB; unpack it yourself",
                         r->file->name);
}

static pint_status begin(reader *api, const pint_file *file, pint_error *error) {
    *api = (reader){.file = file, .error = error};
    const pint_symbol symbols[] = {SYMBOLS(PINT_FIND_SYMBOL){0}};
    if (!pint_load_library((const char *[]){"libarchive.so.13", "libarchive.so", NULL}, symbols))
        return pint_fail(error, PINT_UNAVAILABLE, "%s is packed; install libarchive, or unpack it",
                         file->name);
    api->archive = api->archive_read_new();
    if (!api->archive)
        return pint_no_memory(error);
    if (is_compressed(file)) {
        api->archive_read_support_filter_gzip(api->archive);
        api->archive_read_support_filter_bzip2(api->archive);
        api->archive_read_support_filter_xz(api->archive);
        api->archive_read_support_format_raw(api->archive);
    } else if (pint_is_zip(file)) {
        api->archive_read_support_format_zip_seekable(api->archive);
    } else {
        api->archive_read_support_format_tar(api->archive);
    }
    return api->archive_read_open_memory(api->archive, file->data, file->size) == ARCHIVE_OK
               ? PINT_OK
               : damaged(api);
}

static pint_status end(const reader *r, pint_status status) {
    if (r->archive)
        r->archive_read_free(r->archive);
    return status;
}

/* *name is NULL after the last. */
static pint_status next_member(reader *r, const char **name) {
    for (*name = NULL; !*name;) {
        const int found = r->archive_read_next_header(r->archive, &r->entry);
        if (found == ARCHIVE_EOF)
            return PINT_OK;
        if (found < ARCHIVE_WARN)
            return damaged(r);
        if (r->archive_entry_filetype(r->entry) == AE_IFREG)
            *name = r->archive_entry_pathname(r->entry) ? r->archive_entry_pathname(r->entry) : "?";
    }
    return PINT_OK;
}

static pint_status read_member(const reader *r, pint_file *to) {
    if (r->archive_entry_size(r->entry) > PINT_MAX_UNPACKED_BYTES)
        return too_large(r);
    for (size_t room = 0;;) {
        if (room - to->size < BUFSIZ) {
            room += room / 4 + 16 * (size_t)BUFSIZ;
            char *larger = realloc(to->data, room + 1);
            if (!larger)
                return pint_fail(r->error, PINT_NO_MEMORY, "%s: out of memory while unpacking it",
                                 r->file->name);
            to->data = larger;
        }
        const la_ssize_t got = r->archive_read_data(
            r->archive, to->data + to->size, room - to->size < CHUNK ? room - to->size : CHUNK);
        if (got < 0)
            return damaged(r);
        to->size += (size_t)got;
        to->data[to->size] = '\0';
        if (got == 0)
            return PINT_OK;
        if (to->size > PINT_MAX_UNPACKED_BYTES)
            return too_large(r);
        PINT_TRY(pint_report_progress(r->file->run, 0, r->error));
    }
}

static pint_status find_and_read(reader *r, const char *wanted, pint_file *to) {
    const char *name = NULL;
    do
        PINT_TRY(next_member(r, &name));
    while (name && wanted && strcmp(name, wanted) != 0);
    if (!name)
        return pint_bad_data(r->error, "%s lacks its part '%.80s'; save it again", r->file->name,
                             pint_or_empty(wanted));
    return read_member(r, to);
}

pint_status pint_extract(const pint_file *archive, const char *name, pint_file *member,
                         pint_error *error) {
    reader r;
    *member = (pint_file){.name = archive->name};
    const pint_status status = begin(&r, archive, error);
    return end(&r, status == PINT_OK ? find_and_read(&r, name, member) : status);
}

static const char *base_name(const char *name) {
    return strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
}

static pint_status list(reader *r, pint_arena *arena, pint_strings *names) {
    const char *name = NULL;
    for (int seen = 0; seen < MOST_MEMBERS; seen++) {
        PINT_TRY(next_member(r, &name));
        if (!name)
            return arena->failed ? pint_no_memory(r->error) : PINT_OK;
        if (*base_name(name) != '.') /* macOS adds such files */
            pint_strings_add(arena, names, pint_printf(arena, "%s", name));
    }
    return pint_bad_data(r->error, "%s holds more than %d files; unpack the one you need",
                         r->file->name, MOST_MEMBERS);
}

pint_status pint_list_members(pint_arena *arena, const pint_file *archive, pint_strings *names,
                              pint_error *error) {
    reader r;
    const pint_status status = begin(&r, archive, error);
    return end(&r, status == PINT_OK ? list(&r, arena, names) : status);
}

static bool ends_with(const char *name, const char *ending) {
    return strlen(name) >= strlen(ending) &&
           strcmp(name + strlen(name) - strlen(ending), ending) == 0;
}

/* The SuiteSparse collection ships NAME/NAME.mtx beside right-hand sides and notes. */
static bool is_main_matrix(const char *name) {
    const char *base = base_name(name);
    const size_t stem = strlen(base) - strlen(".mtx");
    return ends_with(base, ".mtx") && (size_t)(base - name) > stem &&
           memcmp(base - 1 - stem, base, stem) == 0;
}

static bool is_prose(const char *name) {
    return strcasestr(base_name(name), "readme") || strcasestr(base_name(name), "license") ||
           ends_with(name, ".md");
}

/* *name stays NULL for an archive of NumPy arrays. */
static pint_status choose(pint_arena *arena, pint_file *file, const char **name,
                          pint_error *error) {
    pint_strings all = {0};
    pint_strings likely = {0};
    PINT_TRY(pint_list_members(arena, file, &all, error));
    bool arrays = pint_is_zip(file);
    for (size_t i = 0; i < all.count; i++) {
        const char *member = all.items[i];
        arrays &= ends_with(member, ".npy");
        if (file->member ? strcmp(base_name(member), file->member) == 0 : is_main_matrix(member))
            pint_strings_add(arena, &likely, member);
    }
    if (arrays)
        return PINT_OK;
    if (likely.count == 1)
        file->member = NULL;
    for (size_t i = 0, found = likely.count; found != 1 && i < all.count; i++)
        if (!is_prose(all.items[i]))
            pint_strings_add(arena, &likely, all.items[i]);
    if (arena->failed)
        return pint_no_memory(error);
    /* With one file in the archive, any other NAME is of something in that file. */
    const char *inner =
        likely.count == 1 && file->member && strcmp(file->member, likely.items[0]) != 0
            ? file->member
            : NULL;
    file->member = inner ? NULL : file->member;
    size_t index = 0;
    PINT_TRY(pint_choose_member(file, &likely, &index, error));
    file->member = inner;
    *name = likely.items ? likely.items[index] : NULL;
    return PINT_OK;
}

static uint32_t little_endian(const char *bytes) {
    uint32_t value = 0;
    for (int i = 3; i >= 0; i--)
        value = value << 8 | (unsigned char)bytes[i];
    return value;
}

/* libarchive does not test gzip's CRC (RFC 1952). A file of several streams ends with the last
 * one's, and the last bytes are those. */
static pint_status verify(const pint_file *packed, const pint_file *content, pint_error *error) {
    enum { TRAILER = 8 };
    if (!is_gzip(packed) || packed->size < TRAILER)
        return PINT_OK;
    const size_t length = little_endian(packed->data + packed->size - 4);
    if (length <= content->size &&
        crc32_z(0, (const Bytef *)content->data + content->size - length, length) ==
            little_endian(packed->data + packed->size - TRAILER))
        return PINT_OK;
    return pint_bad_data(error, "%s is damaged, as its checksum shows; save or fetch it again",
                         packed->name);
}

static pint_status unwrap(pint_file *file, const char *name, pint_error *error) {
    pint_file content;
    pint_status status = pint_extract(file, name, &content, error);
    if (status == PINT_OK)
        status = verify(file, &content, error);
    pint_file_free(file);
    file->data = content.data;
    file->size = content.size;
    file->unpacked = true;
    return status;
}

pint_status pint_unpack(pint_file *file, pint_error *error) {
    for (int depth = 0; is_compressed(file) || pint_is_zip(file) || is_tar(file); depth++) {
        if (depth == DEEPEST)
            return pint_bad_data(error, "%s is packed more than %d times over; unpack it",
                                 file->name, DEEPEST);
        pint_arena scratch = {0};
        const char *name = NULL;
        const bool archive = !is_compressed(file);
        pint_status status = archive ? choose(&scratch, file, &name, error) : PINT_OK;
        if (status == PINT_OK && archive && !name)
            return pint_leave(&scratch, PINT_OK);
        if (status == PINT_OK)
            status = unwrap(file, name, error);
        PINT_TRY(pint_leave(&scratch, status));
    }
    return PINT_OK;
}
