/* One MGRIT iteration on one mode, as a recurrence in time: a few registers, and a straight-line
 * step for each kind of point. A point of level 1 is of kind k if k is the coarsest level that it
 * lies on. The cycle is written in full-approximation form, whose coefficients are the defects
 * λ^m − λ_next, so a small propagator never arises by cancellation. */
#ifndef PINT_METHODS_MGRIT_CIRCUIT_H
#define PINT_METHODS_MGRIT_CIRCUIT_H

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

/* Nodes: zero, the input, the registers before the step, and then the result of each operation. */
enum { PINT_ZERO_NODE, PINT_INPUT_NODE, PINT_FIRST_REGISTER };

enum { PINT_MAX_REGISTERS = 600 };

typedef struct pint_operation {
    int sum, coefficient, term; /* node[sum] + coefficient·node[term] */
} pint_operation;

typedef struct pint_step {
    int registers; /* the first so many are all that it reads or writes */
    int operation_count;
    pint_operation *operations;
    int *result; /* [registers]: the node that each takes */

    /* After a step of this kind or a coarser one, some of these registers are zero or equal.
     * The distinct ones are its ports. */
    int ports;
    int *port_of;     /* [registers]; −1 for zero */
    int *register_of; /* [ports] */
} pint_step;

typedef struct pint_circuit {
    int top; /* the coarsest level */
    int registers, nodes;
    int output;         /* the register that holds the result at a point */
    bool *solves;       /* [registers]: the solution of a coarsest-level solve */
    bool *interpolates; /* [registers]: carries the result from a C-point to its F-points */
    int *space;         /* [registers]: the level whose unknowns each holds */
    int *last_reader;   /* [registers]: the coarsest kind of step that reads each */
    pint_step steps[PINT_MAX_LEVELS]; /* by kind; step 0 is empty */
} pint_circuit;

typedef enum pint_propagator {
    PINT_ERROR_PROPAGATOR,
    PINT_RESIDUAL_PROPAGATOR, /* from the end of a cycle to the end of the next */
    PINT_RELAXED_PROPAGATOR   /* the same from after the relaxation */
} pint_propagator;

/* The propagator to the power `repeats`. */
pint_status pint_circuit_compile(pint_arena *arena, const pint_hierarchy *hierarchy,
                                 pint_propagator propagator, int repeats, pint_circuit *circuit,
                                 pint_error *error);

/* The cycle written out once, before it is split by kind of point and stripped of dead parts. */
typedef struct pint_draft {
    pint_arena *arena;
    const pint_hierarchy *hierarchy;
    int kind;
    int registers, output, operation_count;
    pint_operation *operations;
    struct pint_drafted_register {
        int rate; /* it changes at points of this kind or a coarser one */
        int space;
        int result;
        bool solves, interpolates;
    } * drafted; /* room for its registers, or for PINT_DRAFT_REGISTERS */
} pint_draft;

enum { PINT_DRAFT_REGISTERS = 4 * PINT_MAX_REGISTERS };

void pint_draft_step(pint_draft *draft, pint_propagator propagator, int repeats);

#endif
