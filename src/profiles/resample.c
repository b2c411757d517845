#include "profiles/resample.h"

#include <math.h>
#include <stdlib.h>

#include "atmosphere/layers.h"
#include "atmosphere/shell.h"

/* A level of the new profile: `share` of the way up the old layer `level`. */
typedef struct {
    size_t level;
    double share;
} NewLevel;

static fw_status sample(const Profile *profile, const NewLevel *places, size_t count,
                        bool on_layers, Profile *result, fw_error *error)
{
    TRY(fw_profile_allocate(count, result, error));
    for (size_t g = 0; g < profile->gas_count; g++) {
        TRY(fw_profile_add_gas(result, profile->gases[g].name, on_layers, error));
    }
    for (size_t n = 0; n < count; n++) {
        const bool top = places[n].level + 1 == profile->level_count;
        const Shell shell = fw_shell(profile, places[n].level - top);
        const double share = top ? 1.0 : places[n].share;
        result->altitude[n] =
            profile->altitude[places[n].level] + places[n].share * shell.thickness;
        result->pressure[n] = fw_shell_pressure(&shell, share);
        result->temperature[n] = fw_shell_temperature(&shell, share);
        for (size_t g = 0; g < profile->gas_count; g++) {
            result->gases[g].fraction[n] = fw_shell_fraction(&shell, &profile->gases[g], share);
        }
    }
    result->surface_temperature = profile->surface_temperature;
    result->surface_emissivity = profile->surface_emissivity;
    result->surface_albedo = profile->surface_albedo;
    result->solar_zenith = profile->solar_zenith;
    result->solar_irradiance = profile->solar_irradiance;
    result->planet = profile->planet;
    result->dry = profile->dry;
    result->hydrostatic = profile->hydrostatic;
    return FW_OK;
}

static fw_status replace(Profile *profile, Profile *result, fw_status status)
{
    fw_profile_free(status == FW_OK ? profile : result);
    if (status == FW_OK) {
        *profile = *result;
    }
    return status;
}

/* The level between two kept ones that is missed most, and by how much; 1 is a miss worth a level
 * of a profile of about a hundred. */
typedef struct {
    size_t level;
    double miss;
} Candidate;

static Candidate best_candidate(const Profile *profile, size_t lower, size_t upper)
{
    const double *z = profile->altitude;
    const double *t = profile->temperature;
    const ProfileGas *water = fw_profile_gas(profile, "H2O");
    /* Opaque bands seen from the ground come from the lowest metres, so layers start thin. */
    const double fair_thickness = fmin(15.0 + 0.3 * (z[lower] - z[0]), 1500.0); /* m */
    Candidate best = {.miss = -1.0};
    for (size_t level = lower + 1; level < upper; level++) {
        const double share = (z[level] - z[lower]) / (z[upper] - z[lower]);
        const double thickness = 2.0 * fmin(share, 1.0 - share) * (z[upper] - z[lower]);
        double miss = fabs(t[lower] + share * (t[upper] - t[lower]) - t[level]); /* per K */
        if (water != NULL) {
            const double *x = water->fraction;
            miss += fabs(fw_interpolate_amount(x[lower], x[upper], share) - x[level]) /
                    (0.2 * fmax(x[lower], x[upper]) + 1e-4);
        }
        /* A departure counts by how much air shares it. */
        miss = miss * sqrt(fmin(thickness / fair_thickness, 1.0)) + thickness / fair_thickness;
        if (miss > best.miss) {
            best = (Candidate){level, miss};
        }
    }
    return best;
}

