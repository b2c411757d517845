/* The air as a mixture: the gases that a profile lists, and the planet's background for the rest.
 * An amount that is NaN counts as background. */
#ifndef FARWING_ATMOSPHERE_MIXTURE_H
#define FARWING_ATMOSPHERE_MIXTURE_H

#include <stdbool.h>
#include <stddef.h>

#include "atmosphere/profile.h"

/* In g/mol, at a level, and in the layer above it. */
double fw_mixture_dry_molar_mass(const Profile *profile, size_t level);
double fw_mixture_molar_mass(const Profile *profile, size_t level);
double fw_mixture_layer_molar_mass(const Profile *profile, size_t layer);

/* The sum of the mole fractions at a level. Past LARGEST_FRACTION_SUM, it leaves out isotopologues,
 * which are parts of their gases. */
double fw_mixture_sum(const Profile *profile, size_t level);
/* Whether the dry air has the molar mass of the Earth's at every level. */
bool fw_mixture_is_ordinary(const Profile *profile);
/* Adds the gases of a background other than air that the profile lacks, to make up the whole. */
fw_status fw_mixture_fill(Profile *profile, fw_error *error);

#endif
