#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "transfer/ray_kernel.h"
#include "transfer/transfer.h"

#define OPAQUE_SHARE 1e-2 /* the radiance left untraced, relative and over the tolerance */
#define FAINT_SHARE 3e-3  /* the error in a faint layer's emission, likewise */

/* Lists a leg's segments against the light, with each one's near and mean temperature. */
static void list_leg(const Layers *layers, const Segment *segments, size_t count,
                     const Block *depth, RayStep *steps, double *temperature)
{
    for (size_t step = 0; step < count; step++) {
        const Segment *segment = &segments[count - 1 - step];
        steps[step] = (RayStep){fw_block_row(depth, segment->layer), segment->factor};
        temperature[2 * step] = segment->near_temperature;
        temperature[2 * step + 1] = layers->layer[segment->layer].temperature;
    }
}

static void list_steps(const Scene *scene, const Ray *ray, const Block *depth, RayStep *steps,
                       Sources *sources)
{
    double *temperature = sources->temperature;
    list_leg(scene->layers, ray->segments, ray->count, depth, steps, temperature);
    list_leg(scene->layers, ray->reflected, ray->reflected_count, depth, steps + ray->count,
             temperature + 2 * ray->count);
    /* Where the surface is not seen, its place must not widen the range of temperatures. */
    const double any_seen = ray->count > 0 ? temperature[0] : REFERENCE_TEMPERATURE;
    temperature[sources->count - 1] =
        ray->origin == RAY_FROM_SURFACE ? scene->surface_temperature : any_seen;
}

fw_status fw_radiance(const Scene *scene, const Ray *ray, const double *wavenumber,
                      const Block *depth, double *transmittance, double *radiance, fw_error *error)
{
    const size_t count = ray->count + ray->reflected_count;
    RayStep *steps = malloc((count + 1) * sizeof *steps);
    if (steps == NULL) {
        return OUT_OF_MEMORY(error);
    }
    Sources sources;
    const fw_status status =
        fw_sources_create(scene, 2 * count + 1, depth->single, false, &sources, error);
    if (status == FW_OK) {
        list_steps(scene, ray, depth, steps, &sources);
        RayJob job = {.steps = steps,
                      .direct_count = ray->count,
                      .count = count,
                      .origin = ray->origin,
                      .opaque = OPAQUE_SHARE * scene->tolerance,
                      .faint = sqrt(6.0 * FAINT_SHARE * scene->tolerance),
                      .wavenumber = wavenumber};
        job.transmittance = transmittance;
        job.radiance = radiance;
        for (size_t first = 0; first < depth->count; first += sources.span.count) {
            fw_sources_advance(&sources, wavenumber, first, depth->count);
            KERNEL_SELECT(fw_ray_span, scene->isa, depth->single)(&job, &sources);
        }
    }
    for (size_t i = 0; ray->hidden && transmittance != NULL && i < depth->count; i++) {
        transmittance[i] = 0.0;
    }
    fw_sources_free(&sources);
    free(steps);
    return status;
}
