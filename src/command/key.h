/* The keys that several commands share. */
#ifndef PINT_COMMAND_KEY_H
#define PINT_COMMAND_KEY_H

#include "report/legend.h"

// clang-format off
#define PINT_ANSWER_KEYS \
    {"factor", "Factor", "The contraction per iteration"}, \
    {"iterations", "Iterations", "The iterations to --tol"}, \
    {"standing", "Standing", "proven for the problem as given, or estimate"}, \
    {"norm", "Norm", "The norm in which the answer holds"}, \
    {"verdict", "Verdict", "converges, fails, or unknown if neither is shown"}

#define PINT_LEAST_KEY \
    {"least_iterations", "At least", "A lower bound on the iterations from the worst error"}

#define PINT_WORST_KEYS \
    {"worst_mode", "Worst mode", "The mode that gives the factor, counted from 0"}, \
    {"worst_real", "Its real part", "The real part of the worst mode"}, \
    {"worst_imag", "Its imaginary part", "The imaginary part of the worst mode"}

#define PINT_HIERARCHY_KEYS \
    {"levels", "Levels", "The number of levels"}, \
    {"coarsen", "Coarsening", "The coarsening factor below each level"}, \
    {"relax", "Relaxation", "The relaxation on each level"}, \
    {"cycle", "Cycle", "V or F"}, \
    {"weight", "Weight", "The weight of C-relaxation on each level"}

#define PINT_SPEEDUP_KEY {"speedup", "Speed-up", "Over sequential stepping, by the cost model"}
#define PINT_EFFICIENCY_KEY {"efficiency", "Efficiency", "The speed-up per processor"}
#define PINT_FINE_ERROR_KEY \
    {"fine_error", "Fine error", "The relative error of the fine solution in the longest wave"}
// clang-format on

#endif
