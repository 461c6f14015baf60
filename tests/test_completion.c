#include "support.h"

static const char *completions(const char *words) {
    return shell("source <(pintbound --completion); COMP_WORDS=(%s); "
                 "COMP_CWORD=$((${#COMP_WORDS[@]} - "
                 "1)); _pintbound; echo ${COMPREPLY[*]}",
                 words)
        .out;
}

Test(completion, it_offers_commands_and_their_options) {
    cr_expect_str_eq(completions("pintbound para"), "parareal paradiag paraexp\n");
    cr_expect_str_eq(completions("pintbound mgrit --coa"),
                     "--coarse-matrix --coarse-explicit --coarsen --coarsen-space\n");
    cr_expect_str_eq(completions("pintbound tune --method radau-iia5"), "radau-iia5\n");
}
