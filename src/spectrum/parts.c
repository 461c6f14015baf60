#include "spectrum/parts.h"

static int leader_of(int *leader, int i) {
    while (leader[i] != i)
        i = leader[i] = leader[leader[i]];
    return i;
}

static void join(int *leader, int a, int b) {
    a = leader_of(leader, a);
    b = leader_of(leader, b);
    leader[pint_max(a, b)] = (int)pint_min(a, b);
}

static void join_coupled(int *leader, const pint_matrix *a, int first_row, int first_column) {
    for (int i = 0; i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            join(leader, first_row + i, first_column + a->column[k]);
}

pint_status pint_find_parts(pint_arena *arena, const pint_sparse_tier *tiers, int levels,
                            const pint_matrix *mass, bool halves, pint_parts *p,
                            pint_error *error) {
    *p = (pint_parts){0};
    for (int l = 1; l <= levels; l++)
        p->first[l] =
            p->first[l - 1] + (l == levels || tiers[l - 1].prolong.order ? tiers[l - 1].order : 0);
    const int total = p->first[levels];
    int *leader = PINT_NEW(arena, int, total);
    int *part = PINT_NEW(arena, int, total);
    p->start = PINT_NEW(arena, int, tiers[0].order + 2);
    p->members = PINT_NEW(arena, int, total);
    if (!leader || !part || !p->start || !p->members)
        return pint_no_memory(error);
    for (int i = 0; i < total; i++)
        leader[i] = i;
    join_coupled(leader, mass, 0, 0);
    for (int i = 0; halves && i < tiers[0].order / 2; i++)
        join(leader, i, i + tiers[0].order / 2);
    for (int l = 0; l < levels; l++) {
        join_coupled(leader, &tiers[l].matrix, p->first[l], p->first[l]);
        join_coupled(leader, &tiers[l].explicit_part, p->first[l], p->first[l]);
        join_coupled(leader, &tiers[l].prolong, p->first[l], p->first[l + 1]);
        join_coupled(leader, &tiers[l].restriction, p->first[l + 1], p->first[l]);
    }
    for (int i = 0; i < total; i++) {
        const int first = leader_of(leader, i);
        if (first >= tiers[0].order)
            part[i] = -1;
        else
            part[i] = first == i ? p->count++ : part[first];
        p->start[part[i] + 2] += part[i] >= 0;
    }
    for (int k = 0; k < p->count; k++)
        p->start[k + 2] += p->start[k + 1];
    for (int i = 0; i < total; i++)
        if (part[i] >= 0)
            p->members[p->start[part[i] + 1]++] = i;
    return PINT_OK;
}

static int place_among(const int *sorted, int count, int value) {
    int low = 0;
    while (low < count) {
        const int middle = (low + count) / 2;
        if (sorted[middle] < value)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

pint_members pint_members_of(const pint_parts *p, int part, int level, int order) {
    const int *all = p->members + p->start[part];
    const int count = p->start[part + 1] - p->start[part];
    const int from = place_among(all, count, p->first[level]);
    return (pint_members){all + from, place_among(all, count, p->first[level] + order) - from,
                          p->first[level]};
}

pint_array pint_submatrix(pint_algebra *g, const pint_matrix *a, pint_members rows,
                          pint_members columns) {
    const pint_array part =
        a->order ? pint_array_zeros(g, rows.count, columns.count) : (pint_array){0};
    for (int i = 0; i < part.rows; i++)
        for (int k = a->start[rows.at[i] - rows.first]; k < a->start[rows.at[i] - rows.first + 1];
             k++)
            *pint_entry(part, i,
                        place_among(columns.at, columns.count, columns.first + a->column[k])) =
                pint_matrix_value(a, k);
    return part;
}