/* Starts from the two ends, and keeps adding the level that is missed most. */
static void choose_levels(const Profile *profile, size_t level_count, size_t kept_count,
                          NewLevel *kept, Candidate *candidates)
{
    kept[0] = (NewLevel){0};
    kept[1] = (NewLevel){.level = level_count - 1};
    candidates[0] = best_candidate(profile, 0, level_count - 1);
    for (size_t count = 2; count < kept_count; count++) {
        size_t best = 0;
        for (size_t n = 1; n + 1 < count; n++) {
            best = candidates[n].miss > candidates[best].miss ? n : best;
        }
        for (size_t n = count; n > best + 1; n--) {
            kept[n] = kept[n - 1];
            candidates[n - 1] = candidates[n - 2];
        }
        kept[best + 1] = (NewLevel){.level = candidates[best].level};
        for (size_t n = best; n < best + 2; n++) {
            candidates[n] = best_candidate(profile, kept[n].level, kept[n + 1].level);
        }
    }
}

/* Gives one layer of the thinned profile the means of the fine layers from `lower` to `upper`. */
static void pool_layers(const Layers *fine, size_t lower, size_t upper, Profile *thinned,
                        size_t layer)
{
    double air = 0.0;
    for (size_t n = lower; n < upper; n++) {
        air += fine->layer[n].air_column;
    }
    for (size_t n = lower; n < upper; n++) {
        const double share = fine->layer[n].air_column / air;
        thinned->layer_temperature[layer] += share * fine->layer[n].temperature;
        if (thinned->layer_pressure != NULL) {
            thinned->layer_pressure[layer] += share * fine->layer[n].pressure;
        }
        for (size_t g = 0; g < thinned->gas_count; g++) {
            thinned->gases[g].layer_fraction[layer] += share * fine->layer[n].fraction[g];
        }
    }
    /* The thick layer's column of air differs a little from the sum of the thin ones'. */
    ProfileGas *water = fw_profile_gas(thinned, "H2O");
    if (water != NULL && thinned->layer_pressure == NULL) {
        const Shell shell = fw_shell(thinned, layer);
        water->layer_fraction[layer] =
            fmin(water->layer_fraction[layer] * air / fw_shell_air_column(&shell), 1.0);
    }
}

static fw_status thin(const Profile *profile, const NewLevel *kept, size_t count, Profile *thinned,
                      fw_error *error)
{
    TRY(sample(profile, kept, count, true, thinned, error));
    thinned->layer_temperature = calloc(count, sizeof(double));
    if (profile->layer_pressure != NULL) {
        thinned->layer_pressure = calloc(count, sizeof(double));
    }
    if (thinned->layer_temperature == NULL ||
        (profile->layer_pressure != NULL && thinned->layer_pressure == NULL)) {
        return OUT_OF_MEMORY(error);
    }
    Layers fine;
    TRY(fw_layers_create(profile, &fine, error));
    for (size_t layer = 0; layer + 1 < count; layer++) {
        pool_layers(&fine, kept[layer].level, kept[layer + 1].level, thinned, layer);
    }
    fw_layers_free(&fine);
    return FW_OK;
}

fw_status fw_profile_thin(Profile *profile, size_t level_count, size_t kept_count, fw_error *error)
{
    if (kept_count >= level_count) {
        return FW_OK;
    }
    const size_t count = kept_count + profile->level_count - level_count;
    NewLevel *kept = calloc(count, sizeof *kept);
    Candidate *candidates = calloc(count, sizeof *candidates);
    Profile thinned = {0};
    fw_status status = kept != NULL && candidates != NULL ? FW_OK : OUT_OF_MEMORY(error);
    if (status == FW_OK) {
        choose_levels(profile, level_count, kept_count, kept, candidates);
        for (size_t n = kept_count; n < count; n++) {
            kept[n].level = kept[n - 1].level + 1;
        }
        status = thin(profile, kept, count, &thinned, error);
    }
    free(kept);
    free(candidates);
    return replace(profile, &thinned, status);
}

/* A part of a layer has the layer's amounts, and its departure from the mean temperature of its
 * two levels. */
