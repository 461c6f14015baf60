#include "core/host.h"
#include "core/number_text.h"
#include "core/scalar.h"
#include "core/utf8.h"
#include "report/formats.h"

#include <errno.h>

static pint_status write_as(const pint_report *report, pint_format format,
                            const pint_layout *layout, FILE *stream, pint_arena *scratch,
                            pint_error *error) {
    static void (*const writers[])(pint_view *, FILE *) = {
        pint_write_table, pint_write_json, pint_write_csv, pint_write_markdown, pint_write_latex};
    pint_view view;
    PINT_TRY(pint_view_open(report, layout,
                            format != PINT_FORMAT_TABLE && format != PINT_FORMAT_LATEX, &view,
                            scratch, error));
    writers[format](&view, stream);
    if (fflush(stream) != 0 || ferror(stream))
        return pint_fail(error, PINT_FAILED, "cannot write the report: %s",
                         pint_system_error(errno).text);
    return scratch->failed ? pint_no_memory(error) : PINT_OK;
}

pint_status pint_report_write_with(const pint_report *report, pint_format format,
                                   const pint_layout *layout, FILE *stream, pint_error *error) {
    pint_layout own;
    PINT_TRY(pint_adopt(&own, sizeof own, layout, error));
    if (!report || !stream || (unsigned)format > PINT_FORMAT_LATEX)
        return pint_bad_usage(error,
                              "pint_report_write needs a report, a pint_format and a stream");
    if (own.digits < 0 || own.digits > PINT_MOST_DIGITS)
        return pint_bad_usage(error, "--digits must be from 1 to %d", PINT_MOST_DIGITS);
    own.digits = own.digits ? own.digits : 4 - (format == PINT_FORMAT_LATEX);
    own.width = own.width > 0 ? (int)pint_min(pint_max(own.width, 40), 1000) : 80;
    pint_arena scratch = {0};
    locale_t locale = pint_locale_plain();
    if (!locale)
        return pint_no_memory(error);
    const pint_host_state host = pint_host_save(1);
    const pint_status status =
        pint_host_restore(&host, write_as(report, format, &own, stream, &scratch, error));
    pint_locale_restore(locale);
    return pint_leave(&scratch, status);
}

pint_status pint_report_write(const pint_report *report, pint_format format, FILE *stream,
                              pint_error *error) {
    return pint_report_write_with(report, format, NULL, stream, error);
}
