/* One step of branch and bound: the hierarchies with one level more than a given one. */
#ifndef PINT_METHODS_MGRIT_TUNE_BRANCH_H
#define PINT_METHODS_MGRIT_TUNE_BRANCH_H

#include "methods/mgrit/tune/cheapest.h"
#include "methods/mgrit/tune/least.h"
#include "methods/mgrit/tune/queue.h"

/* The finest level alone. */
typedef struct pint_root {
    const pint_steppers *steppers;
    bool f_cycle;
    pint_cheapest cheapest;
} pint_root;

/* A hierarchy, as its last coarsening. */
typedef struct pint_node {
    const struct pint_node *parent; /* NULL for a root */
    int64_t factor;                 /* or the number of the root */
    int choice;                     /* of relaxation, weight and grid */
} pint_node;

pint_candidate pint_candidate_of(const pint_space *space, const pint_root *roots,
                                 const pint_node *node);

/* A queue entry stands for all hierarchies that begin with its parent, a node, and go on with a
 * factor of at least its number. Its key is at most their time, and its mark at most their
 * iterations. With a number of 0 it stands for the node alone. A root's entries end before the next
 * power of two, so that threads can share the first factors. */
typedef struct pint_child {
    pint_node node;
    pint_queue_entry entry;
} pint_child;

enum { PINT_MOST_CHILDREN = 96 };

typedef struct pint_branching {
    const pint_root *roots;
    pint_prober *probers;  /* one for each thread */
    double limit;          /* the best time so far */
    pint_queue_entry from; /* afterwards what is left of it, with an infinite key if nothing */
    int64_t tried;
    int count;
    pint_child children[PINT_MOST_CHILDREN];
} pint_branching;

/* A pint_search_task on a pint_branching. It returns after a few million units of work, if it can.
 */
pint_status pint_branch(const pint_space *space, void *item, double *work, pint_error *error);

#endif
