/* Aiming a ray at the sun, which refraction lifts. */
#ifndef FARWING_ATMOSPHERE_SUNWARD_H
#define FARWING_ATMOSPHERE_SUNWARD_H

#include "atmosphere/bending.h"

/* The angle from straight up at which an observer at this altitude in m sees a sun whose true
 * zenith angle is given, both in degrees. False if the ground hides the sun. */
bool fw_apparent_zenith(Bending bending, double observer, double zenith, double *apparent);

#endif
