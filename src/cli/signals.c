#include "cli/signals.h"

#include <fcntl.h>
#include <unistd.h>

static const pint_files *volatile guarded;

static void remove_unfinished(int number) {
    if (guarded)
        pint_remove_unfinished(guarded); // NOLINT(bugprone-signal-handler): it only unlinks
    signal(number, SIG_DFL);
    raise(number);
}

void cli_guard_outputs(const pint_files *files) {
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    guarded = files;
    for (size_t i = 0; i < PINT_COUNT(interrupts); i++)
        if (signal(interrupts[i], remove_unfinished) == SIG_IGN)
            signal(interrupts[i], SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void cli_fill_closed_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}
