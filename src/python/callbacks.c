#include "python/callbacks.h"

#include <omp.h>

static const double SECONDS_BETWEEN_LOOKS = 0.05;

static bool enter(python_host *guest) {
    if (!guest->raised)
        PyEval_RestoreThread(guest->thread);
    return !guest->raised;
}

/* Takes the result of the call, which is NULL if it raised. */
static int leave(python_host *guest, PyObject *result) {
    guest->raised = !result;
    Py_DecRef(result);
    guest->thread = PyEval_SaveThread();
    return guest->raised;
}

int python_progress(void *context, double fraction) {
    python_host *guest = context;
    if (omp_get_wtime() < guest->next_look || !enter(guest))
        return guest->raised;
    PyObject *result =
        PyErr_CheckSignals() ? NULL : PyObject_CallFunction(guest->progress, "d", fraction);
    guest->next_look = omp_get_wtime() + SECONDS_BETWEEN_LOOKS;
    return leave(guest, result);
}

int python_announce(void *context, const char *sentence) {
    python_host *guest = context;
    if (!enter(guest))
        return 1;
    return leave(guest,
                 PyObject_CallMethod(guest->progress, "announce", "N", python_text(sentence)));
}

int python_per_mode(void *context, const char *const *names, size_t columns, const double *values,
                    size_t rows) {
    python_host *guest = context;
    if (!enter(guest))
        return 1;
    PyObject *headings = PyTuple_New((Py_ssize_t)columns);
    for (size_t c = 0; headings && c < columns; c++)
        PyTuple_SetItem(headings, (Py_ssize_t)c, python_text(names[c]));
    if (PyErr_Occurred()) {
        Py_DecRef(headings);
        return leave(guest, NULL);
    }
    return leave(guest,
                 PyObject_CallFunction(guest->per_mode, "Ny#", headings, (const char *)values,
                                       (Py_ssize_t)(rows * columns * sizeof *values)));
}

int python_step(void *context, int level, double t, double dt, double *u) {
    const python_function *f = context;
    if (!enter(f->guest))
        return 1;
    PyObject *result = PyObject_CallFunction(f->callable, "y#idd", (const char *)u,
                                             (Py_ssize_t)f->bytes, level, t, dt);
    if (result && PyBytes_Size(result) != (Py_ssize_t)f->bytes) {
        Py_DecRef(result);
        PyErr_SetString(PyExc_TypeError, "a callback must return as many bytes as it was given");
        result = NULL;
    }
    if (result)
        memcpy(u, PyBytes_AsString(result), f->bytes);
    return leave(f->guest, result);
}

int python_map(void *context, double *u) { return python_step(context, 0, 0, 0, u); }
