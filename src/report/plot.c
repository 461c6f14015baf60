/* Runs gnuplot, without a shell, from the script on its standard input to the image on its output.
 */
#include "core/host.h"
#include "report/picture.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The script prints this last. A host that ignores SIGCHLD, or reaps children, hides the status. */
static const char FINISHED[] = "pintbound: finished\n";

/* A gnuplot that could not write says nothing of it, so the image's own end is looked for. */
static bool is_whole(FILE *drawn, pint_image image) {
    static const char *const endings[] = {[PINT_IMAGE_SVG] = "</svg>",
                                          [PINT_IMAGE_PNG] = "IEND\xAE\x42\x60\x82",
                                          [PINT_IMAGE_PDF] = "%%EOF"};
    char last[16];
    return fseek(drawn, -(long)sizeof last, SEEK_END) == 0 &&
           fread(last, 1, sizeof last, drawn) == sizeof last &&
           memmem(last, sizeof last, endings[image], strlen(endings[image]));
}

/* Its descriptor is above the standard three, which the host may have closed. */
static FILE *open_temporary(void) {
    FILE *first = tmpfile();
    if (!first)
        return NULL;
    const int descriptor = fcntl(fileno(first), F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    fclose(first);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "w+b");
    if (!stream && descriptor >= 0)
        close(descriptor);
    return stream;
}

static bool has_finished(FILE *messages) {
    char last[sizeof FINISHED] = "";
    return fseek(messages, -(long)strlen(FINISHED), SEEK_END) == 0 &&
           fread(last, 1, strlen(FINISHED), messages) > 0 && strcmp(last, FINISHED) == 0;
}

static int spawn(FILE *script, FILE *image, FILE *messages, pid_t *child) {
    char program[] = "gnuplot";
    char ignore_user_settings[] = "--default-settings";
    char *const arguments[] = {program, ignore_user_settings, NULL};
    FILE *const streams[] = {script, image, messages};
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    for (int descriptor = 0; descriptor < 3 && !failure; descriptor++)
        failure =
            posix_spawn_file_actions_adddup2(&actions, fileno(streams[descriptor]), descriptor);
    if (!failure)
        failure = posix_spawnp(child, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static pint_status run_gnuplot(FILE *script, FILE *image, FILE *messages, pint_error *error) {
    pid_t child = 0;
    const int failure = spawn(script, image, messages, &child);
    if (failure == ENOENT)
        return pint_fail(error, PINT_UNAVAILABLE,
                         "--plot needs gnuplot, which is not installed (Debian: gnuplot-nox)");
    if (failure)
        return pint_fail(error, PINT_FAILED, "--plot: cannot start gnuplot: %s",
                         pint_system_error(failure).text);
    int outcome = -1;
    while (waitpid(child, &outcome, 0) < 0 && errno == EINTR) {
    }
    if (outcome == 0 || (outcome == -1 && has_finished(messages)))
        return PINT_OK;
    char said[400] = "";
    rewind(messages);
    said[fread(said, 1, sizeof said - 1, messages)] = '\0';
    return pint_fail(error, PINT_FAILED, "--plot: gnuplot failed: %s", said + strspn(said, " \n"));
}

static pint_status draw(const pint_picture *picture, pint_image image, FILE *const temporary[3],
                        FILE *stream, pint_error *error) {
    if (!pint_picture_script(picture, image, temporary[0]))
        return pint_fail(error, PINT_FAILED,
                         "--plot: every figure is zero or infinite, so there is nothing to draw");
    fprintf(temporary[0], "unset output\nprint '%.*s'\n", (int)strlen(FINISHED) - 1, FINISHED);
    if (fflush(temporary[0]) != 0 || ferror(temporary[0]))
        return pint_fail(error, PINT_FAILED, "--plot: cannot write a temporary file: %s",
                         pint_system_error(errno).text);
    rewind(temporary[0]);
    PINT_TRY(run_gnuplot(temporary[0], temporary[1], temporary[2], error));
    if (!is_whole(temporary[1], image))
        return pint_fail(error, PINT_FAILED,
                         "--plot: gnuplot could not write the whole image; is the disk full?");
    rewind(temporary[1]);
    char buffer[BUFSIZ];
    for (size_t size = 1; size > 0;) {
        size = fread(buffer, 1, sizeof buffer, temporary[1]);
        fwrite(buffer, 1, size, stream);
    }
    if (fflush(stream) != 0 || ferror(stream) || ferror(temporary[1]))
        return pint_fail(error, PINT_FAILED, "--plot: cannot write the image: %s",
                         pint_system_error(errno).text);
    return PINT_OK;
}

pint_status pint_report_plot(const pint_report *report, pint_image image, FILE *stream,
                             pint_error *error) {
    if (!report || !stream || (unsigned)image > PINT_IMAGE_PDF)
        return pint_bad_usage(error, "pint_report_plot needs a report, a pint_image and a stream");
    if (!report->picture)
        return pint_bad_usage(error, "--plot: this report has no picture");
    FILE *const temporary[3] = {open_temporary(), open_temporary(), open_temporary()};
    const pint_host_state host = pint_host_save(1);
    const pint_status status =
        temporary[0] && temporary[1] && temporary[2]
            ? draw(report->picture, image, temporary, stream, error)
            : pint_fail(error, PINT_FAILED, "--plot: cannot make a temporary file: %s",
                        pint_system_error(errno).text);
    for (int i = 0; i < 3; i++)
        if (temporary[i])
            fclose(temporary[i]);
    return pint_host_restore(&host, status);
}
