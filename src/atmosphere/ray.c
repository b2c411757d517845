#include "atmosphere/ray.h"

#include <math.h>
#include <stdlib.h>

#include "atmosphere/air.h"
#include "atmosphere/bending.h"
#include "atmosphere/ray_segment.h"
#include "atmosphere/sunward.h"

enum {
    SPARE_LAYERS = 4 /* whole layers that one ray may replace by its own */
};

#define GROUND_MARGIN 1.0  /* m: an altitude this little below the surface is on it, but rounded */
#define SAME_ALTITUDE 1e-3 /* m */
#define FARTHEST_OBSERVER 1e10 /* m, well beyond the Lagrange points near the Earth */

/* A ray is symmetric about its lowest point, which is a tangent or a reflection, so every leg is
 * cut from one rising half. */
typedef struct {
    const char *name;
    Bending bending;
    double surface;  /* m */
    double top;      /* m */
    double observer; /* m, at most the top */
    double far;      /* m: where a path that leads up at last stops; the top if it does not */
    double lowest;   /* m: the tangent, the surface, or an observer who looks up */
    bool looks_down;
    bool meets_surface;
    bool hidden;
    bool stops; /* at a length or an end */
    size_t spare_layers;
} Course;

/* Makes natural those isotopologues of other paths that the cell, the last layer, does not name.
 * Gives how much of its whole gases the ones that it does name replace. */
static double settle_isotopologues(const PathOptions *path, Layers *layers)
{
    const size_t cell = layers->total - 1;
    double replaced = 0.0;
    for (size_t g = 0; g < layers->gas_count; g++) {
        const double natural = fw_layers_natural_fraction(layers, cell, layers->gases[g]);
        bool named = false;
        for (size_t n = 0; n < path->amount_count; n++) {
            named = named || fw_gas_same(path->amounts[n].gas, layers->gases[g]);
        }
        replaced += named ? natural : 0.0;
        layers->layer[cell].fraction[g] += named ? 0.0 : natural;
    }
    return replaced;
}

static fw_status trace_cell(const PathOptions *path, Layers *layers, Ray *ray, fw_error *error)
{
    const double values[] = {path->length, path->pressure, path->temperature};
    const char *const names[] = {"length", "pressure", "temperature"};
    for (size_t n = 0; n < 3; n++) {
        if (!(values[n] > 0.0) || isinf(values[n])) {
            return BAD_INPUT(error, "a cell needs a positive %s", names[n]);
        }
    }
    Layer *layer;
    TRY(fw_layers_append(layers, &layer, error));
    layer->pressure = path->pressure;
    layer->temperature = layer->bottom_temperature = layer->top_temperature = path->temperature;
    layer->length = path->length;
    layer->air_column = 100.0 * path->length * fw_air_density(path->pressure, path->temperature);
    double sum = 0.0;
    for (size_t n = 0; n < path->amount_count; n++) {
        const GasAmount *given = &path->amounts[n];
        size_t index;
        TRY(fw_amount_check(given->gas, given->amount, error));
        TRY(fw_layers_include_gas(layers, fw_gas_canonical(given->gas), &index, error));
        layer->fraction[index] = given->amount;
        sum += given->amount;
    }
    sum -= settle_isotopologues(path, layers);
    if (sum > LARGEST_FRACTION_SUM) {
        return BAD_INPUT(error, "the cell's mole fractions add up to %.3g, more than 1", sum);
    }
    ray->origin = RAY_FROM_DARKNESS;
    ray->segments = malloc(sizeof *ray->segments);
    if (ray->segments == NULL) {
        return OUT_OF_MEMORY(error);
    }
    ray->segments[ray->count++] =
        (Segment){layers->total - 1, 1.0, path->temperature, path->temperature, 0};
    return FW_OK;
}

