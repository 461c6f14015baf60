/* Every block marked `sh` in the README and the docs is run, in a folder that has eigeninputs/. */
#include "support.h"

static void run_page(const char *page) {
    const char *script = scratch("page.sh");
    cr_assert_eq(
        shell("ln -sfn $PWD/eigeninputs %s; awk '/^```/ {on = $0 == \"```sh\"; next} on' %s > %s",
              scratch("eigeninputs"), page, script)
            .status,
        0);
    const char *launcher = strstr(read_file(script), "mpirun") ? mpirun(1) : " timeout ";
    const outcome run = shell("cd %s; %.*s bash -e -o pipefail %s", scratch(""),
                              (int)(strstr(launcher, " timeout ") - launcher), launcher, script);
    cr_expect_eq(run.status, 0, "%s: %s", page, run.err);
}

static void run_pages(const char *pattern) {
    char *rest = NULL;
    int count = 0;
    for (char *page =
             strtok_r(text_of("%s", shell("grep -l '^```sh$' %s", pattern).out), "\n", &rest);
         page; page = strtok_r(NULL, "\n", &rest), count++)
        run_page(page);
    cr_expect_gt(count, 3);
}

Test(docs, commands_of_the_first_pages_run) { run_pages("README.md docs/[a-m]*.md"); }
Test(docs, commands_of_the_last_pages_run) { run_pages("docs/[n-z]*.md"); }

static const char *completions(const char *words) {
    return shell("source <(pintbound --completion); COMP_WORDS=(%s); "
                 "COMP_CWORD=$((${#COMP_WORDS[@]} - "
                 "1)); _pintbound; echo ${COMPREPLY[*]}",
                 words)
        .out;
}

Test(docs, completion_offers_commands_and_their_options) {
    cr_expect_str_eq(completions("pintbound para"), "parareal paradiag paraexp\n");
    cr_expect_str_eq(completions("pintbound mgrit --coa"),
                     "--coarse-matrix --coarsen --coarsen-space\n");
    cr_expect_str_eq(completions("pintbound tune --method radau-iia5"), "radau-iia5\n");
}
