/* The options that give the problem, and what every report says of it. */
#ifndef PINT_COMMAND_SOURCE_H
#define PINT_COMMAND_SOURCE_H

#include "command/key.h"
#include "command/option.h"
#include "report/report.h"
#include "spectrum/spectrum.h"

extern const pint_option pint_source_options[]; /* of a pint_spectrum_source */
extern const pint_key pint_source_keys[];

void pint_record_source(const pint_spectrum *spectrum, pint_report *report);

/* At the end, once a prediction has chosen how to analyse it. */
void pint_record_analysis(const pint_spectrum *spectrum, pint_report *report);

#endif
