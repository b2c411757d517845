/* Choosing the near lines that matter in a box. */
#ifndef FARWING_ABSORPTION_FAST_SELECT_H
#define FARWING_ABSORPTION_FAST_SELECT_H

#include "absorption/fast/plan.h"

/* Columns after the states. STATE_CENTRE is from the box's low edge. */
enum {
    NEAR_CENTRE_LOW = STATE_COUNT, /* what rounding took from the centre */
    NEAR_PROMINENCE, /* the most that the line and its like add, over what is negligible; above 1 */
    /* From here on, for painted lines only. */
    NEAR_PANEL, /* the square of the half width of the widest panel on which it is smooth */
    NEAR_PEAK_PROMINENCE, /* as if its centre were in the box */
    /* The constants of the forms in runs.h. */
    NEAR_WING_WEIGHT, /* weight width */
    NEAR_WIDTH_SQUARED,
    NEAR_DOPPLER_SQUARED,
    NEAR_POLE_OFFSET,  /* width^2 - doppler^2 / 2 */
    NEAR_POLE_PRODUCT, /* 2 width^2 doppler^2 */
    NEAR_CORE_EDGE,    /* the x^2 + NEAR_POLE_OFFSET from which two poles will do */
    NEAR_COLUMN_COUNT,
    NEAR_REACH = STATE_MIXED /* for scattered lines: cm-1 beyond which they are negligible */
};

/* Lines in the order of their positions, in the precision of the kernel that chose them. */
typedef struct {
    void *columns[NEAR_COLUMN_COUNT]; /* the caller gives room for all candidates, padded */
    size_t count, capacity;
    double least_width, most_doppler; /* cm-1 */
} NearLines;

typedef struct {
    const LineGroup *group;
    size_t first, end;    /* the candidates */
    double origin, width; /* of the box, in cm-1 */
    double low, high;     /* cm-1: the first and last target */
    double mixing;        /* the greatest first-order Y that the closed form gives a weak line */
    double density;       /* targets per cm-1 */
    double most_reach;    /* cm-1, of a scattered line; 0 for none */
    const Budget *budget;
} LineSelection;

/* Parts the lines that matter into those for the tree of panels and those to scatter, which it
 * appends. */
KERNEL_DECLARE(void, fw_select_lines,
               (const LineSelection *selection, NearLines *painted, NearLines *scattered));

/* Its last step: fills in the rest of the painted lines, from NEAR_PANEL on. */
KERNEL_DECLARE(void, fw_prepare_forms,
               (const LineGroup *group, const Grade *grade, double negligible, NearLines *lines));

#endif
