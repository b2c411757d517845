/* The nearer half of each ray's air is merged into two slabs, whose optical depth is computed
 * roughly, at a few thousand wavenumbers. */
#include "column/sky.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "column/sensitivity.h"
#include "optics/lookup/table.h"
#include "transfer/planck.h"

#define LOOK_TOLERANCE 1e-2
#define LOOK_FLOOR 1e-3 /* so a sky thinner than 1e-5 counts as empty */
#define SAFETY 0.5      /* for the merging, and for what lies between the wavenumbers */

enum {
    PARTS = 2,
    LEAST_SEGMENTS = 3 * PARTS,
    MOST_NODES = 4 * OPTICS_WINDOW
};

/* The share of a ray's air that lies between the observer and the end of each part. */
static const double part_end[PARTS] = {0.125, 0.5};

size_t fw_sky_zone(const Spectroscopy *spectroscopy, double wavenumber)
{
    const double share =
        (wavenumber - spectroscopy->low) / (spectroscopy->high - spectroscopy->low);
    return share > 0 ? (size_t)fmin(share * SKY_ZONES, SKY_ZONES - 1) : 0;
}

static bool repays_look(const Ray *ray)
{
    return ray->origin != RAY_FROM_SURFACE && ray->count >= LEAST_SEGMENTS;
}

static void add_segment(const Slabs *layers, const Segment *segment, Slabs *parts, size_t part)
{
    const Slab *from = &layers->slabs[segment->layer];
    Slab *to = &parts->slabs[part];
    const double air = segment->factor * layers->air_column[segment->layer];
    parts->air_column[part] += air;
    const double share = parts->air_column[part] > 0 ? air / parts->air_column[part] : 1;
    to->pressure += share * (from->pressure - to->pressure);
    to->temperature += share * (from->temperature - to->temperature);
    to->floor = LOOK_FLOOR;
    for (size_t gas = 0; gas < parts->gas_count; gas++) {
        const size_t i = part * parts->gas_count + gas;
        parts->fraction[i] += share * (from->fraction[gas] - parts->fraction[i]);
        parts->column[i] += air * from->fraction[gas];
    }
}

/* Gives the coldest temperature in K that it passed. */
static double merge_ray(const Slabs *layers, const Ray *ray, Slabs *parts)
{
    double all = 0;
    for (const Segment *segment = ray->segments; segment < ray->segments + ray->count; segment++) {
        all += segment->factor * layers->air_column[segment->layer];
    }
    double coldest = INFINITY;
    double passed = 0;
    size_t left = ray->count;
    for (size_t part = 0; part < PARTS; part++) {
        fw_slabs_empty_layer(parts, part);
        for (bool empty = true; left > 0 && (empty || passed < part_end[part] * all);
             empty = false) {
            const Segment *segment = &ray->segments[--left];
            add_segment(layers, segment, parts, part);
            passed += segment->factor * layers->air_column[segment->layer];
            coldest = fmin(coldest, fmin(layers->slabs[segment->layer].temperature,
                                         segment->near_temperature));
        }
    }
    return coldest;
}

/* Whatever the order of warm and cold air, an opaque sky is no darker than the coldest. */
static void note_window(const Spectroscopy *spectroscopy, const Slabs *parts, double coldest,
                        const double *wavenumber, const Block *depth, SkyZone *zones)
{
    double radiance[OPTICS_WINDOW];
    for (size_t i = 0; i < depth->count; i++) {
        double light = fw_planck(wavenumber[i], SPACE_TEMPERATURE);
        for (size_t part = PARTS; part-- > 0;) {
            const double thickness = fw_block_get(depth, part, i) - LOOK_TOLERANCE * LOOK_FLOOR;
            const double source = SAFETY * fw_planck(wavenumber[i], parts->slabs[part].temperature);
            light += (light - source) * expm1(-fmax(thickness, 0));
        }
        radiance[i] = fmin(light, fw_planck(wavenumber[i], coldest));
    }
    fw_brightness_temperatures(spectroscopy->isa, depth->count, wavenumber, radiance, radiance);
    for (size_t i = 0; i < depth->count; i++) {
        SkyZone *zone = &zones[fw_sky_zone(spectroscopy, wavenumber[i])];
        const double steepness =
            fw_kelvin_per_emission(wavenumber[i], parts->slabs[0].temperature, radiance[i]);
        if (steepness >= zone->steepness) {
            *zone = (SkyZone){radiance[i], wavenumber[i], steepness};
        }
    }
}

