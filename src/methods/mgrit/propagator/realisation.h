/* One MGRIT iteration on one mode, as a recurrence in time: a few states, and a straight-line
 * step for each kind of point. A point of level 1 is of kind k if k is the coarsest level that it
 * lies on. The cycle is written in full-approximation form, whose coefficients are the defects
 * λ^m − λ_next, so a small propagator never arises by cancellation. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_REALISATION_H
#define PINT_METHODS_MGRIT_PROPAGATOR_REALISATION_H

#include "command/hierarchy.h"

/* Coefficient c of level l has the index l·PINT_COEFFICIENT_KINDS + c. */
enum {
    PINT_LAMBDA,
    PINT_DEFECT,
    PINT_WEIGHTED_POWER,
    PINT_WEIGHTED_LAMBDA,
    PINT_WEIGHT,
    PINT_MINUS_WEIGHT,
    PINT_ONE_MINUS_WEIGHT,
    PINT_ONE,
    /* Only with a transfer in space, where the defect is R·Φ^m − Φ_next·R: */
    PINT_RESTRICT,
    PINT_PROLONG,
    PINT_COMPLEMENT, /* I − P·R */
    PINT_RISE,       /* Φ^m·P − P·Φ_next */
    PINT_COEFFICIENT_KINDS
};

/* Nodes: zero, the input, the states before the step, and then the result of each operation. */
enum { PINT_ZERO_NODE, PINT_INPUT_NODE, PINT_FIRST_STATE };

enum { PINT_MAX_STATES = 600 };

typedef struct pint_operation {
    int sum, coefficient, term; /* node[sum] + coefficient·node[term] */
} pint_operation;

typedef struct pint_step {
    int states; /* the first so many are all that it reads or writes */
    int operation_count;
    pint_operation *operations;
    int *result; /* [states]: the node that each takes */

    /* After a step of this kind or a coarser one, some of these states are zero or equal.
     * The distinct ones are its ports. */
    int ports;
    int *port_of;  /* [states]; −1 for zero */
    int *state_of; /* [ports] */
} pint_step;

typedef struct pint_realisation {
    int top; /* the coarsest level */
    int states, nodes;
    int output;         /* the state that holds the result at a point */
    bool *solves;       /* [states]: the solution of a coarsest-level solve */
    bool *interpolates; /* [states]: carries the result from a C-point to its F-points */
    int *space;         /* [states]: the level whose unknowns each holds */
    int *last_reader;   /* [states]: the coarsest kind of step that reads each */
    pint_step steps[PINT_MAX_LEVELS]; /* by kind; step 0 is empty */
} pint_realisation;

typedef enum pint_error_measure {
    PINT_ERROR_PROPAGATOR,
    PINT_RESIDUAL_PROPAGATOR, /* from the end of a cycle to the end of the next */
    PINT_RELAXED_PROPAGATOR   /* the same from after the relaxation */
} pint_error_measure;

/* The propagator to the power `repeats`. */
pint_status pint_realise(pint_arena *arena, const pint_hierarchy *hierarchy,
                         pint_error_measure propagator, int repeats, pint_realisation *realisation,
                         pint_error *error);

/* The cycle written out once, before it is split by kind of point and stripped of dead parts. */
typedef struct pint_draft {
    pint_arena *arena;
    const pint_hierarchy *hierarchy;
    int kind;
    int states, output, operation_count;
    pint_operation *operations;
    struct pint_drafted_state {
        int rate; /* it changes at points of this kind or a coarser one */
        int space;
        int result;
        bool solves, interpolates;
    } * drafted; /* room for its states, or for PINT_DRAFT_REGISTERS */
} pint_draft;

enum { PINT_DRAFT_STATES = 4 * PINT_MAX_STATES };

void pint_draft_step(pint_draft *draft, pint_error_measure propagator, int repeats);

#endif
