#include "transfer/reflection.h"

#include <math.h>
#include <stdlib.h>

#include "optics/rayleigh.h"
#include "optics/scattering.h"
#include "transfer/reflection_kernel.h"

static double observer_of(const SunlitView *sight)
{
    const PathOptions *path = &sight->view->path;
    return path->has_observer ? path->observer
                              : sight->profile->altitude[sight->profile->level_count - 1];
}

/* Of the angle by which the light is turned. Straight lines are near enough for that. */
static double scattering_cosine(const SunlitView *sight)
{
    const PathOptions *path = &sight->view->path;
    const double radius = sight->profile->planet.radius;
    const double sine = fmin(1.0, sin(path->angle * PI / 180.0) * (radius + observer_of(sight)) /
                                      (radius + sight->profile->altitude[0]));
    const double sun = sight->sun.cosine;
    return -sun * sqrt(1.0 - sine * sine) -
           sqrt(1.0 - sun * sun) * sine * cos(path->azimuth * PI / 180.0);
}

/* Of the layer's air. */
static double share_below(const Profile *profile, size_t layer, double altitude)
{
    const double *levels = profile->altitude + layer;
    const double height = fmax(0.0, fmin((altitude - levels[0]) / (levels[1] - levels[0]), 1.0));
    const double thinning = log(profile->pressure[layer + 1] / profile->pressure[layer]);
    return expm1(height * thinning) / expm1(thinning);
}

/* `layers` is zeroed, and has one for each of the beam's segments. */
static void list_layers(const Scene *scene, const SunlitView *sight, const Block *depth,
                        SunlitLayer *layers)
{
    const size_t count = sight->sunbeam->count;
    for (size_t i = 0; i < count; i++) {
        const Segment *segment = &sight->sunbeam->segments[i];
        layers[i].sun_depth = layers[i].view_depth = fw_block_row(depth, segment->layer);
        layers[i].sun_factor = segment->factor;
    }
    const double cosine = scattering_cosine(sight);
    for (size_t i = 0; i < sight->view->count && i < count; i++) {
        const Segment *segment = &sight->view->segments[i];
        const LayerScattering air = fw_rayleigh_layer(scene->layers, segment->layer);
        SunlitLayer *layer = &layers[count - 1 - i];
        layer->view_depth = fw_block_row(depth, segment->layer);
        layer->view_factor = segment->factor;
        layer->seen = share_below(sight->profile, segment->shell, observer_of(sight));
        layer->source = sight->rayleigh ? segment->factor * air.amount *
                                              fw_phase_function(&air, cosine) / (4.0 * PI)
                                        : 0.0;
    }
}

fw_status fw_reflection_add(const Scene *scene, const SunlitView *sight, const double *wavenumber,
                            const Block *depth, double *radiance, fw_error *error)
{
    const size_t count = depth->count;
    SunlitLayer *layers = calloc(sight->sunbeam->count + 1, sizeof *layers);
    double *scattered = calloc(2 * count, sizeof *scattered);
    const bool allocated = layers != NULL && scattered != NULL;
    if (allocated) {
        double *transmitted = scattered + count;
        list_layers(scene, sight, depth, layers);
        KERNEL_SELECT(fw_reflect, scene->isa, depth->single)
        (layers, sight->sunbeam->count, count, scattered, transmitted);
        for (size_t i = 0; i < count; i++) {
            const Sunlight *sun = &sight->sun;
            const double surface = sun->cosine * fw_sunlight_albedo(sun, wavenumber[i]) / PI;
            radiance[i] += fw_sunlight_resolved(sun, wavenumber[i]) *
                           (surface * transmitted[i] +
                            fw_rayleigh_cross_section(wavenumber[i]) * scattered[i]);
        }
    }
    free(layers);
    free(scattered);
    return allocated ? FW_OK : OUT_OF_MEMORY(error);
}
