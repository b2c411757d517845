/* Solar fluxes through plane-parallel layers that absorb and scatter, over a Lambertian surface. */
#ifndef FARWING_TRANSFER_SOLAR_FLUX_H
#define FARWING_TRANSFER_SOLAR_FLUX_H

#include "optics/scattering.h"
#include "transfer/flux.h"
#include "transfer/sunlight.h"

/* A beam on a column, at absorption->count points. Layers run from the surface up. */
typedef struct {
    const Block *absorption; /* [layer][point]: the optical depth without scattering */
    const LayerScattering *layers;
    const double *cross_section; /* [point]: times a layer's amount, its scattering depth */
    const double *incoming;      /* [point]: the flux through the top, in any unit */
    const double *albedo;        /* [point] */
    double cosine;               /* of the beam's zenith angle, above 0 */
    Isa isa;
    const Block *each; /* null, or the solar rows of FluxPoints.each */
} ScatteringProblem;

/* Sets the sums over the points, [FluxDirection][level]. The downward flux holds the direct one. */
fw_status fw_scattered_fluxes(const ScatteringProblem *problem, double *fluxes, fw_error *error);

/* Adds one chunk of absorption->count points to the solar part of a state's sums. The air scatters
 * if `rayleigh` is true. */
fw_status fw_solar_flux_add(const FluxPlan *plan, const Scene *scene, const Sunlight *sun,
                            bool rayleigh, FluxPoints points, const Block *absorption, double *sums,
                            fw_error *error);

#endif
