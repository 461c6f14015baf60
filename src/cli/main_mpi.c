#include "cli/program.h"
#include "cli/signals.h"
#include "validate/trial.h"

#include <gsl/gsl_errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define PINT_METHOD(name) extern const pint_command pint_##name##_solver;
#include "methods/list.def"
#undef PINT_METHOD

static const pint_command *const solvers[] = {
#define PINT_METHOD(name) &pint_##name##_solver,
#include "methods/list.def"
    NULL};

/* Only rank 0 has the standard input, so it gives every rank a copy. */
static bool share_standard_input(void) {
    const int copy = memfd_create("standard input", 0);
    bool good = copy >= 0;
    for (int size = 1; size > 0;) {
        char buffer[1 << 16];
        size = pint_rank() == 0 ? (int)read(STDIN_FILENO, buffer, sizeof buffer) : 0;
        MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);
        MPI_Bcast(buffer, size > 0 ? size : 0, MPI_BYTE, 0, MPI_COMM_WORLD);
        good = good && size >= 0 && write(copy, buffer, (size_t)size) == size;
    }
    return pint_largest(
               !(good && lseek(copy, 0, SEEK_SET) == 0 && dup2(copy, STDIN_FILENO) >= 0)) == 0;
}

int main(int argc, char **argv) {
    /* The build runs these, where MPI may not start. */
    if (argc == 2 && (strcmp(argv[1], "--man") == 0 || strcmp(argv[1], "--completion") == 0))
        return cli_main(&(cli_program){.name = "pintbound-mpi", .solvers = solvers}, argc, argv);
    int threading = 0;
    cli_fill_closed_streams();
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    gsl_set_error_handler_off();
    bool reads_input = false;
    for (int i = 1; i < argc; i++)
        reads_input |=
            strcmp(argv[i - 1], "--output") != 0 &&
            (strcmp(argv[i], "-") == 0 || (strstr(argv[i], "=-") && !strstr(argv[i], "=-")[2]));
    const cli_program program = {"pintbound-mpi",
                                 solvers,
                                 {.size = sizeof(pint_run),
                                  .largest_across = pint_largest_across,
                                  .rank = pint_rank(),
                                  .ranks = pint_rank_count()},
                                 pint_agree};
    int status = 1;
    if (!reads_input || share_standard_input())
        status = cli_main(&program, argc, argv);
    else if (pint_rank() == 0)
        fputs("pintbound: cannot share standard input among the ranks; give a file\n", stderr);
    /* No rank may end, and so have mpirun end the rest, before rank 0 has spoken. */
    MPI_Allreduce(MPI_IN_PLACE, &status, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    MPI_Finalize();
    return status;
}
