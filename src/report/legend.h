/* What the keys of a report mean, and which of them people want to see. */
#ifndef PINT_REPORT_LEGEND_H
#define PINT_REPORT_LEGEND_H

#include "core/arena.h"

typedef struct pint_key {
    const char *name;    /* NULL ends a table; a # stands for a number or a name */
    const char *heading; /* for tables and pictures */
    const char *meaning;
} pint_key;

/* Each is a list of keys apart by spaces, or NULL. */
typedef struct pint_emphasis {
    const char *shown;         /* in a table that cannot hold all, the first most of all */
    const char *upper, *lower; /* bounds, which are rounded outward; `factor` always is */
    const char *figure;        /* --vary compares runs by the first of these that they have */
    const char *footnote;      /* sentences, which go below the table */
    const char *topic;         /* no keys, but the words with which a caption starts */
} pint_emphasis;

/* It holds literals, or text in the report's arena. */
typedef struct pint_legend {
    const pint_key *keys[3];
    pint_emphasis emphasis;
} pint_legend;

/* NULL if it is not described. */
const pint_key *pint_legend_find(const pint_legend *legend, const char *key);

/* Words for any key. */
const char *pint_heading(pint_arena *arena, const pint_legend *legend, const char *key);

/* 1 for an upper bound, which is rounded up, −1 for a lower one, and else 0. */
int pint_rounding_for(const pint_legend *legend, const char *key);

/* The place of `key` in such a list, or −1. */
int pint_place_in(const char *list, const char *key);

#endif
