/* All of libpintbound. It never prints or exits, and any number of threads may call it at once. */
#ifndef PINTBOUND_PINTBOUND_H
#define PINTBOUND_PINTBOUND_H

#include "advection.h"
#include "averaging.h"
#include "call.h"
#include "compare.h"
#include "forecast.h"
#include "idc.h"
#include "mgrit.h"
#include "paradiag.h"
#include "paraexp.h"
#include "parareal.h"
#include "pfasst.h"
#include "plan.h"
#include "stmg.h"
#include "swr.h"
#include "tune.h"

#endif