/* Moves an altitude that is a level's but for rounding onto that level. */
static double snap(const Profile *profile, double altitude)
{
    const double *levels = profile->altitude + fw_bending_layer(profile, altitude);
    if (altitude - levels[0] < SAME_ALTITUDE) {
        return levels[0];
    }
    return fabs(altitude - levels[1]) < SAME_ALTITUDE ? levels[1] : altitude;
}

static fw_status aim_at_limb(const PathOptions *path, double observer, Course *course,
                             Warnings *warnings, fw_error *error)
{
    if (!(path->tangent >= course->surface - GROUND_MARGIN)) {
        return BAD_INPUT(error,
                         "the tangent at %g km is below the ground, which is at %g km; raise it, "
                         "or use a nadir path with an angle",
                         1e-3 * path->tangent, 1e-3 * course->surface);
    }
    course->lowest = snap(course->bending.profile, path->tangent);
    if (path->has_observer && course->lowest > observer) {
        return BAD_INPUT(error, "the tangent at %g km is above the observer at %g km; lower it",
                         1e-3 * path->tangent, 1e-3 * observer);
    }
    if (course->lowest >= course->top) {
        fw_warn(warnings,
                "path \"%s\": the tangent is not below the top of the profile, so the path is "
                "empty; atmosphere.above extends a profile",
                course->name);
    }
    course->looks_down = true;
    fw_bending_aim(&course->bending, course->lowest, 90.0);
    return FW_OK;
}

static fw_status aim_by_angle(const PathOptions *path, double observer, Course *course,
                              Warnings *warnings, fw_error *error)
{
    if (!(path->angle >= 0.0 && path->angle <= 180.0)) {
        return BAD_INPUT(error, "the angle is %g; give degrees from the vertical, from 0 to 180",
                         path->angle);
    }
    fw_bending_aim(&course->bending, observer, fmin(path->angle, 180.0 - path->angle));
    course->looks_down = path->kind == PATH_NADIR ? path->angle < 90.0 : path->angle > 90.0;
    course->lowest = course->observer;
    const bool enters = course->looks_down && course->bending.invariant < course->top;
    if (course->observer >= course->top && !enters) {
        fw_warn(warnings, "path \"%s\" does not enter the atmosphere, so it sees %s", course->name,
                course->stops ? "nothing" : "only space");
        course->looks_down = false;
        return FW_OK;
    }
    if (course->looks_down) {
        double tangent;
        course->meets_surface =
            !fw_bending_find_tangent(&course->bending, course->observer, &tangent);
        course->lowest = course->meets_surface ? course->surface : tangent;
        if (!course->meets_surface && !course->stops) {
            fw_warn(warnings,
                    "path \"%s\" passes over the horizon and ends in space, as a limb path",
                    course->name);
        }
    }
    return FW_OK;
}

static fw_status aim_at_sun(const PathOptions *path, double observer, Course *course,
                            Warnings *warnings, fw_error *error)
{
    PathOptions seen = *path;
    course->hidden = !fw_apparent_zenith(course->bending, observer, path->angle, &seen.angle);
    if (course->hidden) {
        fw_warn(warnings, "path \"%s\": the sun is below the horizon, so no light of it arrives",
                course->name);
        return FW_OK;
    }
    return aim_by_angle(&seen, observer, course, NULL, error);
}

/* The path stops on its way down, so no leg lies beyond its lowest point. */
static void stop_going_down(Course *course, double altitude)
{
    course->lowest = course->far = fmin(altitude, course->observer);
    course->meets_surface = false;
}

/* Where the ray first has that altitude, after it has left the observer. */
static fw_status stop_at_end(double end, double observer, Course *course, fw_error *error)
{
    end = snap(course->bending.profile, end);
    if (course->looks_down && end < observer && end >= course->lowest) {
        stop_going_down(course, end);
    } else if (!course->meets_surface && end > course->lowest) {
        course->far = fmin(end, course->top);
    } else {
        return BAD_INPUT(error,
                         "the ray never reaches its end at %g km: it leads %s from %g km, and its "
                         "lowest point is at %g km; altitudes count from sea level",
                         1e-3 * end, course->looks_down ? "down" : "up", 1e-3 * observer,
                         1e-3 * course->lowest);
    }
    return FW_OK;
}