static fw_status split_layers(const Profile *profile, const NewLevel *places, Profile *result,
                              fw_error *error)
{
    const size_t count = result->level_count - 1;
    result->layer_temperature = calloc(count, sizeof(double));
    result->layer_pressure = profile->layer_pressure != NULL ? calloc(count, sizeof(double)) : NULL;
    if (result->layer_temperature == NULL ||
        (profile->layer_pressure != NULL && result->layer_pressure == NULL)) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t n = 0; n < count; n++) {
        const size_t old = places[n].level;
        const double *t = result->temperature + n;
        result->layer_temperature[n] =
            profile->layer_temperature[old] +
            0.5 * ((t[0] - profile->temperature[old]) + (t[1] - profile->temperature[old + 1]));
        if (result->layer_pressure != NULL) {
            const bool whole = places[n].share == 0.0 && places[n + 1].level > old;
            result->layer_pressure[n] = whole
                                            ? profile->layer_pressure[old]
                                            : 0.5 * (result->pressure[n] + result->pressure[n + 1]);
        }
        for (size_t g = 0; g < result->gas_count && result->gases[g].layer_fraction != NULL &&
                           profile->gases[g].layer_fraction != NULL;
             g++) {
            result->gases[g].layer_fraction[n] = profile->gases[g].layer_fraction[old];
        }
    }
    return FW_OK;
}

/* Takes the places, none of which skips a level. */
static fw_status subdivide(Profile *profile, NewLevel *places, size_t count, fw_error *error)
{
    const bool on_layers = profile->gas_count > 0 && profile->gases[0].layer_fraction != NULL;
    Profile result = {0};
    fw_status status = sample(profile, places, count, on_layers, &result, error);
    if (status == FW_OK && profile->layer_temperature != NULL) {
        status = split_layers(profile, places, &result, error);
    }
    free(places);
    return replace(profile, &result, status);
}

/* Starts the profile at this place, and goes on from the level `next`. */
static fw_status start_at(Profile *profile, NewLevel lowest, size_t next, fw_error *error)
{
    const size_t count = profile->level_count - next + 1;
    NewLevel *places = calloc(count, sizeof *places);
    if (places == NULL) {
        return OUT_OF_MEMORY(error);
    }
    places[0] = lowest;
    for (size_t n = 1; n < count; n++) {
        places[n].level = next + n - 1;
    }
    return subdivide(profile, places, count, error);
}

fw_status fw_profile_cut(Profile *profile, size_t level, double share, fw_error *error)
{
    return start_at(profile, (NewLevel){level, share}, level + 1, error);
}

fw_status fw_profile_repeat_lowest(Profile *profile, fw_error *error)
{
    return start_at(profile, (NewLevel){0}, 0, error);
}

/* In Pa, about the depth from places[0] up to places[1], which is at most one old layer. */
static double depth(const Profile *profile, const NewLevel places[2])
{
    const double *pressure = profile->pressure + places[0].level;
    const double end = places[1].level == places[0].level ? places[1].share : 1.0;
    return (end - places[0].share) * (pressure[0] - pressure[1]);
}

fw_status fw_profile_refine(Profile *profile, size_t level_count, fw_error *error)
{
    if (profile->level_count >= level_count) {
        return FW_OK;
    }
    NewLevel *places = calloc(level_count, sizeof *places);
    if (places == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t level = 0; level < profile->level_count; level++) {
        places[level].level = level;
    }
    for (size_t count = profile->level_count; count < level_count; count++) {
        size_t best = 0;
        for (size_t n = 1; n + 1 < count; n++) {
            best = depth(profile, &places[n]) > depth(profile, &places[best]) ? n : best;
        }
        for (size_t n = count; n > best; n--) {
            places[n] = places[n - 1];
        }
        const NewLevel *next = &places[best + 2];
        const double end = next->level == places[best].level ? next->share : 1.0;
        places[best + 1].share = 0.5 * (places[best].share + end);
    }
    return subdivide(profile, places, level_count, error);
}
