/* core/files.h for the package, so that it writes as the command line does. */
#ifndef PINT_PYTHON_FILES_H
#define PINT_PYTHON_FILES_H

#include "python/callbacks.h"

PyObject *python_new_files(PyObject *module, PyObject *nothing);
PyObject *python_claim(PyObject *module, PyObject *arguments);
PyObject *python_save(PyObject *module, PyObject *arguments);

/* A converter for PyArg_ParseTuple; None is NULL. */
int python_to_files(PyObject *capsule, void *files);

#endif
