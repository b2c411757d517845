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
    double height;     /* a bound on the size of their C1 anywhere; likewise */
    /* The most that feedback times the sum comes to, of the far lines and of the near ones. */
    double far_mixing, near_mixing;
    double coupling; /* see Outlook */

    /* The near branches of a band follow one another, and the first has these. */
    size_t branches; /* how many they are; 0 for a group that is no branch */
    double others_re[PANEL_NODES], others_im[PANEL_NODES]; /* C2 of the band's other branches */
    double distant[PANEL_NODES];                           /* Re C of all its far lines */
} NearGroup;

typedef struct {
    bool felt;                  /* if not, the gas adds nothing, and the rest is empty */
    double smooth[PANEL_NODES]; /* Re C of all else, at the box's nodes */
    Outlook outlook;
    NearGroup *near; /* the caller gives room for all the gas's groups */
    size_t near_count;
} FarField;

/* `floor` is that of fw_floor_in_boxes. */
KERNEL64_DECLARE(void, fw_far_field,
                 (const FastSum *sum, const GasInSlab *gas, long box, double floor,
                  FarField *field));

/* Fills in the stretches of a gas, once its groups are built. */
KERNEL64_DECLARE(fw_status, fw_far_stretches,
                 (const FastSum *sum, GasInSlab *gas, fw_error *error));

#endif
