#include "command/source.h"

#include "core/number_text.h"

#define SOURCE(field) offsetof(pint_spectrum_source, field)
const pint_option pint_source_options[] = {
    {"eigenvalues", "FILE", PINT_OPTION_FILES, SOURCE(eigenvalues),
     .help = "Eigenvalues of L in u' = Lu; - is standard input"},
    {"stepper-eigenvalues", "FILE", PINT_OPTION_FILES, SOURCE(stepper_eigenvalues),
     .help = "Eigenvalues of the time stepper: a row per mode, a column per level"},
    {"matrix", "FILE", PINT_OPTION_FILES, SOURCE(matrix),
     .help = "L, as any common tool saves it; FILE:NAME is one variable of several"},
    {"stiffness", "FILE", PINT_OPTION_FILES, SOURCE(stiffness),
     .help = "K in M u'' + C u' + K u = 0, which is measured in the energy norm"},
    {"stepper-matrix", "LIST", PINT_OPTION_FILES, SOURCE(stepper_matrix),
     .help = "The matrix of one step on each level, in place of --dt and --method"},
    {"model", "NAME:KEY=VALUE,...", PINT_OPTION_TEXT, SOURCE(model),
     .help = "heat, advection, advection-diffusion or wave, with n, dim, length, bc, nu, nu2, nu3, "
             "speed, stencil",
     .choices = "heat: advection: advection-diffusion: wave:"},
    {"region", "R", PINT_OPTION_TEXT, SOURCE(region),
     .help = "A set of z = dt*eigenvalue: negative-real, imaginary, sector:DEGREES, interval:A,B "
             "or box:RE0,RE1,IM0,IM1,NRE,NIM",
     .choices = "negative-real imaginary sector: interval: box:"},
    {"step", "LIST", PINT_OPTION_FUNCTIONS, SOURCE(step),
     .help = "From C or Python: your own function that takes a step, or one for each level",
     .in_memory = true},
    {"about", "FILE", PINT_OPTION_FILES, SOURCE(about),
     .help = "From C or Python: the state at which a nonlinear --step is linearised",
     .in_memory = true},
    {"snapshots", "LIST", PINT_OPTION_FILES, SOURCE(snapshots), .changes = true,
     .help = "L at several times, as matrices or as eigenvalues paired by position; it is linear "
             "between them"},
    {"snapshot-times", "LIST", PINT_OPTION_TEXT, SOURCE(snapshot_times), .changes = true,
     .help = "Their times", .fallback = "equally spaced over the run"},
    {"times", "FILE", PINT_OPTION_FILES, SOURCE(times), .changes = true,
     .help = "The fine points in time, in place of --steps, --dt and --t-end"},
    {"system", "FILE", PINT_OPTION_FILES, SOURCE(system), .changes = true,
     .help = "Your own u' = Lu + N(u), as JSON with linear, terms and initial"},
    {"imag", "FILE", PINT_OPTION_FILES, SOURCE(imag),
     .help = "The imaginary parts, in the same shape"},
    {"mass", "FILE", PINT_OPTION_FILES, SOURCE(mass), .help = "M in M u' = Lu, or its diagonal"},
    {"damping-matrix", "FILE", PINT_OPTION_FILES, SOURCE(damping_matrix),
     .help = "C, with --stiffness"},
    {"rayleigh", "A,B", PINT_OPTION_TEXT, SOURCE(rayleigh),
     .help = "C = A*M + B*K, with --stiffness"},
    {"explicit", "FILE", PINT_OPTION_FILES, SOURCE(explicit_part),
     .help =
         "A further part of L, as a matrix or eigenvalues, which an IMEX method steps explicitly"},
    {"prolong", "LIST", PINT_OPTION_FILES, SOURCE(prolong),
     .help = "Interpolation in space, from below each level"},
    {"restrict", "LIST", PINT_OPTION_FILES, SOURCE(restriction),
     .help = "Restriction in space, to below each level"},
    {"coarse-matrix", "LIST", PINT_OPTION_FILES, SOURCE(coarse_matrix),
     .help = "L on each level from 1 on", .fallback = "R*L*P"},
    {"coarse-explicit", "LIST", PINT_OPTION_FILES, SOURCE(coarse_explicit),
     .help = "The explicit part on each level from 1 on", .fallback = "R*E*P"},
    {"probed", NULL, PINT_OPTION_FLAG, SOURCE(probed), .in_memory = true,
     .help = "The matrices were learnt by calling functions, so every answer is an estimate"},
    {"whole", NULL, PINT_OPTION_FLAG, SOURCE(whole),
     .help = "Analyse the matrix itself, however long that takes"},
    {"negate", NULL, PINT_OPTION_FLAG, SOURCE(negate), .help = "The data is for u' + Au = 0"},
    {"enclosure", NULL, PINT_OPTION_FLAG, SOURCE(enclosure),
     .help = "Bound over the matrix's numerical range"},
    {"modal", NULL, PINT_OPTION_FLAG, SOURCE(modal),
     .help = "Use the matrix's eigenvalues alone: an estimate unless it is normal"},
    {"keep-boundary-rows", NULL, PINT_OPTION_FLAG, SOURCE(keep_boundary_rows),
     .help = "Take rows that look like Dirichlet rows for real unknowns"},
    {"remove-boundary-rows", NULL, PINT_OPTION_FLAG, SOURCE(remove_boundary_rows),
     .help = "Also remove the rows that may be either"},
    {"columns", "RE[,IM]", PINT_OPTION_TEXT, SOURCE(columns),
     .help = "The columns to read, counted from 1"},
    {"layout", "LAYOUT", PINT_OPTION_TEXT, SOURCE(layout),
     .help = "values: every number is an eigenvalue, also in a square table of steppers; "
             "transposed: rows and columns are swapped; "
             "triplets or dense: what the rows of a matrix file are; symmetric: one triangle "
             "stands for both",
     .choices = "values transposed triplets dense symmetric"},
    {"header", "yes|no", PINT_OPTION_TEXT, SOURCE(header), .for_tables = true,
     .help =
         "Whether a first row of numbers is a heading or a count, where the file leaves it open",
     .choices = "yes no"},
    {"decimal", "point|comma", PINT_OPTION_TEXT, SOURCE(decimal), .for_tables = true,
     .help = "The decimal mark, where the file leaves it open", .choices = "point comma"},
    {0}};

