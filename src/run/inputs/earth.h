/* What absorbs in Earth's atmosphere, and what of that a run lacks. */
#ifndef FARWING_RUN_INPUTS_EARTH_H
#define FARWING_RUN_INPUTS_EARTH_H

#include "run/inputs.h"

/* Whether a profile, which may be null, is of Earth's air. */
bool fw_earth_is_profile(const Profile *profile);
/* Whether the run has air, whose molecules collide. `amounts` are the gases that have one. */
bool fw_earth_has_air(const Config *config, const Profile *profile, const StringArray *amounts);

/* The span of a major gas's bands of lines, in cm-1. False for any other gas. */
bool fw_earth_line_span(const char *gas, double *low, double *high);

/* One warning of all that the range needs and the run lacks. Away from Earth's atmosphere that can
 * only be water's continuum. */
void fw_earth_warn_of_lacks(const Inputs *inputs, const Profile *profile,
                            const StringArray *amounts, Warnings *warnings);

#endif