/* The run's own points if they are few, and otherwise even ones. */
static size_t choose_nodes(const Grid *grid, double *wavenumber)
{
    const Axis *samples = &grid->samples;
    const size_t count = samples->count < MOST_NODES ? samples->count : MOST_NODES;
    for (size_t i = 0; i < count; i++) {
        const size_t index = count > 1 ? i * (samples->count - 1) / (count - 1) : 0;
        wavenumber[i] = fmax(fw_axis_wavenumber(samples, index), 1e-6);
    }
    return count;
}

static fw_status look(const ColumnPlan *plan, LookupTable *table, const Slabs *parts,
                      double coldest, int threads, SkyZone *zones, fw_error *error)
{
    Spectroscopy spectroscopy = plan->options.spectroscopy;
    spectroscopy.method = METHOD_FAST;
    double *wavenumber = malloc(MOST_NODES * sizeof *wavenumber);
    Clipped *clipped = calloc(spectroscopy.absorber_count + 1, sizeof *clipped);
    OpticsWorkspace workspace = {0};
    OpticsChunk chunk = {wavenumber, .clipped = clipped, .workspace = &workspace};
    Optics optics = {0};
    fw_status status = wavenumber == NULL || clipped == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    if (status == FW_OK) {
        chunk.count = choose_nodes(&plan->grid, wavenumber);
        const OpticsRequest request = {
            .spectroscopy = &spectroscopy,
            .states = parts,
            .state_count = 1,
            .tolerance = LOOK_TOLERANCE,
            .self_broadening = plan->self_broadening,
            .single = true,
            .low = wavenumber[0],
            .high = wavenumber[chunk.count - 1],
            .part_low = wavenumber[0],
            .part_high = wavenumber[chunk.count - 1],
            .threads = threads,
            .table = fw_lookup_has_points(table, wavenumber, chunk.count) ? table : NULL};
        status = fw_optics_create(&request, &optics, NULL, error);
    }
    status = status == FW_OK ? optics.provider->begin(optics.self, &chunk, error) : status;
    for (size_t first = 0; status == FW_OK && first < chunk.count; first += OPTICS_WINDOW) {
        const size_t left = chunk.count - first;
        const OpticalProperties seen = optics.provider->window(
            optics.self, &chunk, first, left < OPTICS_WINDOW ? left : OPTICS_WINDOW);
        note_window(&spectroscopy, parts, coldest, wavenumber + first, &seen.depth, zones);
    }
    fw_optics_free(&optics);
    fw_optics_workspace_free(&workspace);
    free(clipped);
    free(wavenumber);
    return status;
}

static fw_status survey_rays(const ColumnPlan *plan, LookupTable *table, const ColumnState *state,
                             const Slabs *layers, Slabs *parts, int threads, fw_error *error)
{
    for (size_t path = 0; path < state->ray_count; path++) {
        SkyZone *zones = state->sky + path * SKY_ZONES;
        if (repays_look(&state->rays[path])) {
            const double coldest = merge_ray(layers, &state->rays[path], parts);
            TRY(look(plan, table, parts, coldest, threads, zones, error));
            continue;
        }
        for (size_t zone = 0; zone < SKY_ZONES; zone++) {
            zones[zone] =
                (SkyZone){SPACE_TEMPERATURE, fmax(plan->options.spectroscopy.high, 1e-6), INFINITY};
        }
    }
    return FW_OK;
}

fw_status fw_sky_survey(const ColumnPlan *plan, LookupTable *table, ColumnState *state, int threads,
                        fw_error *error)
{
    bool any = false;
    for (size_t path = 0; path < state->ray_count; path++) {
        any = any || repays_look(&state->rays[path]);
    }
    if (!any || state->sky != NULL) {
        return FW_OK;
    }
    state->sky = calloc(state->ray_count * SKY_ZONES, sizeof *state->sky);
    Slabs layers = {0};
    Slabs parts = {0};
    fw_status status = state->sky == NULL ? OUT_OF_MEMORY(error)
                                          : fw_state_slabs(&plan->options, state,
                                                           state->layers.total, &layers, error);
    status = status == FW_OK ? fw_state_slabs(&plan->options, state, PARTS, &parts, error) : status;
    status =
        status == FW_OK ? survey_rays(plan, table, state, &layers, &parts, threads, error) : status;
    fw_slabs_free(&layers);
    fw_slabs_free(&parts);
    return status;
}
