/* Its time under the cost model of `compare`. */
#include "methods/averaging/predict.h"

static pint_status averaging(pint_contest *c) {
    return pint_bad_usage(
        &c->refusal,
        "it is for nonlinear oscillatory problems, and a linear one has nothing to average");
}

const pint_contender pint_averaging_contenders[] = {{"averaging", averaging}, {0}};
