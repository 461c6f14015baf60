/* Runs each test in a process of its own. Of Criterion's options it heeds --filter. */
#include "criterion/criterion.h"

#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_TESTS = 1000, SKIPPED = 77 };

static struct {
    const char *name;
    void (*body)(void);
} tests[MOST_TESTS];
static int count;
static bool failed;

void add_test(const char *name, void (*body)(void)) {
    if (count == MOST_TESTS)
        abort();
    tests[count].name = name;
    tests[count++].body = body;
}

bool check_that(bool holds, const char *file, int line, const char *format, ...) {
    if (holds)
        return true;
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s:%d: ", file, line);
    vfprintf(stderr, format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized)
    fputc('\n', stderr);
    va_end(arguments);
    failed = true;
    return false;
}

void end_test(bool skipped) { exit(failed ? EXIT_FAILURE : SKIPPED * skipped); }

int main(int argc, char **argv) {
    const char *filter = "*";
    int outcomes[3] = {0};
    for (int i = 1; i + 1 < argc; i++)
        filter = strcmp(argv[i], "--filter") == 0 ? argv[i + 1] : filter;
    for (int i = 0; i < count; i++) {
        int status = 1;
        if (fnmatch(filter, tests[i].name, 0) != 0)
            continue;
        const pid_t child = fork();
        if (child == 0) {
            tests[i].body();
            end_test(false);
        }
        waitpid(child, &status, 0);
        const bool skipped = WIFEXITED(status) && WEXITSTATUS(status) == SKIPPED;
        outcomes[skipped ? 2 : status != 0]++;
        if (status != 0 && !skipped)
            fprintf(stderr, "FAILED %s\n", tests[i].name);
    }
    printf("%d passed, %d failed, %d skipped\n", outcomes[0], outcomes[1], outcomes[2]);
    return outcomes[1] || !outcomes[0];
}
