/* One column in one scenario: its profile, its layers and the rays of all paths. */
#ifndef FARWING_RUN_AIR_H
#define FARWING_RUN_AIR_H

#include "run/inputs.h"
#include "run/slabs.h"
#include "transfer/transfer.h"

typedef struct {
    Profile profile; /* with no levels if all paths are cells */
    Layers layers;
    Ray *rays; /* one for each path, or none if it only serves fluxes */
    size_t ray_count;
} ColumnState;

/* `stand_in` replaces the inputs' atmosphere, and may be null. The scenario's `set` and `scale`
 * also change the gases that a cell holds. */
fw_status fw_air_read(const Inputs *inputs, const Profile *stand_in, size_t column, size_t scenario,
                      ColumnState *air, Warnings *warnings, fw_error *error);
/* Copies the profile, and traces no rays. */
fw_status fw_air_for_fluxes(const Profile *profile, ColumnState *air, fw_error *error);
void fw_air_free(ColumnState *air); /* accepts a zeroed one; also needed after a failure */

Scene fw_air_scene(const Inputs *inputs, const ColumnState *air);

#endif
