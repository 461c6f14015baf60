#ifndef PINT_CORE_STATUS_H
#define PINT_CORE_STATUS_H

#include <pintbound/status.h>

#include <assert.h>
#include <stdbool.h>

#define PINT_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define PINT_COUNT(array) (sizeof(array) / sizeof((array)[0]))

void pint_set_error(pint_error *error, pint_status status, const char *format, ...) PINT_PRINTF(3);

/* Macros, so that static analysis sees which status comes back. */
#define pint_fail(error, status, ...) (pint_set_error(error, status, __VA_ARGS__), status)
#define pint_bad_usage(error, ...) pint_fail(error, PINT_BAD_USAGE, __VA_ARGS__)
#define pint_bad_data(error, ...) pint_fail(error, PINT_BAD_DATA, __VA_ARGS__)
#define pint_no_memory(error) pint_fail(error, PINT_NO_MEMORY, "out of memory")

#define PINT_TRY(call)                                                                             \
    do {                                                                                           \
        const pint_status tried_ = (call);                                                         \
        if (tried_ != PINT_OK)                                                                     \
            return tried_;                                                                         \
    } while (0)

typedef struct pint_reason {
    char text[128];
} pint_reason;

/* strerror, safe in threads. */
pint_reason pint_system_error(int number);

/* Copies a caller's struct, of this release or another, into ours; missing fields become zero.
 * NULL stands for all defaults. */
pint_status pint_adopt(void *ours, size_t our_size, const void *theirs, pint_error *error);

#endif
