/* What pySDC's log states. */
#ifndef PINT_METHODS_PFASST_LOG_H
#define PINT_METHODS_PFASST_LOG_H

#include "read/log_dialect.h"

bool pint_pysdc_entry(const char *line, pint_log_entry *entry);
void pint_pysdc_settings(const pint_log_lines *run);

#endif
