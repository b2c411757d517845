/* Fewer or more levels for the same air. */
#ifndef FARWING_PROFILES_RESAMPLE_H
#define FARWING_PROFILES_RESAMPLE_H

#include <stddef.h>

#include "atmosphere/profile.h"

/* Thins the lowest `level_count` levels to the `kept_count`, at least 2, that follow temperature
 * and water best. Each new layer keeps the water column, the mean temperature and the other gases'
 * mean fractions of the layers that it replaces. */
fw_status fw_profile_thin(Profile *profile, size_t level_count, size_t kept_count, fw_error *error);

/* Halves the heaviest layers of a profile, until it has this many. */
fw_status fw_profile_refine(Profile *profile, size_t level_count, fw_error *error);

/* Cuts off the air below the place that lies `share` of the way up from this level. */
fw_status fw_profile_cut(Profile *profile, size_t level, double share, fw_error *error);
/* Gives the profile its lowest level and layer twice, for the caller to move the first down. */
fw_status fw_profile_repeat_lowest(Profile *profile, fw_error *error);

#endif
