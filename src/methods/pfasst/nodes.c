#include "methods/pfasst/nodes.h"

#include "core/names.h"
#include "core/number_text.h"
#include "stepper/collocation.h"

static void fill_level(const long double *nodes, int count, const long double *other,
                       int other_count, pint_node_matrix q, pint_node_matrix to_other) {
    for (int i = 0; i < count; i++) {
        long double integrals[PINT_MAX_STAGES];
        pint_lagrange_integrals(nodes, count, nodes[i], integrals);
        for (int j = 0; j < count; j++)
            q[i][j] = (double)integrals[j];
        for (int k = 0; k < other_count; k++)
            to_other[k][i] = (double)pint_lagrange(nodes, count, i, other[k]);
    }
}

pint_status pint_collocation_parse(const pint_pfasst_options *options, pint_report *report,
                                   pint_collocation *c, pint_error *error) {
    static const char *const kinds[] = {"radau", "lobatto"};
    int lobatto = 0;
    pint_strings list;
    int64_t counts[2] = {0};
    PINT_TRY(pint_choose("--quadrature", options->quadrature ? options->quadrature : "radau", kinds,
                         PINT_COUNT(kinds), &lobatto, error));
    PINT_TRY(pint_parse_list(&report->arena, "--nodes", options->nodes, "3,2", &list, error));
    if (list.count != 2)
        return pint_bad_usage(error, "--nodes takes FINE,COARSE, such as 3,2");
    for (int i = 0; i < 2; i++)
        PINT_TRY(pint_parse_count("--nodes", list.items[i], 1 + lobatto,
                                  i ? counts[0] : PINT_MAX_STAGES, &counts[i], error));
    *c = (pint_collocation){.fine = (int)counts[0], .coarse = (int)counts[1]};
    long double nodes[2][PINT_MAX_STAGES];
    for (int i = 0; i < 2; i++)
        pint_nodes(lobatto ? PINT_LOBATTO_IIIA : PINT_RADAU_IIA, (int)counts[i], nodes[i]);
    fill_level(nodes[0], c->fine, nodes[1], c->coarse, c->q_fine, c->restriction);
    fill_level(nodes[1], c->coarse, nodes[0], c->fine, c->q_coarse, c->prolongation);
    for (int i = 0; i < c->fine; i++)
        for (int j = 0; j <= i; j++)
            c->q_euler[i][j] = (double)(nodes[0][j] - (j ? nodes[0][j - 1] : 0));
    pint_put_text(&report->input, "nodes", options->nodes ? options->nodes : "3,2");
    pint_put_text(&report->input, "quadrature", kinds[lobatto]);
    return PINT_OK;
}
