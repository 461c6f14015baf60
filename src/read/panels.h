/* MATLAB's display: a common scale factor, and panels headed "Columns 1 through 4". */
#ifndef PINT_READ_PANELS_H
#define PINT_READ_PANELS_H

#include "read/grid.h"

typedef struct pint_panels {
    double scale; /* 0 for none */
    struct pint_panel {
        size_t value, row;   /* the first of each in the grid */
        int64_t first, last; /* columns, from 1 */
    } * items;
    size_t count;
} pint_panels;

/* Whether the line is a scale factor or starts a panel. Check the arena. */
bool pint_take_panel_line(pint_arena *arena, const char *line, const pint_grid *grid,
                          pint_panels *panels);

/* Scales the values, and sets the panels side by side. */
pint_status pint_join_panels(pint_arena *arena, const pint_panels *panels, pint_grid *grid,
                             pint_error *error);

#endif
