#include "absorption/fast/faint.h"

#include "base/simd.h"

void KERNEL(fw_part_faint_lines)(const FaintScreen *screen, const FastGas *gas, size_t first,
                                 size_t end, LineNumbers *kept, LineNumbers *faint)
{
    const LineList *lines = &gas->absorber->grouped;
    for (size_t n = first; n < end; n += LANES) {
        const Vec weight = vec_load(lines->weight + n);
        const Vec energy = vec_load_floats(lines->lower_energy + n);
        const Vec crowding = vec_load_floats(gas->crowding + n);
        const Vec width =
            vec_min(vec_load_floats(lines->air_width + n), vec_load_floats(lines->self_width + n));
        const Vec per_width = vec_reciprocal(width + 1e-30);
        Vec most = {0};
        for (const Importance *tier = screen->tiers; tier < screen->tiers + screen->tier_count;
             tier++) {
            const Vec peak = vec_max(tier->lorentz * per_width, vec_splat(tier->doppler));
            most = vec_max(most, vec_exp_bound(tier->per_energy * energy) *
                                     (peak + tier->alone + tier->crowded * crowding));
        }
        const unsigned bits = vec_less_bits(weight * most, vec_splat(1)) &
                              vec_less_bits(weight, vec_splat(screen->most_weight)) &
                              vec_less_bits(energy, vec_splat(screen->most_energy)) &
                              ~vec_less_bits(energy, vec_splat(0));
        const unsigned inside = vec_first_bits(end - n);
        kept->count += vec_store_numbers(kept->numbers + kept->count, n, ~bits & inside);
        faint->count += vec_store_numbers(faint->numbers + faint->count, n, bits & inside);
    }
}

void KERNEL(fw_empty_faint_cell)(FaintCell *cell, double scale, float *levels, size_t count)
{
    const double *rows[ENERGY_BINS];
    double weights[ENERGY_BINS];
    size_t used = 0;
    for (; cell->used != 0; cell->used &= cell->used - 1) {
        for (size_t side = 0; side < 2; side++) {
            const size_t bin = 2 * (size_t)__builtin_ctzll(cell->used) + side;
            rows[used] = cell->factors + bin * cell->row;
            weights[used] = scale * cell->weights[bin];
            used += cell->weights[bin] > 0.0;
            cell->weights[bin] = 0.0;
        }
    }
    for (size_t first = 0; first < count; first += LANES) {
        Vec sum = {0};
        for (size_t i = 0; i < used; i++) {
            sum += weights[i] * vec_load(rows[i] + first);
        }
        if (first + LANES <= count) {
#pragma omp simd
            for (size_t lane = 0; lane < LANES; lane++) {
                levels[first + lane] += (float)sum[lane];
            }
        }
        for (size_t slab = first; first + LANES > count && slab < count; slab++) {
            levels[slab] += (float)sum[slab - first];
        }
    }
}