const pint_key pint_source_keys[] = {
    {"modes", "Modes", "The number of modes; null for a region"},
    {"eigenvector_condition", "Condition", "Of a matrix's eigenvectors; 1 if it is normal"},
    {"range_factor", "Range factor",
     "What turns a maximum over the modes or the region into a bound on the norm"},
    {"analysis", "Analysis",
     "What was analysed of a matrix: eigenvalues, whole, enclosure, projection, linearisation or "
     "rehearsal"},
    {"step_calls", "Calls", "Of your own stepper"},
    {"solves", "Solves", "With the full matrix, for a projection"},
    {"proven_factor", "Proven factor", "The bound beside an estimate from a projection"},
    {"proven_iterations", "Proven iterations", "The count that goes with that"},
    {"proven_speedup", "Proven speed-up", "What a search finds by that bound alone"},
    {"krylov_vectors", "Vectors", "On which a large problem was projected"},
    {"last_change", "Last change", "Relative, of the answer when that space last grew"},
    {"settled", "Settled", "Whether the answer had stopped changing"},
    {"blocks", "Blocks", "The independent parts into which the problem was split"},
    {"block_order", "Block order", "The real unknowns of the largest"},
    {"boundary_rows", "Boundary rows", "Dirichlet unknowns removed from the matrices"},
    {"constraints", "Constraints", "Unknowns that a singular mass fixes"},
    {0}};

static const char *model_in_words(pint_arena *arena, const pint_model *m) {
    static const char *const equations[] = {"the heat", "the advection", "the advection-diffusion",
                                            "the wave"};
    static const char *const boundaries[] = {"Dirichlet", "periodic", "Neumann"};
    const char *text = pint_text(arena, "%s equation", equations[m->equation]);
    if (m->equation == PINT_HEAT || m->equation == PINT_ADVECTION_DIFFUSION)
        text = pint_text(arena, "%s with diffusivity %s", text, pint_rounded(m->nu[0], 4).text);
    for (int k = 1; m->equation != PINT_WAVE && k < m->dim; k++)
        if (m->nu[1] != m->nu[0] || m->nu[m->dim - 1] != m->nu[0])
            text = pint_text(arena, "%s by %s", text, pint_rounded(m->nu[k], 4).text);
    if (m->equation != PINT_HEAT)
        text = pint_text(arena, "%s at speed %s", text, pint_rounded(m->speed, 4).text);
    for (int k = 0; k < m->dim; k++)
        text = pint_text(arena, "%s %s %d", text, k ? "by" : "on", (int)m->n);
    return pint_text(arena, "%s points with %s boundaries", text, boundaries[m->boundary]);
}

