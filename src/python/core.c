/* pintbound._core: pint_call, and what can be done with its report. _core.pyi has the types. */
#include "cli/program.h"
#include "python/callbacks.h"
#include "python/files.h"
#include "read/reader.h"
#include "report/report.h"

#include <omp.h>
#include <pintbound/call.h>

#ifdef PINT_LINKS_READERS
/* They are called through dlsym, so without this the linker would leave them out. */
void Mat_Open(void);
void archive_read_new(void);
void RBread(void);
__attribute__((used)) static void (*const readers[])(void) = {Mat_Open, archive_read_new, RBread};
#endif

static PyObject *refuse(const pint_error *error) {
    if (error->status == PINT_NO_MEMORY)
        return PyErr_NoMemory();
    return Py_BuildValue("N", python_text(error->message));
}

static int to_address(PyObject *number, void *address) {
    *(void **)address = PyLong_AsVoidPtr(number);
    return !PyErr_Occurred();
}

static int to_text(PyObject *bytes, void *text) {
    *(const char **)text = bytes == Py_None ? NULL : PyBytes_AsString(bytes);
    return !PyErr_Occurred();
}

static bool read_data(PyObject *tuple, pint_data *data, python_function *function) {
    Py_ssize_t sizes[3];
    *data = (pint_data){.size = sizeof *data, .context = function};
    if (!PyArg_ParseTuple(tuple, "snnnO&O&O&O&zOppd", &data->name, &sizes[0], &sizes[1], &sizes[2],
                          to_address, &data->real, to_address, &data->imag, to_address,
                          &data->row_of, to_address, &data->column_of, &data->text,
                          &function->callable, &data->is_complex, &data->steady, &data->epsilon))
        return false;
    data->rows = (size_t)sizes[0];
    data->columns = (size_t)sizes[1];
    data->entries = (size_t)sizes[2];
    function->bytes = data->rows * (data->columns == 2 ? 2 : 1) * sizeof(double)
                      << data->is_complex;
    data->act = function->callable == Py_None ? NULL : python_step;
    data->step = function->callable == Py_None ? NULL : python_step;
    data->map = function->callable == Py_None ? NULL : python_map;
    return true;
}

static void free_report(PyObject *capsule) {
    pint_report_free(PyCapsule_GetPointer(capsule, "pint_report"));
}

static int to_report(PyObject *capsule, void *report) {
    *(void **)report = PyCapsule_GetPointer(capsule, "pint_report");
    return !PyErr_Occurred();
}

static PyObject *run_call(pint_arena *arena, const char *command, PyObject *given, pint_run *run) {
    python_host *guest = run->context;
    const size_t count = (size_t)PyTuple_Size(given);
    pint_argument *arguments = PINT_NEW(arena, pint_argument, count);
    pint_data *data = PINT_NEW(arena, pint_data, count);
    python_function *functions = PINT_NEW(arena, python_function, count);
    if (!arguments || !data || !functions)
        return PyErr_NoMemory();
    for (size_t i = 0; i < count; i++) {
        PyObject *own = NULL;
        functions[i].guest = guest;
        if (!PyArg_ParseTuple(PyTuple_GetItem(given, (Py_ssize_t)i), "sO&O", &arguments[i].name,
                              to_text, &arguments[i].text, &own) ||
            (own != Py_None && !read_data(own, &data[i], &functions[i])))
            return NULL;
        arguments[i].data = own == Py_None ? NULL : &data[i];
    }
    pint_report *report = NULL;
    pint_error error = {0};
    guest->thread = PyEval_SaveThread();
    pint_call(command, arguments, count, run, &report, &error);
    PyEval_RestoreThread(guest->thread);
    if (!report)
        return guest->raised ? NULL : refuse(&error);
    PyObject *capsule = guest->raised ? NULL : PyCapsule_New(report, "pint_report", free_report);
    if (!capsule) {
        pint_report_free(report);
        return NULL;
    }
    return Py_BuildValue("NN", capsule, python_report(report));
}

static PyObject *call(PyObject *module, PyObject *arguments) {
    (void)module;
    const char *command = NULL;
    PyObject *given = NULL;
    python_host guest = {.next_look = omp_get_wtime() + 0.05};
    pint_run run = {.size = sizeof run,
                    .context = &guest,
                    .progress = python_progress,
                    .announce = python_announce};
    if (!PyArg_ParseTuple(arguments, "sO!pOOO&", &command, &PyTuple_Type, &given, &run.picture,
                          &guest.progress, &guest.per_mode, python_to_files, &run.files))
        return NULL;
    run.per_mode = guest.per_mode == Py_None ? NULL : python_per_mode;
    pint_arena arena = {0};
    PyObject *result = run_call(&arena, command, given, &run);
    pint_arena_free(&arena);
    return result;
}

