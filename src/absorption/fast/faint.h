/* Most lines matter in no slab at any wavenumber. They are found once, and the rest of the sum
 * works on a list without them.
 *
 * Faint lines still count in their group's C0 and v_s, and each cell gets their area as a constant,
 * so that they bias no mean. For both they are binned by lower energy, and a slab then costs one
 * Boltzmann factor a bin. */
#ifndef FARWING_ABSORPTION_FAST_FAINT_H
#define FARWING_ABSORPTION_FAST_FAINT_H

#include "absorption/fast/plan.h"

enum {
    ENERGY_BINS = 128,
    TEMPERATURE_TIERS = 8 /* slabs are judged in this many sets, each by its warmest */
};

/* Over some slabs and boxes, a line of weight S'' at 296 K matters by at most S'' exp(per_energy E)
 * (max(lorentz / width, doppler) + alone + crowded crowding), with the width in cm-1/atm. */
typedef struct {
    double per_energy; /* cm */
    double lorentz, doppler, alone, crowded;
} Importance;

/* A line is faint if all importances are below 1, and it stays below these two. */
typedef struct {
    Importance tiers[TEMPERATURE_TIERS];
    size_t tier_count;
    double most_weight, most_energy;
} FaintScreen;

typedef struct {
    uint32_t *numbers; /* with room for a vector more */
    size_t count;
} LineNumbers;

/* Appends each of lines `first` to `end` - 1 to one of the two lists. */
KERNEL64_DECLARE(void, fw_part_faint_lines,
                 (const FaintScreen *screen, const FastGas *gas, size_t first, size_t end,
                  LineNumbers *kept, LineNumbers *faint));

/* Some faint lines of one cell. */
typedef struct {
    double weights[ENERGY_BINS]; /* the sums of S'' at 296 K */
    uint64_t used;               /* a bit for each pair of those */
    double *factors;             /* [bin][slab, padded to `row`]: from those to a slab's weights */
    size_t row;
} FaintCell;

/* Adds `scale` times their weight in each of `count` slabs to its level, and forgets them. */
KERNEL64_DECLARE(void, fw_empty_faint_cell,
                 (FaintCell * cell, double scale, float *levels, size_t count));

/* Takes the faint lines out of one gas, if its model allows, once its groups are chosen. */
fw_status fw_gas_drop_faint_lines(const FastSum *sum, size_t gas, fw_error *error);

#endif
