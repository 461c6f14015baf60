#include "read/log.h"

#include "core/limits.h"
#include "core/number_text.h"
#include "read/log_dialect.h"
#include "read/memory.h"

#include <math.h>
#include <string.h>

void pint_log_set(pint_log *log, const char *option, const char *value) {
    for (int i = 0; i < log->setting_count; i++)
        if (strcmp(log->settings[i].option, option) == 0)
            return;
    if (value && *value && log->setting_count < PINT_MOST_LOG_SETTINGS)
        log->settings[log->setting_count++] = (pint_log_setting){option, value};
}

/* Where each process has come to in the run. */
typedef struct progress {
    pint_log_entry last;
    const char *line; /* its first; NULL before that */
    bool later;       /* it has gone on to another block of steps */
} progress;

typedef struct splitter {
    pint_log_lines kept;
    const pint_log_dialect *const *dialects;
    const pint_log_dialect *dialect; /* of the run in hand; NULL before its first residual */
    int64_t run, wanted;
    size_t second_run;   /* its first line */
    bool opened, closed; /* by the lines of a dialect that has both */
    progress *processes;
    int64_t *sweeps; /* by number: the latest that was seen */
} splitter;

/* What a launcher puts before a rank's lines ends with : or ]. */
static bool from_other_rank(const char *a, const char *b) {
    const size_t tag = strcspn(a, ":]");
    return tag < 40 && strncmp(a, b, tag) != 0;
}

static void begin_run(splitter *s, size_t line) {
    if (++s->run == 2)
        s->second_run = line;
    s->dialect = NULL;
    s->closed = false;
    memset(s->processes, 0, (PINT_MAX_ITERATIONS + 1) * sizeof *s->processes);
}

static void keep_entry(splitter *s, const pint_log_entry *entry) {
    pint_log *log = s->kept.log;
    double *residual = &log->residual[entry->number];
    if (entry->sweep > s->sweeps[entry->number] ||
        (entry->sweep == s->sweeps[entry->number] && !(entry->value <= *residual)))
        *residual = entry->value;
    if (entry->sweep > s->sweeps[entry->number])
        s->sweeps[entry->number] = entry->sweep;
    if (entry->number >= log->end)
        log->end = (int)entry->number + 1;
    log->solver = s->dialect->solver;
    s->kept.dialect = s->dialect;
}

typedef enum sequel { SAME_BLOCK, REPEATED_BY_RANK, LATER_BLOCK, NEW_RUN } sequel;

/* How an entry follows those of its process. */
static sequel sequel_of(const splitter *s, const pint_log_dialect *dialect,
                        const pint_log_entry *entry, const char *line) {
    const progress *own = &s->processes[entry->process];
    if (s->dialect && s->dialect != dialect)
        return NEW_RUN;
    if (!own->line)
        return SAME_BLOCK;
    if (entry->time > own->last.time)
        return LATER_BLOCK;
    const bool back = entry->number < own->last.number ||
                      (entry->number == own->last.number && entry->sweep <= own->last.sweep);
    if (back && from_other_rank(own->line, line))
        return REPEATED_BY_RANK;
    /* The time has six decimals, so it need not show a small step. */
    if ((back || own->later) && s->opened && !s->closed)
        return LATER_BLOCK;
    return back ? NEW_RUN : SAME_BLOCK;
}

/* Later blocks of steps belong to the run, but only the first is kept. */
static void take_entry(splitter *s, const pint_log_dialect *dialect, const pint_log_entry *entry,
                       const pint_file *file, const char *line) {
    progress *own = &s->processes[entry->process];
    const sequel kind = sequel_of(s, dialect, entry, line);
    if (kind == LATER_BLOCK) {
        own->later = true;
        s->kept.log->complete |= s->run == s->wanted;
    }
    if (kind == LATER_BLOCK || kind == REPEATED_BY_RANK)
        return;
    if (kind == NEW_RUN)
        begin_run(s, file->line);
    s->dialect = dialect;
    *own = (progress){*entry, own->line ? own->line : line, false};
    if (s->run == s->wanted)
        keep_entry(s, entry);
}

