#include "cli/program.h"

#include <stdlib.h>

/* A waiting thread would spin for 15 ms, and on a busy machine keep its partner off the core. Where
 * OpenMP is built into the program, this runs before it reads its settings. */
__attribute__((constructor(101))) static void spin_briefly(void) {
    if (!getenv("OMP_WAIT_POLICY"))
        setenv("GOMP_SPINCOUNT", "3000", 0);
}

int main(int argc, char **argv) {
    return cli_main(&(cli_program){.name = "pintbound", .run.size = sizeof(pint_run)}, argc, argv);
}
