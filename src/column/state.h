/* The state of one column in one scenario: its profile, its layers and the rays of all paths. */
#ifndef FARWING_COLUMN_STATE_H
#define FARWING_COLUMN_STATE_H

#include "column/options.h"

/* Starts zeroed. */
typedef struct {
    Profile profile; /* with no levels if all paths are cells */
    Layers layers;
    Ray *rays; /* one for each path, or none if it only serves fluxes */
    size_t ray_count;
    Ray sunbeam; /* to the ground, if a path sees that in sunlight; else it has no segments */
    struct SkyZone *sky; /* [path][zone], if column/sky.h has looked; else null */
} ColumnState;

/* Divides the profile, if it has levels, into layers. */
fw_status fw_state_divide(ColumnState *state, fw_error *error);
/* Then traces the next path. */
fw_status fw_state_add_ray(const ColumnOptions *options, const PathOptions *path,
                           ColumnState *state, Warnings *warnings, fw_error *error);
void fw_state_free(ColumnState *state); /* also needed after a failure */

Scene fw_state_scene(const ColumnOptions *options, const ColumnState *state);
/* The first `count` layers, as optics take them. */
fw_status fw_state_slabs(const ColumnOptions *options, const ColumnState *state, size_t count,
                         Slabs *slabs, fw_error *error);

#endif