static pint_status take_line(splitter *s, const pint_file *file, const char *line,
                             pint_error *error) {
    for (const pint_log_dialect *const *each = s->dialects; *each; each++) {
        const pint_log_dialect *dialect = *each;
        pint_log_entry entry = {0};
        const char *first = s->processes[0].line;
        if (s->dialect && strstr(line, dialect->opening) &&
            !(first && s->dialect == dialect && s->processes[0].last.number < 2 &&
              from_other_rank(first, line)))
            begin_run(s, file->line);
        s->opened |= dialect->closing && strstr(line, dialect->opening);
        s->closed |= s->dialect && dialect->closing && strstr(line, dialect->closing);
        s->kept.log->complete |= s->closed && s->run == s->wanted;
        if (!dialect->entry(line, &entry))
            continue;
        if (entry.number > PINT_MAX_ITERATIONS || entry.process > PINT_MAX_ITERATIONS)
            return pint_bad_line(error, file,
                                 "a log may have at most %d iterations and processes; cut it short",
                                 PINT_MAX_ITERATIONS);
        take_entry(s, dialect, &entry, file, line);
    }
    pint_strings *lines = &s->kept.lines;
    /* A last line without its end may have lost digits. */
    if (s->run != s->wanted || line + strlen(line) == file->data + file->size)
        return PINT_OK;
    const char **items =
        pint_grow(s->kept.arena, (void *)lines->items, lines->count, sizeof *items);
    if (!items)
        return pint_no_memory(error);
    lines->items = items;
    items[lines->count++] = line;
    return PINT_OK;
}

pint_status pint_parse_log(pint_arena *arena, pint_file *file,
                           const pint_log_dialect *const *dialects, pint_log *log,
                           pint_error *error) {
    enum { ROOM = PINT_MAX_ITERATIONS + 1 };
    *log =
        (pint_log){pint_text(arena, "%s", file->name), .residual = PINT_NEW(arena, double, ROOM)};
    splitter s = {{arena, .log = log},
                  .dialects = dialects,
                  .run = 1,
                  .wanted = 1,
                  .processes = PINT_NEW(arena, progress, ROOM),
                  .sweeps = PINT_NEW(arena, int64_t, ROOM)};
    if (!log->residual || !s.processes || !s.sweeps)
        return pint_no_memory(error);
    for (int k = 0; k < ROOM; k++)
        log->residual[k] = NAN;
    if (file->member)
        PINT_TRY(pint_parse_count("--log FILE:RUN", file->member, 1, INT32_MAX, &s.wanted, error));
    PINT_TRY(pint_file_decode(file, error));
    for (const char *line = pint_next_line(file); line; line = pint_next_line(file))
        PINT_TRY(take_line(&s, file, line, error));
    if (s.run > 1 && !file->member)
        return pint_bad_data(
            error, "%s holds %d runs, the second from line %zu; choose one, as in --log %s:1",
            file->name, (int)s.run, s.second_run, file->name);
    if (s.wanted > s.run)
        return pint_bad_data(error, "%s holds only %d run(s); choose one of those", file->name,
                             (int)s.run);
    if (!s.kept.dialect)
        return pint_bad_data(error,
                             "%s has no residual line of XBraid (|| r_1 || = ...), PyMGRIT (iter 1 "
                             "| conv: ...) or pySDC (Iteration: 1 ... residual: ...); give the "
                             "solver's own output, with its printing on",
                             file->name);
    s.kept.dialect->settings(&s.kept);
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}

pint_status pint_read_log(pint_arena *arena, const char *path, const pint_run *run,
                          const pint_log_dialect *const *dialects, pint_log *log,
                          pint_error *error) {
    pint_file file;
    pint_status status = pint_fetch_text(run, path, &file, error);
    if (status == PINT_OK)
        status = pint_parse_log(arena, &file, dialects, log, error);
    pint_file_free(&file);
    return status;
}
