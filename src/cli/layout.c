#include "cli/layout.h"

#include "core/names.h"
#include "core/number_text.h"
#include "report/view.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int terminal_width(bool prints) {
    int64_t columns = 0;
    struct winsize window = {0};
    if (getenv("COLUMNS") &&
        pint_parse_count("COLUMNS", getenv("COLUMNS"), 1, INT32_MAX, &columns, NULL) == PINT_OK)
        return (int)columns;
    return prints && ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 ? window.ws_col : 0;
}

pint_status cli_read_layout(pint_invocation *v, pint_layout *layout, pint_error *error) {
    const pint_common_options *common = &v->common;
    if (common->digits > PINT_MOST_DIGITS)
        return pint_bad_usage(error, "--digits must be from 1 to %d", PINT_MOST_DIGITS);
    *layout = (pint_layout){sizeof *layout, common->show, (int)common->digits,
                            terminal_width(!common->output)};
    if (!common->show || strcmp(common->show, "all") == 0)
        return PINT_OK;
    const pint_legend legend = pint_legend_of(v->command);
    const pint_strings keys = pint_split(v->arena, common->show, ',');
    for (size_t i = 0; i < keys.count; i++) {
        const char *key = keys.items[i] + strspn(keys.items[i], " ");
        if (!common->vary || !pint_find_slot(v, key))
            PINT_TRY(pint_check_shown(&legend, key, error));
    }
    return PINT_OK;
}
