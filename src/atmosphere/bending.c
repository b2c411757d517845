#include "atmosphere/bending.h"

#include <math.h>

#include "base/constants.h"

/* n - 1 is DRY p/T + WET e/T^2, with pressures in Pa (ITU-R P.453). The first term also holds in
 * the infrared to 0.2 %; the second is the rotation of water's dipole, gone in the infrared. */
#define DRY_REFRACTIVITY 77.6e-8
#define WET_REFRACTIVITY 3.732e-3

/* Eight-point Gauss-Legendre on [-1, 1]: the positive nodes, and their weights. */
enum {
    GAUSS_POINTS = 8
};
static const double gauss_node[] = {0.1834346424956498, 0.5255324099163290, 0.7966664774136267,
                                    0.9602898564975363};
static const double gauss_weight[] = {0.3626837833783620, 0.3137066458778873, 0.2223810344533745,
                                      0.1012285362903763};

size_t fw_bending_layer(const Profile *profile, double altitude)
{
    size_t layer = 0;
    while (layer + 2 < profile->level_count && profile->altitude[layer + 1] <= altitude) {
        layer++;
    }
    return layer;
}

/* n r less the planet's radius, in m. */
static double optical_altitude(const Bending *bending, const Shell *shell, double altitude)
{
    if (!bending->refracting) {
        return altitude;
    }
    const double share = (altitude - shell->bottom) / shell->thickness;
    const double pressure_over_temperature = 1e6 * BOLTZMANN * fw_shell_density(shell, share);
    const BackgroundGas *background = bending->profile->planet.background;
    double coefficient = DRY_REFRACTIVITY * (bending->radio ? background->radio_refractivity
                                                            : background->refractivity);
    if (bending->water != NULL) {
        coefficient += WET_REFRACTIVITY * fw_shell_fraction(shell, bending->water, share) /
                       fw_shell_temperature(shell, share);
    }
    return altitude +
           coefficient * pressure_over_temperature * (bending->profile->planet.radius + altitude);
}

/* n r (1 - sin(theta)), in m: the ray is level where this is zero, and cannot go where it is
 * negative. */
static double clearance(const Bending *bending, const Shell *shell, double altitude)
{
    return optical_altitude(bending, shell, altitude) - bending->invariant;
}

void fw_bending_aim(Bending *bending, double altitude, double angle)
{
    const Profile *profile = bending->profile;
    double optical = altitude;
    if (altitude < profile->altitude[profile->level_count - 1]) {
        const Shell shell = fw_shell(profile, fw_bending_layer(profile, altitude));
        optical = optical_altitude(bending, &shell, altitude);
    }
    /* 1 - sin(theta) = 2 sin^2((90 - theta)/2), which is exactly zero for a level ray. */
    const double half_sine = sin((90.0 - angle) * PI / 360.0);
    bending->invariant = angle == 0.0 ? -bending->profile->planet.radius
                                      : optical - 2.0 * half_sine * half_sine *
                                                      (bending->profile->planet.radius + optical);
}

/* Where the clearance is least. Refractivity is convex in a shell, so there is one such place, and
 * it is the bottom unless the air there bends rays more than the planet curves. */
static double tightest_altitude(const Bending *bending, const Shell *shell, double low, double high)
{
    if (clearance(bending, shell, low + 1e-3 * (high - low)) >= clearance(bending, shell, low)) {
        return low;
    }
    for (int step = 0; step < 50; step++) {
        const double third = (high - low) / 3.0;
        if (clearance(bending, shell, low + third) < clearance(bending, shell, high - third)) {
            high -= third;
        } else {
            low += third;
        }
    }
    return high;
}

bool fw_bending_find_tangent(const Bending *bending, double start, double *tangent)
{
    const Profile *profile = bending->profile;
    for (size_t layer = fw_bending_layer(profile, start) + 1; layer-- > 0;) {
        const Shell shell = fw_shell(profile, layer);
        double high = fmin(start, profile->altitude[layer + 1]);
        double low = tightest_altitude(bending, &shell, shell.bottom, high);
        if (clearance(bending, &shell, low) > 0.0) {
            continue;
        }
        for (int step = 0; step < 60; step++) {
            const double middle = 0.5 * (low + high);
            *(clearance(bending, &shell, middle) > 0.0 ? &high : &low) = middle;
        }
        *tangent = high;
        return true;
    }
    return false;
}

bool fw_bending_find_trap(const Bending *bending, double start, double end, double *trap)
{
    const Profile *profile = bending->profile;
    for (size_t layer = fw_bending_layer(profile, start); profile->altitude[layer] < end; layer++) {
        const Shell shell = fw_shell(profile, layer);
        const double low = fmax(start, shell.bottom);
        *trap = tightest_altitude(bending, &shell, low, fmin(end, profile->altitude[layer + 1]));
        /* The margin, in m, is for rounding at a tangent. */
        if (clearance(bending, &shell, *trap) < -1e-6) {
            return true;
        }
    }
    return false;
}

