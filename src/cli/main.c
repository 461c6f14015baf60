#include "cli/program.h"

int main(int argc, char **argv) {
    return cli_main(&(cli_program){.name = "pintbound", .run.size = sizeof(pint_run)}, argc, argv);
}