static fw_status stop_at_length(double length, double observer, Course *course, fw_error *error)
{
    const Bending *bending = &course->bending;
    const double down =
        course->looks_down ? fw_bending_length(bending, course->lowest, observer) : 0.0;
    if (length <= down + (course->meets_surface ? GROUND_MARGIN : 0.0)) {
        stop_going_down(course, fw_bending_advance(bending, observer, course->lowest, length));
    } else if (course->meets_surface) {
        return BAD_INPUT(error,
                         "the ray meets the surface after %.6g km, short of its length; shorten "
                         "it, or leave the length out to see the surface",
                         1e-3 * down);
    } else {
        course->far = fw_bending_advance(bending, course->lowest, course->top, length - down);
    }
    return FW_OK;
}

static fw_status set_course(const PathOptions *path, const Profile *profile, Course *course,
                            Warnings *warnings, fw_error *error)
{
    course->bending = (Bending){.profile = profile,
                                .refracting = !path->straight,
                                .radio = path->microwave,
                                .water = path->microwave ? fw_profile_gas(profile, "H2O") : NULL};
    course->surface = profile->altitude[0];
    course->top = profile->altitude[profile->level_count - 1];
    double observer =
        path->kind == PATH_ZENITH || path->kind == PATH_SUN ? course->surface : course->top;
    if (path->has_observer) {
        if (!(path->observer >= course->surface - GROUND_MARGIN)) {
            return BAD_INPUT(error,
                             "the observer at %g km is below the surface, which is at %g km; "
                             "altitudes count from sea level",
                             1e-3 * path->observer, 1e-3 * course->surface);
        }
        if (path->observer > FARTHEST_OBSERVER) {
            return BAD_INPUT(error, "the observer at %g km is beyond the limit of %g km",
                             1e-3 * path->observer, 1e-3 * FARTHEST_OBSERVER);
        }
        observer = snap(profile, path->observer);
    }
    course->observer = fmin(observer, course->top);
    course->far = course->top;
    course->stops = path->has_end || path->length > 0.0;
    if (path->kind == PATH_SUN) {
        return aim_at_sun(path, observer, course, warnings, error);
    }
    TRY(path->kind == PATH_LIMB ? aim_at_limb(path, observer, course, warnings, error)
                                : aim_by_angle(path, observer, course, warnings, error));
    if (path->has_end) {
        return stop_at_end(path->end, observer, course, error);
    }
    return course->stops ? stop_at_length(path->length, observer, course, error) : FW_OK;
}

/* Makes the segments from the lowest point up to `high`, one for each layer on the way. Those of
 * `known`, the leg up to the top, are used again where they are the same. */
static fw_status rise(Course *course, double high, const Segment *known, Layers *layers,
                      Segment *segments, size_t *count, fw_error *error)
{
    const Profile *profile = course->bending.profile;
    *count = 0;
    for (size_t layer = fw_bending_layer(profile, course->lowest); layer < layers->count; layer++) {
        const double from = fmax(course->lowest, profile->altitude[layer]);
        const double to = fmin(high, profile->altitude[layer + 1]);
        if (to <= from) {
            break;
        }
        if (known != NULL && to == profile->altitude[layer + 1]) {
            segments[*count] = known[*count];
        } else {
            TRY(fw_passage_segment(&course->bending, layer, from, to, &course->spare_layers, layers,
                                   &segments[*count], error));
        }
        ++*count;
    }
    return FW_OK;
}

/* The same leg for light that goes down. */
static void reverse(Segment *segments, size_t count)
{
    for (size_t n = 0; n < count / 2; n++) {
        const Segment kept = segments[n];
        segments[n] = segments[count - 1 - n];
        segments[count - 1 - n] = kept;
    }
    for (size_t n = 0; n < count; n++) {
        const double kept = segments[n].far_temperature;
        segments[n].far_temperature = segments[n].near_temperature;
        segments[n].near_temperature = kept;
    }
}

