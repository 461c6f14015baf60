/* Reading --times, --snapshots and --system. */
#ifndef PINT_SPECTRUM_OPEN_CHANGES_H
#define PINT_SPECTRUM_OPEN_CHANGES_H

#include "read/system_file.h"
#include "spectrum/spectrum.h"

pint_status pint_open_times(pint_spectrum *spectrum, const pint_run *run, pint_error *error);

/* Lists leave a spectrum of their mean. Matrices leave theirs in as_read.matrix, to be analysed. */
pint_status pint_open_snapshots(pint_spectrum *spectrum, const pint_run *run, pint_error *error);

pint_status pint_open_system(pint_spectrum *spectrum, const pint_run *run, pint_error *error);

/* Snapshot k, without the Dirichlet rows. */
pint_status pint_snapshot(pint_arena *arena, const pint_spectrum *spectrum, int k,
                          pint_matrix *snapshot, pint_error *error);

/* A mean of the snapshots, with weights that depend on the seed and are like no others. */
pint_status pint_mix_snapshots(pint_arena *arena, const pint_matrix *snapshots, int count,
                               uint64_t seed, pint_matrix *mean, pint_error *error);

/* Of the snapshots, for a run between these times. */
pint_status pint_snapshot_times(pint_arena *arena, const pint_spectrum *spectrum, double start,
                                double end, const double **times, pint_error *error);

/* The linear part of the system in file `name`. *path is the file that holds it, or NULL. */
pint_status pint_linear_part(pint_arena *arena, const char *name, const pint_written_system *system,
                             pint_reading how, pint_matrix *linear, const char **path,
                             pint_error *error);

#endif
