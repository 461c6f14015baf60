#include "advise/sheet.h"

#include "core/names.h"

#include <string.h>

/* A larger total helps if it saves this share of the time for each doubling. */
static const double LEAST_SAVING = 0.1;

static const char *wall_time(pint_arena *arena, double seconds) {
    const double minutes = ceil(seconds / 60);
    if (seconds < 60)
        return pint_text(arena, "%s s", pint_rounded(seconds, 2).text);
    if (minutes < 60)
        return pint_text(arena, "%d min", (int)minutes);
    return pint_text(arena, "%s h %02d min", pint_rounded(floor(minutes / 60), 15).text,
                     (int)fmod(minutes, 60));
}

static const char *memory(pint_arena *arena, double bytes) {
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB"};
    const int unit = bytes >= 1 ? (int)fmin(4, floor(log10(bytes) / 3)) : 0;
    return isnan(bytes) ? NULL
                        : pint_text(arena, "%s %s", pint_rounded(bytes / pow(1000, unit), 3).text,
                                    units[unit]);
}

static void put_total(pint_prediction *p, const pint_sheet *sheet, const pint_total *t,
                      const pint_report *like, pint_record *row) {
    static const char *const keys[] = {"levels",      "coarsen",         "relax",     "weight",
                                       "cycle",       "coarsen_space",   "method",    "variant",
                                       "nodes",       "sweeper",         "sweeps",    "predict",
                                       "block_steps", "node_processors", "iterations"};
    const pint_report *tuned = t->best.tuned;
    pint_put_count(row, "processors", (double)t->processors);
    pint_put_count(row, "in_space", (double)t->best.in_space);
    pint_put_count(row, "in_time", (double)t->best.in_time);
    for (size_t k = 0; k < PINT_COUNT(keys); k++) {
        const pint_cell *cell = tuned ? pint_find_cell(&tuned->summary, keys[k]) : NULL;
        if (cell && cell->kind == PINT_TEXT)
            pint_put_text(row, keys[k], cell->text);
        else if (cell)
            pint_put_count(row, keys[k], cell->kind == PINT_NULL ? NAN : cell->number);
        else if (like ? pint_find_cell(&like->summary, keys[k]) != NULL : k + 1 == PINT_COUNT(keys))
            pint_put_number(row, keys[k], NAN);
    }
    const double states =
        tuned ? pint_get_number(&tuned->summary, "states_per_rank") : sheet->sequential_states;
    const double bytes = ceil(states * sheet->state_bytes / (double)t->best.in_space);
    pint_put_number(row, "seconds", t->best.seconds);
    pint_put_text(row, "wall_time", wall_time(&p->arena, t->best.seconds));
    pint_put_number(row, "core_hours", (double)t->processors * t->best.seconds / 3600);
    pint_put_number(row, "sequential_seconds", t->alone.seconds);
    pint_put_number(row, "speedup", t->alone.seconds / t->best.seconds);
    pint_put_count(row, "bytes_per_rank", bytes);
    pint_put_text(row, "memory", memory(&p->arena, bytes));
}

static void draw(pint_report *report, const pint_total *chosen) {
    pint_picture_begin(report, "Estimated wall time", "processors", "seconds",
                       PINT_LOG_X | PINT_LOG_Y);
    for (int alone = 0; alone < 2; alone++) {
        pint_picture_curve(report, alone ? "Space alone" : "Best split",
                           alone ? PINT_DASHED : PINT_JOINED_DOTS);
        for (size_t r = 0; r < report->row_count; r++)
            pint_picture_point(
                report, pint_get_number(report->rows[r], "processors"),
                pint_get_number(report->rows[r], alone ? "sequential_seconds" : "seconds"));
    }
    pint_picture_mark(report, "Advised", (double)chosen->processors, chosen->best.seconds);
}

