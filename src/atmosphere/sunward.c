#include "atmosphere/sunward.h"

#include <math.h>

#include "base/constants.h"

#define FOUND 1e-7 /* degrees */
/* Degrees. A ray that ends further than this from the sun has been stopped by the ground. */
#define MISSED 1e-3

enum {
    MOST_TRIALS = 60
};

/* The direction in which a ray leaves for space, in degrees from the observer's vertical: its angle
 * from the vertical at the top, plus the arc that it has spanned. Infinite if it never leaves. */
static double true_zenith(Bending *bending, double observer, double apparent)
{
    const Profile *profile = bending->profile;
    const double top = profile->altitude[profile->level_count - 1];
    const double start = fmin(observer, top);
    fw_bending_aim(bending, observer, fmin(apparent, 180.0 - apparent));
    if (observer >= top && (apparent <= 90.0 || bending->invariant >= top)) {
        return apparent;
    }
    double lowest = start;
    double trap = 0.0;
    if ((apparent > 90.0 && !fw_bending_find_tangent(bending, start, &lowest)) ||
        fw_bending_find_trap(bending, lowest, top, &trap)) {
        return INFINITY;
    }
    const double radius = profile->planet.radius;
    const double leaving =
        asin(fmin((radius + bending->invariant) / (radius + top), 1.0)) * 180.0 / PI;
    const double in_vacuum = observer > top ? leaving - (180.0 - apparent) : 0.0;
    return in_vacuum + fw_bending_arc(bending, lowest, start) +
           fw_bending_arc(bending, lowest, top) + leaving;
}

/* A step by what the last trial missed is nearly right, since refraction changes slowly with the
 * angle. Where it fails to halve the miss, the next trial halves the bracket instead. */
bool fw_apparent_zenith(Bending bending, double observer, double zenith, double *apparent)
{
    double low = 0.0;
    double high = zenith;
    double miss = INFINITY;
    double least = INFINITY;
    double trial = zenith;
    for (int step = 0; step < MOST_TRIALS && least > FOUND; step++) {
        const double before = fabs(miss);
        miss = true_zenith(&bending, observer, trial) - zenith;
        if (fabs(miss) < least) {
            least = fabs(miss);
            *apparent = trial;
        }
        *(miss > 0.0 ? &high : &low) = trial;
        trial -= miss;
        if (!(fabs(miss) < 0.5 * before && trial > low && trial < high)) {
            trial = 0.5 * (low + high);
        }
    }
    return least < MISSED;
}
