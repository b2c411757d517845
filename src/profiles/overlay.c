/* Lays one file's values over another's levels. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/word.h"
#include "profiles/readings.h"
#include "profiles/regrid.h"

static VerticalGrid grid_of(const Readings *readings, bool pressures)
{
    return (VerticalGrid){pressures ? readings->pressure : readings->altitude, readings->count,
                          pressures};
}

static bool is_complete(VerticalGrid grid)
{
    return fw_count_known(grid.places, grid.count) == grid.count;
}

static bool is_usable(VerticalGrid grid)
{
    return fw_count_known(grid.places, grid.count) >= 2;
}

/* The places of the base's rows in a coordinate that it lacks, by hydrostatic balance. */
static fw_status derive_places(const Readings *base, const Planet *planet, bool pressures,
                               double *places, fw_error *error)
{
    Profile profile;
    TRY(fw_readings_assemble(base, planet, &profile, NULL, error));
    size_t first = 0;
    while (isnan(base->temperature[first])) {
        first++;
    }
    memcpy(places + first, pressures ? profile.pressure : profile.altitude,
           profile.level_count * sizeof *places);
    fw_profile_free(&profile);
    return FW_OK;
}

static fw_status overlay_amounts(Readings *base, VerticalGrid to, const Readings *overlay,
                                 VerticalGrid from, fw_error *error)
{
    const size_t own_count = base->amount_count;
    for (size_t a = 0; a < overlay->amount_count; a++) {
        const AmountColumn *amount = &overlay->amounts[a];
        AmountColumn *added;
        TRY(fw_readings_add_amount(base, amount->gas, amount->form, &added, error));
        fw_regrid(from, amount->values, amount->form < FORM_DEW_POINT, to, added->values);
        for (size_t row = 0; added->layer_values != NULL && row + 1 < base->count; row++) {
            added->layer_values[row] = 0.5 * (added->values[row] + added->values[row + 1]);
        }
        /* It goes before the base's own columns of that gas, and so takes precedence. */
        size_t place = 0;
        size_t ahead = 0;
        for (size_t b = 0; b < a; b++) {
            ahead += fw_word_equal(overlay->amounts[b].gas, amount->gas);
        }
        while (place < own_count + a &&
               (!fw_word_equal(base->amounts[place].gas, amount->gas) || ahead-- > 0)) {
            place++;
        }
        const AmountColumn moved = *added;
        memmove(&base->amounts[place + 1], &base->amounts[place],
                (own_count + a - place) * sizeof moved);
        base->amounts[place] = moved;
    }
    return FW_OK;
}

/* An overlay with temperatures is a whole atmosphere. If it covers the base, it also brings the
 * coordinate that the two were not matched by. */
static void overlay_state(Readings *base, VerticalGrid to, const Readings *overlay,
                          VerticalGrid from, double *scratch)
{
    for (size_t row = 0; row < base->count; row++) {
        scratch[row] = NAN;
    }
    fw_regrid(from, overlay->temperature, false, to, scratch);
    for (size_t row = 0; row < base->count; row++) {
        base->temperature[row] = isnan(scratch[row]) ? base->temperature[row] : scratch[row];
        if (base->layer_temperature != NULL && row > 0 && !isnan(scratch[row - 1] + scratch[row])) {
            base->layer_temperature[row - 1] = 0.5 * (scratch[row - 1] + scratch[row]);
        }
    }
    double *other = from.pressures ? base->altitude : base->pressure;
    const bool covers = fw_count_known(scratch, base->count) == base->count;
    const bool lacks = fw_count_known(other, base->count) == 0;
    const bool brings =
        fw_count_known(scratch, base->count) > 0 ? covers || lacks : lacks && !from.pressures;
    if (brings && base->layer_pressure == NULL) {
        fw_regrid(from, from.pressures ? overlay->altitude : overlay->pressure, !from.pressures, to,
                  other);
    }
}

static fw_status lay_over(Readings *base, const Readings *overlay, const Planet *planet,
                          double *places, double *scratch, Warnings *warnings, fw_error *error)
{
    /* Match by altitude, as RFM does, unless only pressure is common to both. */
    const bool by_altitude =
        is_usable(grid_of(overlay, false)) && is_complete(grid_of(base, false));
    const VerticalGrid from = grid_of(overlay, !by_altitude && is_usable(grid_of(overlay, true)));
    VerticalGrid to = grid_of(base, from.pressures);
    if (!is_complete(to)) {
        for (size_t row = 0; row < base->count; row++) {
            places[row] = NAN;
        }
        TRY(derive_places(base, planet, from.pressures, places, error));
        to.places = places;
    }
    for (size_t row = 0; row < base->count; row++) {
        scratch[row] = NAN;
    }
    fw_regrid(from, from.places, false, to, scratch);
    if (fw_count_known(scratch, base->count) == 0) {
        return BAD_INPUT(error, "%s covers none of the levels of %s; check its units",
                         overlay->name, base->name);
    }
    if (overlay->amount_count == 0 && fw_count_known(overlay->temperature, overlay->count) == 0) {
        fw_warn(warnings, "%s has no temperature and no gas to lay over %s", overlay->name,
                base->name);
    }
    TRY(overlay_amounts(base, to, overlay, from, error));
    overlay_state(base, to, overlay, from, scratch);
    for (size_t n = 0; n < SITE_LATITUDE; n++) {
        base->site[n] = isnan(overlay->site[n]) ? base->site[n] : overlay->site[n];
    }
    if (overlay->above_ground && !base->above_ground && !from.pressures && to.places[0] > 100.0) {
        fw_warn(warnings, "%s has heights above the ground, which are laid over %s as altitudes",
                overlay->name, base->name);
    }
    return FW_OK;
}

fw_status fw_readings_overlay(Readings *base, const Readings *overlay, const Planet *planet,
                              Warnings *warnings, fw_error *error)
{
    double *scratch = malloc(2 * base->count * sizeof *scratch);
    if (scratch == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status =
        lay_over(base, overlay, planet, scratch, scratch + base->count, warnings, error);
    free(scratch);
    return status;
}
