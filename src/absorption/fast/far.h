/* The lines beyond a box's two neighbours, from the moment trees. */
#ifndef FARWING_ABSORPTION_FAST_FAR_H
#define FARWING_ABSORPTION_FAST_FAR_H

#include "absorption/fast/plan.h"

/* A group with lines in or beside the box. */
typedef struct {
    double re[PANEL_NODES], im[PANEL_NODES]; /* C1 of its far lines, if it has the closed form */
    const LineGroup *group;
    size_t first, end; /* its near lines */
    double peaks;      /* a bound on the sum of their peaks; infinite if there is none */
    double far_size;   /* the greatest |C1| of the far lines */
    double coupling;   /* see Outlook */
} NearGroup;

typedef struct {
    double smooth[PANEL_NODES]; /* Re C of all else, at the box's nodes */
    Outlook outlook;
    NearGroup *near; /* the caller gives room for all the gas's groups */
    size_t near_count;
} FarField;

/* Leaves out a group that stays below `negligible` all over the box. */
KERNEL64_DECLARE(void, fw_far_field,
                 (const FastSum *sum, const GasInSlab *gas, long box, double negligible,
                  FarField *field));

#endif
