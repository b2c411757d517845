/* Radiative-convective equilibrium of one column. */
#ifndef FARWING_CLIMATE_EQUILIBRIUM_H
#define FARWING_CLIMATE_EQUILIBRIUM_H

#include "climate/convection.h"

/* Fills `net` with the net downward flux of each profile in W/m2, thermal and solar, as
 * [profile][level]. For the first it also fills any `responses`, [layer][level]: how that flux
 * changes for each K by which a layer warms. They need only be rough. */
typedef fw_status (*NetFluxRun)(void *context, const Profile *profiles, size_t count, double *net,
                                double *responses, fw_error *error);

typedef struct {
    NetFluxRun run;
    void *context;
    double last_step;  /* K: a step shorter than this is the last, and its fluxes are not run */
    double *responses; /* room for [node][level]; the surface's serve the next column too */
    double *probed_at; /* K: the surface temperature that those are for; 0 at first */
} EquilibriumSolver;

/* Brings the column, with its profile, to equilibrium, and gives the net fluxes of that state. Not
 * to find one is bad input. */
fw_status fw_equilibrate(const EquilibriumSolver *solver, ConvectiveColumn *column, double *net,
                         fw_error *error);

#endif
