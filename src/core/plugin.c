#include "core/plugin.h"

#include <dlfcn.h>
#include <string.h>

bool pint_load_library(const char *const *files, const pint_symbol *symbols) {
    void *library = NULL; /* never closed: such libraries leave handlers for the exit */
    while (*files && !library)
        library = dlopen(*files++, RTLD_LAZY | RTLD_LOCAL);
    for (; library && symbols->name; symbols++) {
        void *found = dlsym(library, symbols->name);
        if (!found)
            return false;
        memcpy(symbols->place, (void *)&found, sizeof found);
    }
    return library;
}
