/* One thread's scratch memory for the fast sum. */
#ifndef FARWING_ABSORPTION_FAST_WORKSPACE_H
#define FARWING_ABSORPTION_FAST_WORKSPACE_H

#include "absorption/fast/paint.h"

/* Memory aligned for vectors. Growing it leaves it all zeros. */
typedef struct {
    void *bytes;
    size_t size;
} Scratch;

struct LineWorkspace {
    Targets boxes[STRETCH_BOXES]; /* the targets of those that each slab goes through in turn */
    const Targets *targets;       /* the one in hand */
    Canvas canvas;
    NearLines painted[BRANCH_COUNT]; /* any group but a band's branches takes the first */
    NearLines scattered;
    FarField *fields; /* one for each gas */
    Budget *budgets;  /* likewise */
    NearGroup *near;  /* one for each group of a slab */
    void *depth;      /* one value for each target */
    float *levels;    /* of the faint lines of the gases on the canvas, by cell */
    bool has_levels;
    Scratch for_canvas, for_depth, for_gases, for_painted, for_scattered;
};

/* Takes up a box's targets, and makes room for all that depends on them and on the sum. */
fw_status fw_workspace_start_box(LineWorkspace *workspace, const FastSum *sum,
                                 const Targets *targets, fw_error *error);

/* Makes room for this many near lines in each painted list, and for as many more from each of
 * them among the scattered ones. */
fw_status fw_workspace_reserve_lines(LineWorkspace *workspace, size_t count, fw_error *error);

#endif
