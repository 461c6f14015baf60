#include "core/place.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

static const char *name_in(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool stat_folder(const char *path, struct stat *about) {
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", (int)(name_in(path) - path), path);
    return stat(folder, about) == 0;
}

static bool are_one(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* N for /dev/fd/N under any of its names, else −1. */
static int descriptor_named(const char *path) {
    struct stat folder;
    struct stat descriptors;
    return stat_folder(path, &folder) && stat("/dev/fd", &descriptors) == 0 &&
                   are_one(&folder, &descriptors)
               ? (int)strtol(name_in(path), NULL, 10)
               : -1;
}

static bool follow_links(pint_place *place) {
    for (int links = 0; links < MOST_LINKS; links++) {
        char target[PATH_MAX];
        const ssize_t length = readlink(place->path, target, sizeof target);
        if (length <= 0)
            return true;
        place->descriptor = descriptor_named(place->path);
        if (place->descriptor >= 0)
            return true;
        const ptrdiff_t kept = target[0] == '/' ? 0 : name_in(place->path) - place->path;
        errno = ENAMETOOLONG;
        if (kept + length >= PATH_MAX)
            return false;
        memcpy(place->path + kept, target, (size_t)length);
        place->path[kept + length] = '\0';
    }
    errno = ELOOP;
    return false;
}

bool pint_locate(const char *path, pint_place *place) {
    place->descriptor = -1;
    errno = ENAMETOOLONG;
    if (snprintf(place->path, PATH_MAX, "%s", path) >= PATH_MAX || !follow_links(place))
        return false;
    place->exists = stat(place->path, &place->about) == 0;
    /* A job's log may be named as a file too, and replacing it would lose all that follows. */
    for (int stream = STDOUT_FILENO; place->exists && S_ISREG(place->about.st_mode) &&
                                     place->descriptor < 0 && stream <= STDERR_FILENO;
         stream++) {
        struct stat open;
        if (fstat(stream, &open) == 0 && are_one(&open, &place->about))
            place->descriptor = stream;
    }
    return place->exists || stat_folder(place->path, &place->about);
}

bool pint_is_same_place(const pint_place *a, const pint_place *b) {
    if (a->exists != b->exists || !are_one(&a->about, &b->about))
        return false;
    return a->exists ? S_ISREG(a->about.st_mode) : strcmp(name_in(a->path), name_in(b->path)) == 0;
}
