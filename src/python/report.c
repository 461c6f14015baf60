#include "python/report.h"

#include "report/picture.h"
#include "report/view.h"

PyObject *python_text(const char *text) {
    return text ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace")
                : Py_BuildValue("");
}

/* Takes both references, either of which may be NULL. */
static PyObject *appended(PyObject *list, PyObject *item) {
    if (!list || !item || PyList_Append(list, item) < 0) {
        Py_DecRef(list);
        list = NULL;
    }
    Py_DecRef(item);
    return list;
}

static PyObject *texts_of(const pint_strings *strings) {
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < strings->count; i++)
        list = appended(list, python_text(strings->items[i]));
    return list;
}

static PyObject *value_of(const pint_cell *cell) {
    switch (cell->kind) {
    case PINT_NUMBER:
        return PyFloat_FromDouble(cell->number);
    case PINT_INTEGER:
        return PyLong_FromDouble(cell->number);
    case PINT_BOOLEAN:
        return PyBool_FromLong(cell->number != 0);
    default:
        return python_text(cell->kind == PINT_TEXT ? cell->text : NULL);
    }
}

static PyObject *dictionary_of(const pint_record *record) {
    PyObject *dictionary = PyDict_New();
    for (size_t i = 0; dictionary && i < record->count; i++) {
        PyObject *value = value_of(&record->cells[i]);
        if (!value || PyDict_SetItemString(dictionary, record->cells[i].key, value) < 0) {
            Py_DecRef(dictionary);
            dictionary = NULL;
        }
        Py_DecRef(value);
    }
    return dictionary;
}

PyObject *python_report(const pint_report *r) {
    PyObject *rows = PyList_New(0);
    for (size_t i = 0; rows && i < r->row_count; i++)
        rows = appended(rows, dictionary_of(r->rows[i]));
    return Py_BuildValue("sNNNNN(NN)", r->command, dictionary_of(&r->input),
                         dictionary_of(&r->summary), rows, texts_of(&r->warnings),
                         texts_of(&r->notes), python_text(r->headline), python_text(r->answer));
}

static PyObject *bytes_of(const double *values, size_t count) {
    return PyBytes_FromStringAndSize((const char *)values, (Py_ssize_t)(count * sizeof *values));
}

static PyObject *axis_of(const pint_picture *p, int index) {
    const pint_axis axis = pint_axis_of(p, index);
    return Py_BuildValue("NddiN", python_text(index ? p->y_label : p->x_label), axis.least,
                         axis.most, axis.logarithmic, texts_of(&p->ticks[index]));
}

PyObject *python_picture(const pint_report *report) {
    static const char *const strokes[] = {"solid", "dashed", "dots",  "joined", "observed",
                                          "echo",  "chosen", "guide", "bars"};
    const pint_picture *p = report->picture;
    if (!p)
        return python_text(NULL);
    PyObject *curves = PyList_New(0);
    for (const pint_curve *c = p->curves; curves && c < p->curves + p->curve_count; c++)
        curves = appended(curves, Py_BuildValue("NsN", python_text(c->name), strokes[c->stroke],
                                                bytes_of((const double *)c->points, 2 * c->count)));
    const pint_map *m = &p->map;
    return Py_BuildValue(
        "N(NN)iNN", python_text(p->title), axis_of(p, 0), axis_of(p, 1), p->axes & PINT_WHOLE_X,
        curves,
        m->values ? Py_BuildValue("N(dddd)iiN", python_text(m->name), m->left, m->right, m->bottom,
                                  m->top, m->width, m->cells,
                                  bytes_of(m->values, (size_t)m->width * (size_t)m->height))
                  : python_text(NULL));
}

static PyObject *tables_of(pint_view *v) {
    const pint_report *report = v->report;
    PyObject *rows = PyList_New(0);
    for (size_t r = 0; rows && v->count && r <= report->row_count; r++) {
        PyObject *row = PyList_New(0);
        for (const pint_column *c = v->columns; row && c < v->columns + v->count; c++)
            row = appended(
                row, python_text(r ? pint_view_text(v, pint_find_cell(report->rows[r - 1], c->key))
                                   : pint_heading(v->scratch, &report->legend, c->key)));
        rows = appended(rows, row);
    }
    PyObject *figures = PyList_New(0);
    for (size_t i = 0; figures && i < v->figures.count + v->constants.count; i++) {
        const bool constant = i >= v->figures.count;
        const char *key = constant ? v->constants.items[i - v->figures.count] : v->figures.items[i];
        figures = appended(
            figures,
            Py_BuildValue(
                "[NN]", python_text(pint_heading(v->scratch, &report->legend, key)),
                python_text(pint_view_text(
                    v, pint_find_cell(constant ? report->rows[0] : &report->summary, key)))));
    }
    return Py_BuildValue("NN", rows, figures);
}

PyObject *python_tables(const pint_report *report, const pint_layout *layout) {
    pint_arena scratch = {0};
    pint_view view;
    pint_error error;
    PyObject *tables = NULL;
    if (pint_view_open(report, layout, false, &view, &scratch, &error) == PINT_OK) {
        pint_view_fit(&view, INT32_MAX, 0, SIZE_MAX);
        tables = tables_of(&view);
    } else {
        PyErr_SetString(PyExc_ValueError, error.message);
    }
    pint_arena_free(&scratch);
    return tables;
}
