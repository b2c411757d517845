/* The geometry of a ray in a spherical atmosphere. By Bouguer's law, n r sin(theta) is the same all
 * along it, with n the refractive index, r the radius and theta the angle from the vertical. */
#ifndef FARWING_ATMOSPHERE_BENDING_H
#define FARWING_ATMOSPHERE_BENDING_H

#include <stdbool.h>
#include <stddef.h>

#include "atmosphere/profile.h"
#include "atmosphere/shell.h"

typedef struct {
    const Profile *profile;
    bool refracting;
    bool radio;
    const ProfileGas *water; /* null unless water vapour refracts */
    /* n r sin(theta) less the planet's radius, in m. The difference keeps its digits near a
     * tangent, and is the tangent's altitude for a straight ray. */
    double invariant;
} Bending;

/* The layer that holds this altitude in m; the nearest one for an altitude outside. */
size_t fw_bending_layer(const Profile *profile, double altitude);

/* Sets the invariant of the ray that has this angle in degrees from the vertical at this altitude,
 * which is in vacuum if it is at or above the top. */
void fw_bending_aim(Bending *bending, double altitude, double angle);

/* Follows the ray down from `start`. Returns true and its lowest altitude if it turns up again
 * before the surface. */
bool fw_bending_find_tangent(const Bending *bending, double start, double *tangent);
/* Follows the ray up to `end`, at most the top. Returns true and about where, if it turns back. */
bool fw_bending_find_trap(const Bending *bending, double start, double end, double *trap);

enum {
    MAX_RAY_NODES = 256
};

/* A quadrature along the ray between two altitudes in one shell. */
typedef struct {
    size_t count;
    double share[MAX_RAY_NODES];  /* of the shell's thickness */
    double length[MAX_RAY_NODES]; /* m along the ray */
} RayNodes;

void fw_bending_nodes(const Bending *bending, const Shell *shell, double low, double high,
                      RayNodes *nodes);

/* The angle in degrees, at the planet's centre, that the ray spans between two altitudes in the
 * air, with no turn between them. */
double fw_bending_arc(const Bending *bending, double low, double high);

/* Metres along the ray between two altitudes, with no turn between them. Those above the top are in
 * vacuum. */
double fw_bending_length(const Bending *bending, double low, double high);
/* The altitude that lies this many metres along the ray from `start`, on the way to `limit`. */
double fw_bending_advance(const Bending *bending, double start, double limit, double length);

#endif