static void write_request(pint_prediction *p, const pint_sheet *sheet, const pint_total *t) {
    const pint_record *row = &p->report->summary;
    const char *bytes = pint_report_text(p->report, PINT_SUMMARY, "memory");
    const char *solver = sheet->solver ? sheet->solver : "MGRIT";
    const char *method =
        t->best.tuned
            ? pint_text(&p->arena,
                        "We will run %s on %s in space times %d in time, and expect %s. "
                        "That is %s times as fast as the best run in space alone.",
                        solver, pint_counted(&p->arena, (double)t->best.in_space, "rank"),
                        (int)t->best.in_time,
                        pint_counted(&p->arena, pint_get_number(row, "iterations"), "iteration"),
                        pint_rounded(pint_get_number(row, "speedup"), 3).text)
            : pint_text(&p->arena, "We will step in sequence, on %s in space.",
                        pint_counted(&p->arena, (double)t->best.in_space, "rank"));
    pint_note(p->report,
              "For a proposal: We request %s for %s, or %s core-hours, for each run of %s "
              "time steps%s. %s This is an estimate, from %s. It assumes %s, and leaves out setup "
              "and output.",
              pint_counted(&p->arena, (double)t->processors, "core"),
              wall_time(&p->arena, t->best.seconds),
              pint_rounded(pint_get_number(row, "core_hours"), 4).text,
              pint_rounded((double)p->timing.steps, 16).text,
              bytes ? pint_text(&p->arena, ", with %s of state vectors on each rank", bytes) : "",
              method,
              sheet->solver
                  ? "a forecast of the iterations and a replay of the solver's steps and messages"
                  : "the worst-case iterations and a model of MGRIT's critical path",
              sheet->costs);
}

void pint_write_sheet(pint_prediction *p, const pint_sheet *sheet) {
    pint_report *report = p->report;
    const pint_total *end = sheet->totals + sheet->count;
    const pint_total *pays = NULL;
    const pint_total *chosen = sheet->totals;
    for (const pint_total *t = sheet->totals; t < end; t++) {
        const double doublings = log2((double)t->processors / (double)chosen->processors);
        pays = !pays && t->best.tuned ? t : pays;
        if (t->best.seconds < chosen->best.seconds * pow(1 - LEAST_SAVING, fmin(doublings, 2)))
            chosen = t;
    }
    for (const pint_total *t = sheet->totals; t < end; t++)
        put_total(p, sheet, t, pays ? pays->best.tuned : NULL, pint_add_row(report));
    put_total(p, sheet, chosen, NULL, &report->summary);
    pint_put_text(&report->summary, "standing", "estimate");
    pint_put_count(&report->summary, "pays_from", pays ? (double)pays->processors : NAN);
    pint_put_count(&report->summary, "saturates_at",
                   chosen + 1 < end ? (double)chosen->processors : NAN);
    pint_headline(
        report, "Ask for %s and about %s. Of these totals, %s, and %s.",
        pint_counted(&p->arena, (double)chosen->processors, "core"),
        wall_time(&p->arena, chosen->best.seconds),
        pays ? pint_text(&p->arena, "parallelism in time pays from %d on", (int)pays->processors)
             : "parallelism in time pays on none",
        chosen + 1 < end
            ? pint_text(&p->arena, "more than %d stop helping", (int)chosen->processors)
            : "the largest still helps");
    const pint_report *tuned = chosen->best.tuned;
    for (size_t i = 0; tuned && i < tuned->notes.count; i++)
        if (strchr(tuned->notes.items[i], '\n'))
            pint_note(report, "%s", tuned->notes.items[i]);
    for (size_t i = 0; tuned && i < tuned->warnings.count; i++) {
        bool known = false;
        for (size_t k = 0; k < report->warnings.count; k++)
            known |= strcmp(report->warnings.items[k], tuned->warnings.items[i]) == 0;
        if (!known)
            pint_warn(report, "%s", tuned->warnings.items[i]);
    }
    write_request(p, sheet, chosen);
    draw(report, chosen);
}
