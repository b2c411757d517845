/* One gas's lines under one model, split into the groups that the model couples. */
#ifndef FARWING_ABSORPTION_ABSORBER_H
#define FARWING_ABSORPTION_ABSORBER_H

#include "base/error.h"
#include "lines/line_list.h"

typedef enum {
    MODEL_PROJECTION,
    MODEL_STRONG_COLLISION,
    MODEL_ROSENKRANZ,
    MODEL_ROSENKRANZ_STRONG_COLLISION,
    MODEL_DIAGONAL,
    MODEL_VOIGT,
    MODEL_TRUNCATED
} ModelKind;

typedef enum {
    GROUPS_AUTO,   /* band systems, found from the whole list */
    GROUPS_WINDOW, /* all lines within 300 cm-1 of the run's range */
    GROUPS_EDGES   /* between the given edges */
} GroupRule;

/* A line-shape parameter that is one number for all lines, or comes from a HAPI table. */
typedef struct {
    bool from_lines;
    double value;
} ShapeOption;

typedef struct {
    ModelKind kind;
    GroupRule groups;
    const double *edges; /* cm-1, ascending, for GROUPS_EDGES */
    size_t edge_count;
    double scale; /* the paper's c */
    bool passive;
    size_t strongest; /* lines of a group that `diagonal` couples */
    bool doppler;
    ShapeOption dicke;            /* cm-1/atm */
    ShapeOption speed_dependence; /* the ratio of C2 to C0 */
    double cutoff;                /* cm-1, for `truncated` */
    bool pedestal;
} ModelOptions;

/* Read-only once made, and shared by all threads. */
typedef struct {
    ModelOptions options;
    /* The lines to sum. For `truncated` they start with the mirror lines, at negative positions
     * and with negated shifts. */
    LineList lines;
    size_t group_count;
    size_t *group_start; /* group g is lines group_start[g] to group_start[g + 1] - 1 */
    double *edges;       /* cm-1, group_count + 1 of them, for the result's attributes */
} Absorber;

/* `projection`, `auto` groups, Doppler on, and the other documented defaults. */
ModelOptions fw_model_defaults(void);

/* Checks the options and forms the groups; `low` and `high` are the run's whole range in cm-1.
 * The absorber borrows `lines`, which must outlive it. */
fw_status fw_absorber_create(const LineList *lines, const ModelOptions *options, double low,
                             double high, Absorber **absorber, Warnings *warnings, fw_error *error);
void fw_absorber_destroy(Absorber *absorber);

#endif