static const char *problem_in_words(pint_arena *arena, const pint_spectrum *s) {
    const pint_spectrum_source *from = &s->source;
    const long long order = s->pencil.matrix.order ? s->pencil.matrix.order : s->count;
    if (from->model)
        return model_in_words(arena, &s->model);
    if (s->kind == PINT_BOX)
        return "the modes in a rectangle of the complex plane";
    if (from->region)
        return pint_text(arena, "all modes in the region %s", from->region);
    if (from->system)
        return "a nonlinear system";
    if (pint_holds_steps(s))
        return "given time steppers";
    if (from->stiffness)
        return pint_text(arena, "a structure with %lld degrees of freedom", order);
    return pint_text(arena, "a linear system with %lld %s%s", order,
                     s->pencil.matrix.order ? "unknowns" : "modes",
                     from->snapshots ? ", whose coefficients change in time" : "");
}

void pint_record_source(const pint_spectrum *analysed, pint_report *report) {
    const pint_spectrum *s = pint_unprojected(analysed);
    const pint_spectrum_source *from = &s->source;
    const char *const texts[][2] = {{"eigenvalues", from->eigenvalues},
                                    {"stepper_eigenvalues", from->stepper_eigenvalues},
                                    {"imag", from->imag},
                                    {"matrix", from->matrix},
                                    {"mass", from->mass},
                                    {"model", from->model},
                                    {"region", from->region},
                                    {"columns", from->columns},
                                    {"layout", from->layout},
                                    {"decimal", from->decimal},
                                    {"header", from->header},
                                    {"stiffness", from->stiffness},
                                    {"damping_matrix", from->damping_matrix},
                                    {"rayleigh", from->rayleigh},
                                    {"explicit", from->explicit_part},
                                    {"stepper_matrix", from->stepper_matrix},
                                    {"prolong", from->prolong},
                                    {"restrict", from->restriction},
                                    {"coarse_matrix", from->coarse_matrix},
                                    {"coarse_explicit", from->coarse_explicit},
                                    {"step", from->step},
                                    {"about", from->about},
                                    {"snapshots", from->snapshots},
                                    {"snapshot_times", from->snapshot_times},
                                    {"times", from->times},
                                    {"system", from->system}};
    for (size_t i = 0; i < PINT_COUNT(texts); i++)
        if (texts[i][1])
            pint_put_text(&report->input, texts[i][0], texts[i][1]);
    report->problem = problem_in_words(&report->arena, s);
    if (from->negate)
        pint_put_flag(&report->input, "negate", true);
    if (from->modal)
        pint_put_flag(&report->input, "modal", true);
    if (from->keep_boundary_rows)
        pint_put_flag(&report->input, "keep_boundary_rows", true);
    if (from->remove_boundary_rows)
        pint_put_flag(&report->input, "remove_boundary_rows", true);
    if (from->whole)
        pint_put_flag(&report->input, "whole", true);
    pint_put_count(&report->summary, "modes", s->count ? (double)s->count : NAN);
    if (s->matrix.order && s == analysed && !pint_changes(s)) {
        pint_put_number(&report->summary, "eigenvector_condition", s->condition);
        pint_put_number(&report->summary, "range_factor",
                        s->kind == PINT_REGION || s->range_factor > 1 ? s->range_factor : NAN);
    }
    if (from->matrix || from->stiffness || s->given.snapshots) {
        pint_put_count(&report->summary, "boundary_rows", (double)s->boundary_rows);
        pint_put_count(&report->summary, "constraints", (double)s->constraints);
    }
    pint_add_remarks(report, &s->warnings, NULL);
    if (s->unbounded)
        pint_add_remarks(report, &analysed->warnings, NULL);
}

void pint_record_analysis(const pint_spectrum *s, pint_report *report) {
    if (s->projected.full) {
        const pint_spectrum *full = s->projected.full;
        pint_add_remarks(report, NULL,
                         &(pint_strings){full->notes.items, .count = full->notes_on_input});
        return;
    }
    if (pint_changes(s)) {
        pint_add_remarks(report, NULL, &(pint_strings){s->notes.items, .count = s->notes_on_input});
        return;
    }
    const bool enclosed = s->kind == PINT_REGION && !s->source.region;
    if (enclosed)
        pint_put_flag(&report->input, "enclosure", true);
    if (s->matrix.order && !pint_find_cell(&report->summary, "analysis"))
        pint_put_text(&report->summary, "analysis", enclosed ? "enclosure" : "eigenvalues");
    if (s->caution)
        pint_warn(report, "%s", s->caution);
    if (s->remark)
        pint_note(report, "%s", s->remark);
    pint_add_remarks(report, NULL, &s->notes);
}
