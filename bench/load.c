/* load FILE: reads a matrix, and does nothing with it. */
#include "spectrum/matrix.h"

int main(int argc, char **argv) {
    pint_arena arena = {0};
    pint_matrix matrix;
    pint_strings warnings = {0};
    return argc != 2 || pint_leave(&arena, pint_matrix_read(&arena, argv[1], (pint_reading){0},
                                                            &matrix, &warnings, NULL)) != PINT_OK;
}
