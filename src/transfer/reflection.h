/* The sunlight in a view of the ground: the beam that the surface reflects, and the beam that the
 * air scatters once. */
#ifndef FARWING_TRANSFER_REFLECTION_H
#define FARWING_TRANSFER_REFLECTION_H

#include "transfer/sunlight.h"
#include "transfer/transfer.h"

typedef struct {
    const Profile *profile;
    const Ray *view; /* from the surface */
    const Ray
        *sunbeam; /* a sun path that ends there; air above that spot is taken to be lit alike */
    Sunlight sun;
    bool rayleigh; /* the air scatters */
} SunlitView;

/* Adds to `radiance` at depth->count wavenumbers. The optical depths are those of extinction. */
fw_status fw_reflection_add(const Scene *scene, const SunlitView *sight, const double *wavenumber,
                            const Block *depth, double *radiance, fw_error *error);

#endif
