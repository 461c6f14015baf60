/* Which file a path means, however it is spelt and whether or not it exists yet. */
#ifndef PINT_CORE_PLACE_H
#define PINT_CORE_PLACE_H

#include "core/status.h"

#include <limits.h>
#include <sys/stat.h>

typedef struct pint_place {
    char path[PATH_MAX]; /* at the end of all symbolic links */
    bool exists;
    struct stat about; /* of the file, or of its folder if it does not exist */
    int descriptor;    /* one of ours that is open on it, or −1 */
} pint_place;

/* False, with errno set, if there can be no such file. */
bool pint_locate(const char *path, pint_place *place);

/* Whether writing to one would damage the other. Devices and pipes can be shared. */
bool pint_is_same_place(const pint_place *a, const pint_place *b);

#endif
