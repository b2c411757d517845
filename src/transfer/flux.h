/* Longwave fluxes through plane-parallel layers, by Gaussian quadrature in angle. */
#ifndef FARWING_TRANSFER_FLUX_H
#define FARWING_TRANSFER_FLUX_H

#include "transfer/transfer.h"

enum {
    FLUX_DEFAULT_ANGLES = 3,
    FLUX_MAX_ANGLES = 16
};

/* The keys under `fluxes`. */
typedef struct {
    size_t angles;            /* in each hemisphere, from 1 to FLUX_MAX_ANGLES */
    const double *band_edges; /* cm-1, ascending; they need not cover the range */
    size_t band_count;        /* one less than the edges, or 0 */
} FluxOptions;

typedef enum {
    FLUX_UP,
    FLUX_DOWN,
    FLUX_DIRECT, /* the sun's beam, which is a part of its downward flux */
    SOLAR_DIRECTIONS
} FluxDirection;

/* What the fluxes of one run share. Plain data, which borrows the band edges. */
typedef struct {
    FluxOptions options;
    size_t level_count;
    bool responses; /* also gather what a stratospheric adjustment needs */
    bool solar;     /* the sums hold solar fluxes too; for the caller to set */
    double cosine[FLUX_MAX_ANGLES];
    double weight[FLUX_MAX_ANGLES]; /* they sum to 1 */
} FluxPlan;

fw_status fw_flux_plan(const FluxOptions *options, size_t level_count, bool responses,
                       FluxPlan *plan, fw_error *error);

/* How many doubles the sums of one column in one scenario take. */
size_t fw_flux_sum_count(const FluxPlan *plan);

/* Points of a spectral integral. */
typedef struct {
    const double *wavenumber; /* cm-1, ascending */
    const double *weight;     /* cm-1 */
    /* If not null, each point's own fluxes go here, and the sums take nothing of use. Its rows are
     * doubles: [FluxDirection][level], thermal and then solar. */
    const Block *each;
} FluxPoints;

/* The band of the point `first` of `count`, or band_count if it is in none; and one past the last
 * point that goes with it. A band holds its lower edge, and the last band its upper edge too. */
size_t fw_flux_band(const FluxOptions *options, const double *wavenumber, size_t count,
                    size_t first, size_t *end);

/* Adds one chunk of depth->count points to `sums`. With plan->responses, it gathers them for the
 * layers above the level `tropopause`, which is otherwise not used. */
fw_status fw_flux_add(const FluxPlan *plan, const Scene *scene, size_t tropopause,
                      FluxPoints points, const Block *depth, double *sums, fw_error *error);

/* Where fluxes lie in the sums, in W/m2 by level from the surface up: first the whole range's,
 * then each band's. */
static inline size_t fw_flux_offset(const FluxPlan *plan, FluxDirection direction)
{
    return (size_t)direction * plan->level_count;
}

static inline size_t fw_flux_band_offset(const FluxPlan *plan, size_t band, FluxDirection direction)
{
    return 2 * (band + 1) * plan->level_count + fw_flux_offset(plan, direction);
}

/* The solar fluxes follow, likewise. Range 0 is the whole one, and range 1 the first band. */
static inline size_t fw_flux_solar_offset(const FluxPlan *plan, size_t range,
                                          FluxDirection direction)
{
    return fw_flux_band_offset(plan, plan->options.band_count, FLUX_UP) +
           SOLAR_DIRECTIONS * range * plan->level_count + fw_flux_offset(plan, direction);
}

/* The net downward flux of the whole range, thermal and solar together. */
double fw_flux_net(const FluxPlan *plan, const double *sums, size_t level);

/* Where the responses lie, in W m-2 K-1 by level: the change of the net downward flux when this
 * layer warms, along with its share of its two levels, at fixed optical depths. */
static inline size_t fw_flux_response_offset(const FluxPlan *plan, size_t layer)
{
    return fw_flux_solar_offset(plan, plan->solar ? 1 + plan->options.band_count : 0, FLUX_UP) +
           layer * plan->level_count;
}

/* The share that a level takes of the warming of each layer that touches it. The tropopause and
 * all below it stay as they are. */
static inline double fw_flux_level_share(size_t level, size_t tropopause, size_t level_count)
{
    if (level <= tropopause) {
        return 0.0;
    }
    return level + 1 == level_count ? 1.0 : 0.5;
}

/* The K/day that 1 W/m2 gives to air of this heat capacity, in J/(m2 K). */
double fw_heating_per_flux(double heat_capacity);

#endif
