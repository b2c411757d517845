#include "column/coordinates.h"

#include <string.h>

void fw_locate_bounds(const Axis *axis, size_t first, size_t count, double *values)
{
    for (size_t i = 0; i < 2 * count; i++) {
        values[i] = fw_axis_edge(axis, first + (i + 1) / 2);
    }
}

void fw_locate_in_unit(const Axis *axis, size_t first, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = fw_axis_value(axis, first + i);
    }
}

static void count_up(size_t count, double *values)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = (double)i;
    }
}

void fw_derive_levels(const Record *record, double *values)
{
    count_up(record->layout->level_count, values);
}

void fw_derive_path_angles(const Record *record, double *values)
{
    memcpy(values, record->layout->path_angles, record->layout->paths.count * sizeof(double));
}

void fw_derive_layers(const Record *record, double *values)
{
    count_up(record->layout->layer_count, values);
}

void fw_derive_band_centres(const Record *record, double *values)
{
    const double *edges = record->layout->band_edges;
    for (size_t band = 0; band < record->layout->band_count; band++) {
        values[band] = 0.5 * (edges[band] + edges[band + 1]);
    }
}

void fw_derive_band_bounds(const Record *record, double *values)
{
    for (size_t i = 0; i < 2 * record->layout->band_count; i++) {
        values[i] = record->layout->band_edges[(i + 1) / 2];
    }
}

/* Copies the array of levels at this offset in each scenario's Profile. */
static void take_levels(const Column *column, size_t member, double *values)
{
    const Layout *layout = &column->plan->layout;
    for (size_t s = 0; s < layout->scenarios.count; s++) {
        const double *const *levels =
            (const double *const *)((const char *)&column->states[s].profile + member);
        memcpy(values + s * layout->level_count, *levels, layout->level_count * sizeof(double));
    }
}

void fw_take_pressure(const Column *column, double *values)
{
    take_levels(column, offsetof(Profile, pressure), values);
}

void fw_take_temperature(const Column *column, double *values)
{
    take_levels(column, offsetof(Profile, temperature), values);
}

void fw_take_altitude(const Column *column, double *values)
{
    take_levels(column, offsetof(Profile, altitude), values);
}

/* A gas that only a cell holds, or that collisions assume, has no profile. */
void fw_list_mole_fractions(const Layout *layout, const Profile *profile, double *values)
{
    for (size_t g = 0; g < layout->all_gases.count; g++) {
        const ProfileGas *gas = fw_profile_gas(profile, layout->all_gases.items[g]);
        for (size_t level = 0; level < layout->level_count; level++) {
            *values++ = gas != NULL ? gas->fraction[level] : MISSING_VALUE;
        }
    }
}

void fw_take_mole_fraction(const Column *column, double *values)
{
    const Layout *layout = &column->plan->layout;
    for (size_t s = 0; s < layout->scenarios.count; s++) {
        fw_list_mole_fractions(layout, &column->states[s].profile,
                               values + s * layout->all_gases.count * layout->level_count);
    }
}
