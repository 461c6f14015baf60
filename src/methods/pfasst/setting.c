#include "methods/pfasst/setting.h"

#include "command/values.h"
#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"

const char *const pint_sdc_variant_names[] = {"pfasst", "jacobi", "gauss-seidel"};
const char *const pint_sweeper_names[] = {"ie", "lu", "min-sr-s", "min-sr-ns"};

enum { MOST_SWEEPS = 32 };

static pint_status parse_nodes(const pint_pfasst_options *o, pint_report *report,
                               pint_sdc_setting *s, pint_error *error) {
    int variant = 0;
    pint_strings list;
    if (o->variant)
        PINT_TRY(pint_choose("--variant", o->variant, pint_sdc_variant_names, 3, &variant, error));
    const char *fallback = variant == PINT_PFASST ? "3,2" : "3";
    PINT_TRY(pint_parse_list(&report->arena, "--nodes", o->nodes, fallback, &list, error));
    s->variant = !o->variant && list.count == 1 ? PINT_JACOBI : (pint_sdc_variant)variant;
    s->levels = s->variant == PINT_PFASST ? 2 : 1;
    if (list.count != (size_t)s->levels)
        return pint_bad_usage(error, "--nodes takes %s for --variant %s",
                              s->levels == 2 ? "FINE,COARSE, such as 3,2," : "one number",
                              pint_sdc_variant_names[s->variant]);
    for (int l = 0; l < s->levels; l++) {
        int64_t count = 0;
        PINT_TRY(pint_parse_count("--nodes", list.items[l], 1 + s->lobatto, PINT_MAX_STAGES, &count,
                                  error));
        s->nodes[l] = (int)count;
    }
    if (s->nodes[1] > s->nodes[0])
        return pint_bad_usage(error,
                              "--nodes: the coarse level has more than the fine; give FINE,COARSE "
                              "with COARSE from 1 to %d",
                              s->nodes[0]);
    pint_put_text(&report->input, "nodes", o->nodes ? o->nodes : fallback);
    return PINT_OK;
}

pint_status pint_sdc_parse(const pint_pfasst_options *o, pint_report *report, pint_sdc_setting *s,
                           pint_error *error) {
    static const char *const kinds[] = {"radau", "lobatto"};
    static const char *const solves[] = {"exact", "sweep"};
    int lobatto = 0;
    int sweeper = 0;
    int solve = 0;
    PINT_TRY(pint_choose("--quadrature", o->quadrature ? o->quadrature : kinds[0], kinds, 2,
                         &lobatto, error));
    PINT_TRY(pint_choose("--sweeper", o->sweeper ? o->sweeper : "ie", pint_sweeper_names,
                         PINT_SWEEPERS, &sweeper, error));
    PINT_TRY(pint_choose("--coarse-solve", o->coarse_solve ? o->coarse_solve : "sweep", solves, 2,
                         &solve, error));
    if (o->sweeps < 0 || o->sweeps > MOST_SWEEPS)
        return pint_bad_usage(error, "--sweeps must be from 1 to %d", MOST_SWEEPS);
    *s = (pint_sdc_setting){.lobatto = lobatto,
                            .sweeper = (pint_sweeper)sweeper,
                            .sweeps = o->sweeps ? (int)o->sweeps : 1};
    PINT_TRY(parse_nodes(o, report, s, error));
    s->exact = s->levels == 2 && solve == 0;
    if (s->levels == 1 && (o->coarse_solve || o->coarsen_space))
        return pint_bad_usage(error, "--variant %s has one level; leave out %s",
                              pint_sdc_variant_names[s->variant],
                              o->coarse_solve ? "--coarse-solve" : "--coarsen-space");
    pint_put_text(&report->input, "quadrature", kinds[lobatto]);
    pint_put_text(&report->input, "variant", pint_sdc_variant_names[s->variant]);
    pint_put_text(&report->input, "sweeper", pint_sweeper_names[sweeper]);
    pint_put_count(&report->input, "sweeps", s->sweeps);
    pint_put_text(&report->input, "coarse_solve", s->levels == 2 ? solves[solve] : NULL);
    if (s->variant == PINT_GAUSS_SEIDEL && o->steps == 1)
        s->variant = PINT_JACOBI;
    if (s->variant == PINT_GAUSS_SEIDEL && s->sweeps > 1) {
        pint_warn(report,
                  "pySDC makes one Gauss-Seidel sweep in an iteration, so --sweeps has no effect");
        s->sweeps = 1;
    }
    return PINT_OK;
}
