#include "methods/averaging/predict_system.h"

#include "command/answer.h"
#include "core/number_text.h"
#include "methods/averaging/choice.h"
#include "methods/averaging/cost.h"
#include "methods/averaging/levels.h"

enum { RESONANT, NEAR_RESONANT, FAST, KINDS, MOST_SHOWN = 8 };

typedef struct spectral_summary {
    pint_level_plan top;
    int starved; /* a finer level whose given iterations are too few; or 0 */
    double needed;
    double strength[KINDS], slowest_fast;
} spectral_summary;

static pint_status check_options(const pint_prediction *p, const pint_averaging_options *o) {
    if (p->spectrum || o->frequencies || o->frequency_values || o->weights ||
        (o->epsilon != 0 && !o->averaged_constants))
        return pint_bad_usage(p->error,
                              "%s brings its own frequencies and weights; leave out those options, "
                              "--epsilon and the spectrum",
                              o->problem ? "--problem" : "--system");
    if (o->no_averaging && o->window)
        return pint_bad_usage(p->error, "--no-averaging has no window; leave out --window");
    if (o->processors < 0 || o->processors > INT32_MAX)
        return pint_bad_usage(p->error, "--processors must be from 1 to %d", INT32_MAX);
    if (!o->coarsen && (o->system || o->processors) && (o->window || o->iterations))
        return pint_bad_usage(
            p->error, "--window and --iterations are for certain levels; name them with --coarsen");
    return PINT_OK;
}

/* A built-in problem keeps the one iteration on each level that is the default without a problem.
 */
static pint_status plan_levels(pint_planner *s, pint_cascade *c, spectral_summary *o) {
    const bool chosen = !s->options->iterations && (s->options->system || s->options->processors);
    for (int l = 1; l < c->levels; l++) {
        const bool top = l + 1 == c->levels;
        PINT_TRY(pint_plan_level(s, c, l, PINT_MOST_REHEARSED, PINT_BEST_WINDOW, &o->top));
        c->window[l] = o->top.window;
        if (chosen)
            c->iterations[l] = (int64_t)fmin(
                o->top.iterations, top ? 1 + isfinite(o->top.iterations) * 1e9 : (double)c->run[l]);
        if (!top && c->iterations[l] < c->run[l] &&
            (double)c->iterations[l] < o->top.estimate - 0.3) {
            o->starved = l;
            o->needed = fmin(o->top.iterations, (double)c->run[l]);
        }
    }
    return PINT_OK;
}

static int kind_of(const pint_prediction *p, const pint_cascade *c, double frequency) {
    if (frequency * p->timing.t_end <= 1)
        return RESONANT;
    return frequency * c->step[c->levels - 1] <= PINT_PI ? NEAR_RESONANT : FAST;
}

static void show_combinations(const pint_planner *s, const pint_cascade *c, spectral_summary *o) {
    static const char *const names[] = {"resonant", "near-resonant", "fast"};
    static const char *const keys[] = {"resonant", "near_resonant", "fast"};
    pint_report *report = s->p->report;
    pint_arena *arena = &report->arena;
    const pint_combinations *all = &s->combinations;
    const char *table = "The strongest combinations of frequencies. The window must keep the "
                        "resonant\nones and remove the fast; near-resonant ones are left to the "
                        "coarsest step.\n   frequency    strength  kind           made of\n";
    for (size_t i = 0; i < all->count; i++) {
        const pint_combination *own = &all->items[i];
        const int kind = kind_of(s->p, c, own->frequency);
        o->strength[kind] = hypot(o->strength[kind], own->strength);
        if (kind == FAST && own->strength > 0.05 * all->items->strength)
            o->slowest_fast = fmin(o->slowest_fast, own->frequency);
        if (i >= MOST_SHOWN || own->strength < 1e-3 * all->items->strength)
            continue;
        const char *text = pint_combination_text(arena, &s->problem, own);
        pint_put_number(&report->summary, pint_text(arena, "frequency_%zu", i + 1), own->frequency);
        pint_put_number(&report->summary, pint_text(arena, "strength_%zu", i + 1), own->strength);
        pint_put_text(&report->summary, pint_text(arena, "kind_%zu", i + 1), names[kind]);
        pint_put_text(&report->summary, pint_text(arena, "combination_%zu", i + 1), text);
        table =
            pint_text(arena, "%s  %10s  %10s  %-13s  %.37s\n", table, pint_short(own->frequency),
                      pint_rounded(own->strength, 3).text, names[kind], text ? text : "-");
    }
    for (int kind = 0; kind < KINDS; kind++)
        pint_put_number(&report->summary, keys[kind], o->strength[kind]);
    if (all->count)
        pint_note(report, "%s", table);
    if (all->modes < s->problem.n)
        pint_note(report, "Only the %d largest modes were combined; the trial run has all.",
                  all->modes);
}

