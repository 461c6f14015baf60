#include "stepper/slack.h"

#include <math.h>

/* Each slack is raised to `least` if it has any, and cut at `most`. */
typedef struct reading {
    double least, most;
} reading;

static pint_tableau read_as(const pint_tableau *t, bool computed, reading r) {
    pint_tableau out = *t;
    for (int i = 0; i <= t->stages; i++)
        for (int j = 0; j < t->stages; j++)
            if (t->slack[i][j] > 0 || (computed && t->a[i][j] != 0))
                out.slack[i][j] = fmax(r.least, fmin(r.most, t->slack[i][j]));
    return out;
}

pint_status pint_settle_slack(pint_tableau *tableau, bool computed, pint_error *error) {
    enum { CUTS = 8 };
    static const double incumbents[] = {0, 1e-14, 1e-12, 1e-10, 2e-9};
    double finest = INFINITY;
    for (int i = 0; i <= tableau->stages; i++)
        for (int j = 0; j < tableau->stages; j++)
            if (tableau->slack[i][j] > 0)
                finest = fmin(finest, tableau->slack[i][j]);
    if (isinf(finest) && !computed)
        return PINT_OK;
    const pint_tableau given = *tableau;
    int highest = 0;
    *tableau =
        read_as(&given, computed, (reading){incumbents[PINT_COUNT(incumbents) - 1], INFINITY});
    PINT_TRY(pint_tableau_order(tableau, &highest, error));
    double most = finest;
    for (int cut = 1; cut <= CUTS; cut++) {
        most = cut < CUTS ? 100 * most : INFINITY;
        for (size_t k = 0; k < PINT_COUNT(incumbents); k++) {
            int order = 0;
            *tableau = read_as(&given, computed, (reading){incumbents[k], most});
            if (incumbents[k] > most)
                break;
            PINT_TRY(pint_tableau_order(tableau, &order, error));
            if (order >= highest)
                return PINT_OK;
        }
    }
    return PINT_OK;
}
