#ifndef PINT_PREDICT_PARADIAG_H
#define PINT_PREDICT_PARADIAG_H

#include "predict/answer.h"
#include "problem/variant.h"

pint_status pint_predict_geometric(pint_prediction *p, const pint_paradiag_options *options);
pint_status pint_predict_bvm(pint_prediction *p, const pint_paradiag_options *options);

#endif
