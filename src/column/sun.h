/* The sun over a column: where it stands, how bright it is, and what the surface sends back. */
#ifndef FARWING_COLUMN_SUN_H
#define FARWING_COLUMN_SUN_H

#include "column/state.h"

/* Refuses a profile that lacks what the options leave open, or has it out of range. */
fw_status fw_state_check_sun(const ColumnOptions *options, const ColumnState *state,
                             fw_error *error);

/* What the options leave open comes from the profile. It is all zeros in a run without a sun. */
Sunlight fw_state_sunlight(const ColumnOptions *options, const ColumnState *state);
/* In degrees; NaN if neither gives one. */
double fw_sun_zenith(const Sun *sun, const Profile *profile);

/* Traces the state's sunbeam for a path that sees the ground, unless it has one or is dark. */
fw_status fw_state_light_ground(const ColumnOptions *options, const PathOptions *view,
                                ColumnState *state, fw_error *error);

/* The light of the state that gets the most. */
Sunlight fw_brightest_sunlight(const ColumnOptions *options, const ColumnState *states,
                               size_t count);

/* In cm-1. A run with a sun spans far more than the air and the ground emit in, and leaves their
 * emission out above this. In any other run it is infinite. */
double fw_end_of_emission(const ColumnOptions *options, const ColumnState *states, size_t count);
/* The same, but infinite if the sun shines on any of the states. Fluxes need nothing above it. */
double fw_end_of_light(const ColumnOptions *options, const ColumnState *states, size_t count);

#endif