void fw_bending_nodes(const Bending *bending, const Shell *shell, double low, double high,
                      RayNodes *nodes)
{
    /* ds = n r dz / sqrt(g (2 n r - g)), with g the clearance, is singular at a tangent. So the
     * variable of integration is the square root of the straight line between g's two ends. */
    const double low_root = sqrt(fmax(clearance(bending, shell, low), 0.0));
    const double high_root = sqrt(fmax(clearance(bending, shell, high), 1e-12));
    const double stretch = (high - low) / (low_root + high_root);
    const size_t most_panels = MAX_RAY_NODES / GAUSS_POINTS;
    const double panels = fmin(ceil((high - low) / 1500.0), (double)most_panels);
    nodes->count = GAUSS_POINTS * (size_t)panels;
    for (size_t n = 0; n < nodes->count; n++) {
        const size_t panel = n / GAUSS_POINTS;
        const size_t pair = n % GAUSS_POINTS / 2;
        const double node = n % 2 == 0 ? -gauss_node[pair] : gauss_node[pair];
        const double position = ((double)panel + 0.5 + 0.5 * node) / panels;
        const double root = low_root + position * (high_root - low_root);
        const double altitude = low + stretch * position * (low_root + root);
        const double optical = optical_altitude(bending, shell, altitude);
        const double gap = fmax(optical - bending->invariant, 1e-6 * root * root);
        const double radius = bending->profile->planet.radius + optical;
        nodes->share[n] = (altitude - shell->bottom) / shell->thickness;
        nodes->length[n] = gauss_weight[pair] / panels * stretch * root * radius /
                           sqrt(gap * (2.0 * radius - gap));
    }
}

static double length_in_shell(const Bending *bending, const Shell *shell, double low, double high)
{
    RayNodes nodes = {0};
    if (high > low) {
        fw_bending_nodes(bending, shell, low, high, &nodes);
    }
    double length = 0.0;
    for (size_t n = 0; n < nodes.count; n++) {
        length += nodes.length[n];
    }
    return length;
}

/* Each step ds spans ds sin(theta) / r. */
double fw_bending_arc(const Bending *bending, double low, double high)
{
    const Profile *profile = bending->profile;
    const double *levels = profile->altitude;
    const double radius = profile->planet.radius;
    double arc = 0.0;
    for (size_t layer = fw_bending_layer(profile, low);
         low < high && layer + 1 < profile->level_count && levels[layer] < high; layer++) {
        const Shell shell = fw_shell(profile, layer);
        RayNodes nodes = {0};
        fw_bending_nodes(bending, &shell, fmax(low, levels[layer]), fmin(high, levels[layer + 1]),
                         &nodes);
        for (size_t n = 0; n < nodes.count; n++) {
            const double altitude = shell.bottom + nodes.share[n] * shell.thickness;
            arc += nodes.length[n] * (radius + bending->invariant) /
                   ((radius + optical_altitude(bending, &shell, altitude)) * (radius + altitude));
        }
    }
    return arc * 180.0 / PI;
}

/* From a straight ray's lowest point. */
static double length_in_vacuum(const Bending *bending, double altitude)
{
    const double gap = fmax(altitude - bending->invariant, 0.0);
    return sqrt(gap * (2.0 * (bending->profile->planet.radius + altitude) - gap));
}

double fw_bending_length(const Bending *bending, double low, double high)
{
    const Profile *profile = bending->profile;
    const double *levels = profile->altitude;
    const double top = levels[profile->level_count - 1];
    double length =
        length_in_vacuum(bending, fmax(high, top)) - length_in_vacuum(bending, fmax(low, top));
    for (size_t layer = fw_bending_layer(profile, low);
         layer + 1 < profile->level_count && levels[layer] < high; layer++) {
        const Shell shell = fw_shell(profile, layer);
        length += length_in_shell(bending, &shell, fmax(low, levels[layer]),
                                  fmin(high, levels[layer + 1]));
    }
    return length;
}

/* Bisection, in which each trial measures only what lies beyond the part known to be passed. */
double fw_bending_advance(const Bending *bending, double start, double limit, double length)
{
    for (int step = 0; step < 64; step++) {
        const double middle = 0.5 * (start + limit);
        const double part = fw_bending_length(bending, fmin(start, middle), fmax(start, middle));
        if (part < length) {
            start = middle;
            length -= part;
        } else {
            limit = middle;
        }
    }
    return limit;
}
