#include "python/files.h"

#include "core/files.h"

static void free_files(PyObject *capsule) {
    pint_files *files = PyCapsule_GetPointer(capsule, "pint_files");
    pint_files_free(files);
    PyMem_Free(files);
}

PyObject *python_new_files(PyObject *module, PyObject *nothing) {
    (void)module;
    (void)nothing;
    pint_files *files = PyMem_Calloc(1, sizeof *files);
    PyObject *capsule = files ? PyCapsule_New(files, "pint_files", free_files) : PyErr_NoMemory();
    if (!capsule)
        PyMem_Free(files);
    return capsule;
}

int python_to_files(PyObject *capsule, void *files) {
    *(void **)files = capsule == Py_None ? NULL : PyCapsule_GetPointer(capsule, "pint_files");
    return !PyErr_Occurred();
}

PyObject *python_claim(PyObject *module, PyObject *arguments) {
    (void)module;
    pint_files *files = NULL;
    const char *path = NULL;
    pint_output *output = NULL;
    pint_error error = {0};
    if (!PyArg_ParseTuple(arguments, "O&y", python_to_files, &files, &path))
        return NULL;
    return pint_claim_output(files, path, &output, &error) == PINT_OK
               ? PyCapsule_New(output, "pint_output", NULL)
               : python_text(error.message);
}

PyObject *python_save(PyObject *module, PyObject *arguments) {
    (void)module;
    pint_files *files = NULL;
    PyObject *capsule = NULL;
    PyObject *bytes = NULL;
    pint_error error = {0};
    if (!PyArg_ParseTuple(arguments, "O&OS", python_to_files, &files, &capsule, &bytes))
        return NULL;
    pint_output *output = PyCapsule_GetPointer(capsule, "pint_output");
    if (!output)
        return NULL;
    const char *data = PyBytes_AsString(bytes);
    const size_t size = (size_t)PyBytes_Size(bytes);
    PyThreadState *thread = PyEval_SaveThread(); /* a pipe waits for its reader */
    const pint_status status = pint_write_output(files, output, data, size, &error);
    PyEval_RestoreThread(thread);
    return status == PINT_OK ? Py_BuildValue("") : python_text(error.message);
}