static const char *reason(const pint_planner *s, const spectral_summary *o) {
    const double rate =
        hypot(hypot(o->strength[RESONANT], o->strength[NEAR_RESONANT]), o->strength[FAST]);
    double fastest = 0;
    for (int i = 0; i < s->problem.n; i++)
        fastest = fmax(fastest, fabs(s->problem.omega[i]));
    if (s->problem.written && 10 * rate > fmin(fastest, o->slowest_fast))
        return pint_text(&s->p->arena,
                         "the scales are not separated, as the nonlinearity acts at a rate of %s "
                         "beside a frequency of %s",
                         pint_rounded(rate, 2).text,
                         pint_rounded(fmin(fastest, o->slowest_fast), 2).text);
    return o->top.iterations < 10 ? "the coarse steps and their quadrature cost more than they save"
                                  : "the coarsest step is too long for the slow motion, or the run "
                                    "too long for it to keep the phase";
}

static void conclude(const pint_planner *s, const pint_cascade *c, const spectral_summary *o,
                     const char *coarsen) {
    pint_prediction *p = s->p;
    const int top = c->levels - 1;
    const bool partial = isfinite(o->top.iterations) && o->top.rehearsed < c->run[top];
    const bool reached = isfinite(o->top.iterations) && !o->starved && !partial;
    pint_cascade needed = *c;
    double points[PINT_MAX_LEVELS] = {1};
    for (int l = 1; l <= top; l++)
        points[l] = pint_quadrature_points(&s->averager, c->window[l]);
    needed.iterations[top] = reached ? (int64_t)o->top.iterations : c->run[top];
    const double sequential = (double)p->timing.steps * c->methods[0]->tableau.stages;
    const double speedup =
        reached ? sequential / pint_cascade_time(&needed, points, s->options->processors) : NAN;
    pint_record *summary = &p->report->summary;
    if (s->options->system || s->options->processors)
        pint_put_number(summary, "speedup", speedup);
    pint_put_text(summary, "coarsen", coarsen);
    pint_put_count(summary, "levels", c->levels);
    pint_put_count(summary, "trial_steps", (double)o->top.rehearsed);
    pint_put_number(summary, "trial_share",
                    s->stage.evaluations / pint_cascade_time(&needed, points, 1));
    const char *window = s->options->no_averaging
                             ? "no window"
                             : pint_text(&p->arena, "a window of %s", pint_short(c->window[top]));
    pint_give_answer(
        p, &(pint_answer){
               .subject = pint_text(
                   &p->arena, "With coarsening by %s and %s on the coarsest level, the method",
                   coarsen, window),
               .factor = reached ? o->top.rate : NAN,
               .iterations = reached ? o->top.iterations : NAN,
               .exact_after = (double)c->run[top],
               .norm = "euclidean",
               .next = o->starved ? pint_text(&p->arena, "raise --iterations on level %d to %s",
                                              o->starved, pint_short(o->needed))
                                  : "try a smaller --coarsen or a shorter run"});
    if (speedup > 1)
        pint_note(p->report,
                  "With those iterations and the quadrature it should be %s times as fast as "
                  "sequential stepping%s.",
                  pint_rounded(speedup, 3).text,
                  s->options->processors ? "" : ", given a processor for every slice");
    else if (partial)
        pint_note(p->report,
                  "A trial of the whole run would take long. Its start suggests %s, "
                  "but the error may drift or blow up later.",
                  pint_counted(&p->arena, o->top.iterations, "iteration"));
    else if (!o->starved && !s->options->no_averaging)
        pint_headline(p->report, "%s: %s.",
                      s->options->window ? "This window gains nothing" : "No window will do here",
                      reason(s, o));
    pint_note(p->report,
              "All of this is an estimate, from a trial run with a cheap fine step on %s of the %s "
              "coarsest steps.",
              pint_rounded((double)o->top.rehearsed, 9).text,
              pint_rounded((double)c->run[top], 9).text);
}

pint_status pint_predict_system(pint_prediction *p, const pint_averaging_options *given,
                                pint_cascade *cascade) {
    pint_averaging_options options = *given;
    pint_planner planner;
    spectral_summary o = {.slowest_fast = INFINITY};
    PINT_TRY(check_options(p, &options));
    pint_put_text(&p->report->input, options.problem ? "problem" : "system",
                  options.problem ? options.problem : options.system);
    PINT_TRY(pint_cascade_timing(&options, &p->run, &p->timing, p->report, p->error));
    const bool choosing = !options.coarsen && (options.system || options.processors);
    if (!choosing)
        PINT_TRY(pint_cascade_parse(&options, &p->timing, p->report, cascade, p->error));
    PINT_TRY(pint_planner_open(p, &options, &planner));
    pint_put_text(&p->report->input, "linear", planner.problem.linear_path);
    pint_put_count(&p->report->input, "processors",
                   options.processors ? (double)options.processors : NAN);
    if (choosing) {
        PINT_TRY(pint_choose_coarsening(&planner, &options.coarsen));
        PINT_TRY(pint_cascade_parse(&options, &p->timing, p->report, cascade, p->error));
    }
    PINT_TRY(plan_levels(&planner, cascade, &o));
    pint_add_levels(p, &planner.averager, cascade, true);
    pint_add_serial_steps(p, cascade);
    if (options.system)
        show_combinations(&planner, cascade, &o);
    conclude(&planner, cascade, &o, options.coarsen ? options.coarsen : "2");
    return PINT_OK;
}
