/* Its time under the cost model of `compare`. */
#include "methods/mgrit/mgrit.h"
#include "methods/parareal/predict.h"

static pint_status parareal(pint_contest *c) { return pint_contend_tuned(c, "2", "F"); }

const pint_contender pint_parareal_contenders[] = {{"parareal", parareal, PINT_FOR_LINEAR}, {0}};
