/* A report as Python objects. Each function returns a new reference, or NULL with an exception. */
#ifndef PINT_PYTHON_REPORT_H
#define PINT_PYTHON_REPORT_H

#ifndef Py_LIMITED_API
#define Py_LIMITED_API 0x03090000
#endif
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <pintbound/report.h>

/* A file's name need not be UTF-8. None for NULL. */
PyObject *python_text(const char *text);

/* (command, input, summary, rows, warnings, notes, the sentences that answer) */
PyObject *python_report(const pint_report *report);

/* None if it has no picture. */
PyObject *python_picture(const pint_report *report);

/* The columns that matter, as rows of texts under their headings; and the same of the summary. */
PyObject *python_tables(const pint_report *report, const pint_layout *layout);

#endif