static PyObject *write_report(PyObject *module, PyObject *arguments) {
    (void)module;
    pint_report *report = NULL;
    pint_layout layout = {.size = sizeof layout};
    int format = 0;
    if (!PyArg_ParseTuple(arguments, "O&izii", to_report, &report, &format, &layout.show,
                          &layout.digits, &layout.width))
        return NULL;
    char *text = NULL;
    size_t size = 0;
    pint_error error = {0};
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return PyErr_NoMemory();
    const pint_status status =
        pint_report_write_with(report, (pint_format)format, &layout, stream, &error);
    fclose(stream);
    PyObject *result =
        status == PINT_OK ? PyBytes_FromStringAndSize(text, (Py_ssize_t)size) : refuse(&error);
    free(text);
    return result;
}

static PyObject *note(PyObject *module, PyObject *arguments) {
    (void)module;
    pint_report *report = NULL;
    const char *text = NULL;
    if (!PyArg_ParseTuple(arguments, "O&s", to_report, &report, &text))
        return NULL;
    pint_note(report, "%s", text);
    return Py_BuildValue("");
}

static PyObject *attached(PyObject *module, PyObject *arguments) {
    (void)module;
    pint_report *report = NULL;
    Py_ssize_t index = 0;
    const char *name = NULL;
    if (!PyArg_ParseTuple(arguments, "O&n", to_report, &report, &index))
        return NULL;
    const char *text = pint_report_file(report, (size_t)index, &name);
    return text ? Py_BuildValue("yy", name, text) : Py_BuildValue("");
}

static PyObject *run_program(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *words = NULL;
    if (!PyArg_ParseTuple(arguments, "O!", &PyTuple_Type, &words))
        return NULL;
    pint_arena arena = {0};
    const int count = (int)PyTuple_Size(words);
    char **argv = PINT_NEW(&arena, char *, count + 1);
    for (int i = 0; argv && i < count && !PyErr_Occurred(); i++)
        argv[i] = PyBytes_AsString(PyTuple_GetItem(words, i));
    const cli_program program = {.name = "pintbound", .run.size = sizeof(pint_run)};
    PyObject *status = argv ? NULL : PyErr_NoMemory();
    if (argv && !PyErr_Occurred())
        status = PyLong_FromLong(cli_main(&program, count, argv));
    pint_arena_free(&arena);
    return status;
}

static PyObject *tables(PyObject *module, PyObject *arguments) {
    (void)module;
    pint_report *report = NULL;
    pint_layout layout = {.size = sizeof layout};
    return PyArg_ParseTuple(arguments, "O&zi", to_report, &report, &layout.show, &layout.digits)
               ? python_tables(report, &layout)
               : NULL;
}

static PyObject *picture(PyObject *module, PyObject *capsule) {
    (void)module;
    pint_report *report = NULL;
    return to_report(capsule, &report) ? python_picture(report) : NULL;
}

static PyObject *shape(PyObject *module, PyObject *path) {
    (void)module;
    const char *name = PyBytes_AsString(path);
    if (!name)
        return NULL;
    pint_arena arena = {0};
    pint_grid grid = {0};
    PyThreadState *thread = PyEval_SaveThread();
    const bool read =
        pint_read_grid(&arena, name, (pint_reading){.matrix = true}, &grid, NULL) == PINT_OK;
    pint_arena_free(&arena);
    PyEval_RestoreThread(thread);
    return Py_BuildValue("nni", (Py_ssize_t)(grid.rows * read), (Py_ssize_t)(grid.columns * read),
                         grid.row_of != NULL);
}

static int fill_module(PyObject *module) {
    return PyModule_AddStringConstant(module, "version", pint_version());
}

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void) {
    static PyMethodDef methods[] = {{"call", call, METH_VARARGS, NULL},
                                    {"write", write_report, METH_VARARGS, NULL},
                                    {"note", note, METH_VARARGS, NULL},
                                    {"main", run_program, METH_VARARGS, NULL},
                                    {"attached", attached, METH_VARARGS, NULL},
                                    {"tables", tables, METH_VARARGS, NULL},
                                    {"picture", picture, METH_O, NULL},
                                    {"shape", shape, METH_O, NULL},
                                    {"files", python_new_files, METH_NOARGS, NULL},
                                    {"claim", python_claim, METH_VARARGS, NULL},
                                    {"save", python_save, METH_VARARGS, NULL},
                                    {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "pintbound._core",
                                     .m_methods = methods};
    PyObject *module = PyModule_Create(&definition);
    if (module && fill_module(module) == 0)
        return module;
    Py_DecRef(module);
    return NULL;
}
