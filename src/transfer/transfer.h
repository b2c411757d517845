/* Radiative transfer: from the layers' optical depths to radiances, fluxes and instrument spectra.
 *
 * Everything here works on one chunk of ascending wavenumbers. What spans chunks comes as partial
 * sums, which the caller adds in the chunks' order, so that no result depends on threads or shards.
 * This header has radiance along a ray. See planck.h, flux.h, flux_sampling.h and response.h. */
#ifndef FARWING_TRANSFER_TRANSFER_H
#define FARWING_TRANSFER_TRANSFER_H

#include "atmosphere/layers.h"
#include "atmosphere/ray.h"
#include "atmosphere/surface.h"
#include "base/block.h"
#include "base/kernel.h"

/* The air and the ground of one column in one scenario. */
typedef struct {
    const Layers *layers;
    double surface_temperature; /* K */
    double surface_emissivity;
    const EmissivitySpectrum *emissivity; /* null when the single number holds */
    double tolerance;
    Isa isa;
} Scene;

/* Fills `transmittance` and `radiance`, in W m-2 sr-1 (cm-1)-1, at depth->count wavenumbers. Row l
 * of `depth` is the optical depth of layer l. The transmittance is that from the ray's origin to
 * the observer, without the reflected leg. Either output may be null. No array needs padding. */
fw_status fw_radiance(const Scene *scene, const Ray *ray, const double *wavenumber,
                      const Block *depth, double *transmittance, double *radiance, fw_error *error);

#endif