static fw_status trace_legs(Course *course, bool reflecting, Layers *layers, Ray *ray,
                            fw_error *error)
{
    ray->origin = course->meets_surface ? RAY_FROM_SURFACE
                                        : (course->stops ? RAY_FROM_DARKNESS : RAY_FROM_SPACE);
    ray->segments = calloc(2 * layers->count, sizeof *ray->segments);
    if (ray->segments == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (course->meets_surface && !reflecting) {
        TRY(rise(course, course->observer, NULL, layers, ray->segments, &ray->count, error));
        ray->descending_count = ray->count;
        return FW_OK;
    }

    double trap;
    if (course->lowest < course->far &&
        fw_bending_find_trap(&course->bending, course->lowest, course->far, &trap)) {
        return BAD_INPUT(error,
                         "the ray is trapped: refraction bends it back down below %.4g km, so it "
                         "never reaches %s; aim it more steeply or higher, or set "
                         "refraction: false",
                         1e-3 * trap, course->stops ? "its end" : "space");
    }
    Segment *incoming = ray->segments;
    size_t *incoming_count = &ray->count;
    if (course->meets_surface) {
        incoming = ray->reflected = calloc(layers->count, sizeof *ray->reflected);
        incoming_count = &ray->reflected_count;
        if (incoming == NULL) {
            return OUT_OF_MEMORY(error);
        }
    }
    TRY(rise(course, course->far, NULL, layers, incoming, incoming_count, error));
    if (course->looks_down) {
        TRY(rise(course, course->observer, course->stops ? NULL : incoming, layers,
                 ray->segments + ray->count, &ray->descending_count, error));
    }
    reverse(incoming, *incoming_count);
    ray->count += ray->descending_count;
    return FW_OK;
}

static fw_status trace(const PathOptions *path, const char *name, const Profile *profile,
                       bool reflecting, Layers *layers, Ray *ray, Warnings *warnings,
                       fw_error *error)
{
    if (path->kind == PATH_CELL) {
        return trace_cell(path, layers, ray, error);
    }
    if (profile == NULL || layers->count == 0) {
        return BAD_INPUT(error,
                         "only a cell can do without an atmosphere; give atmosphere.profile");
    }
    Course course = {.name = name, .spare_layers = SPARE_LAYERS};
    TRY(set_course(path, profile, &course, warnings, error));
    if (course.hidden) {
        ray->hidden = true;
        ray->origin = RAY_FROM_DARKNESS;
        return FW_OK;
    }
    TRY(trace_legs(&course, reflecting, layers, ray, error));
    /* A short level path rises by too little for its altitudes to give its length exactly. */
    const bool level = ray->count == 1 && ray->segments[0].layer >= layers->count &&
                       course.far < course.top && course.observer < course.top;
    if (path->length > 0.0 && level) {
        ray->segments[0].factor = path->length / layers->layer[ray->segments[0].layer].length;
    }
    return FW_OK;
}

fw_status fw_ray_trace(const PathOptions *path, const Profile *profile, bool reflecting,
                       Layers *layers, Ray *ray, Warnings *warnings, fw_error *error)
{
    static const char *const kinds[] = {"nadir", "zenith", "limb", "cell", "sun"};
    const char *name = path->name != NULL ? path->name : kinds[path->kind];
    *ray = (Ray){.path = *path};
    ray->path.amounts = NULL;
    ray->path.amount_count = 0;
    const fw_status status = trace(path, name, profile, reflecting, layers, ray, warnings, error);
    if (status != FW_OK) {
        fw_error_prefix(error, "path \"%s\": ", name);
        fw_ray_free(ray);
    }
    return status;
}

void fw_ray_free(Ray *ray)
{
    free(ray->segments);
    free(ray->reflected);
    *ray = (Ray){0};
}
