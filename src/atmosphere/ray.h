/* Paths as users describe them, and their rays through a spherical, refracting atmosphere. */
#ifndef FARWING_ATMOSPHERE_RAY_H
#define FARWING_ATMOSPHERE_RAY_H

#include <stdbool.h>
#include <stddef.h>

#include "atmosphere/layers.h"
#include "atmosphere/profile.h"
#include "base/error.h"

#define MICROWAVE_LIMIT 35.0 /* cm-1 */

typedef enum {
    PATH_NADIR,
    PATH_ZENITH,
    PATH_LIMB,
    PATH_CELL,
    PATH_SUN
} PathKind;

/* One entry of `paths`. All zeros is a nadir view from the top. The angle of a sun path is the
 * sun's, from straight up and without refraction. */
typedef struct {
    const char *name; /* for messages; may be null */
    PathKind kind;
    bool has_observer; /* otherwise at the top, or on the surface for `zenith` */
    double observer;   /* m above sea level; may be above the top */
    double angle;      /* degrees at the observer, from straight down (nadir) or up (zenith) */
    /* Degrees between the observer and the sun, as the ground that a nadir path meets sees them. */
    double azimuth;
    double tangent; /* m above sea level, the lowest point of the real, bent ray; for `limb` */
    bool straight;  /* `refraction: false` */
    bool microwave; /* the whole spectrum is below MICROWAVE_LIMIT, where water refracts too */
    bool has_end;   /* the path stops at this altitude, with nothing behind it */
    double end;     /* m above sea level */
    double length;  /* m: a cell's, or where any other path stops; 0 if it does not */

    /* For `cell`. */
    double pressure;    /* Pa */
    double temperature; /* K */
    const GasAmount *amounts;
    size_t amount_count;
} PathOptions;

/* A ray's passage through one layer. Its mean temperature is the layer's. */
typedef struct {
    size_t layer;            /* index into Layers.layer, below Layers.total */
    double factor;           /* its optical depth over the layer's */
    double far_temperature;  /* K, where the light enters */
    double near_temperature; /* K, where it leaves towards the observer */
    size_t shell;            /* the profile's layer that it lies in; 0 for a cell */
} Segment;

typedef enum {
    RAY_FROM_SPACE,
    RAY_FROM_SURFACE,
    RAY_FROM_DARKNESS /* a cell or a path that stops: nothing shines into it */
} RayOrigin;

/* Segments are in the order that light passes them: the last one ends at the observer. */
typedef struct {
    RayOrigin origin;
    size_t count; /* may be 0 */
    Segment *segments;
    /* For a ray from the surface that is not black: the leg from space down to the surface that
     * specular reflection turns into it, likewise in the light's order. */
    size_t reflected_count;
    Segment *reflected;
    size_t descending_count; /* of the last segments, which lead down from the observer */
    bool hidden;             /* a sun path that the ground blocks; it has no segments */
    PathOptions path;        /* what was traced, without a cell's amounts */
} Ray;

/* Traces one path, and adds to `layers` any that the ray needs for itself, which may move
 * Layers.layer. `profile` may be null for a cell. `reflecting` says whether the surface's
 * emissivity is anywhere below 1. A tangent below the ground, an observer below the surface and a
 * trapped ray are bad input. */
fw_status fw_ray_trace(const PathOptions *path, const Profile *profile, bool reflecting,
                       Layers *layers, Ray *ray, Warnings *warnings, fw_error *error);
void fw_ray_free(Ray *ray);

/* The segments of both legs, in the light's order. */
static inline size_t fw_ray_passes(const Ray *ray)
{
    return ray->reflected_count + ray->count;
}

static inline const Segment *fw_ray_pass(const Ray *ray, size_t index)
{
    return index < ray->reflected_count ? &ray->reflected[index]
                                        : &ray->segments[index - ray->reflected_count];
}

#endif
