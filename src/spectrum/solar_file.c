#include "spectrum/solar_file.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "profiles/gridded/dataset.h"
#include "spectrum/sun/readings.h"

#define LAST_WAVENUMBER 1e6 /* cm-1: X-rays are left out */
/* The sun is within this factor of a black body over any wide range. Wrong units are off by 10 at
 * the least. */
#define LIKE_THE_SUN 1.5
#define WIDE_RANGE 100.0      /* W/m2 of the black body's light */
#define BRIGHTEST_STAR 1000.0 /* times the sun */

static double wavenumber_of(const AxisUnit *unit, double position)
{
    return unit->length > 0.0 ? 1.0 / (unit->length * position) : position;
}

/* The table has room for all the readings, which are in order. */
static void convert(const SolarReadings *readings, IrradianceUnits units, IrradianceTable *table)
{
    const size_t count = readings->position.count;
    const double *position = readings->position.values;
    const bool reversed = (position[0] > position[count - 1]) != (units.axis->length > 0.0);
    table->count = 0;
    for (size_t n = 0; n < count; n++) {
        const size_t row = reversed ? count - 1 - n : n;
        const double wavenumber = wavenumber_of(units.axis, position[row]);
        const double length = units.per->length;
        if (wavenumber <= LAST_WAVENUMBER) {
            table->wavenumber[table->count] = wavenumber;
            table->value[table->count++] = readings->value.values[row] * units.watts /
                                           (length > 0.0 ? length * wavenumber * wavenumber : 1.0);
        }
    }
}

static fw_status check_order(const char *path, const DoubleArray *positions, fw_error *error)
{
    const double *position = positions->values;
    if (positions->count < 2) {
        return BAD_INPUT(error, "%s: a solar spectrum needs at least two points", path);
    }
    const bool falling = position[0] > position[positions->count - 1];
    for (size_t n = 1; n < positions->count; n++) {
        if (!(falling ? position[n] < position[n - 1] : position[n] > position[n - 1]) ||
            !(fmin(position[n], position[n - 1]) > 0.0)) {
            return BAD_INPUT(error,
                             "%s: the spectral position %.9g follows %.9g; they must be positive "
                             "and in order, each once",
                             path, position[n], position[n - 1]);
        }
    }
    return FW_OK;
}

static bool is_like_the_sun(const IrradianceTable *table)
{
    if (table->count < 2) {
        return false;
    }
    /* Both halves of the sun's light are compared, so that the shape counts too. */
    const double edges[] = {table->wavenumber[0], 14000.0, table->wavenumber[table->count - 1]};
    bool alike = edges[0] < edges[1] && edges[1] < edges[2];
    for (size_t half = 0; alike && half < 2; half++) {
        const double expected =
            fw_irradiance_between(&(IrradianceTable){0}, edges[half], edges[half + 1]);
        const double ratio = fw_irradiance_between(table, edges[half], edges[half + 1]) / expected;
        alike = expected > WIDE_RANGE && ratio < LIKE_THE_SUN && ratio > 1.0 / LIKE_THE_SUN;
    }
    return alike;
}

/* Some much-used files state no units. Only one choice makes them the sun. */
static fw_status deduce_units(const char *path, SolarReadings *readings, IrradianceTable *table,
                              Warnings *warnings, fw_error *error)
{
    static const struct {
        const char *name;
        double watts;
    } powers[] = {{"W m-2", 1.0}, {"mW m-2", 1e-3}, {"W cm-2", 1e4}};
    const IrradianceUnits stated = readings->units;
    const AxisUnit *axis = NULL;
    for (size_t a = 0; (axis = fw_axis_unit(a)) != NULL; a++) {
        for (size_t p = 0; p < COUNT_OF(powers) && (stated.axis == NULL || stated.axis == axis);
             p++) {
            readings->units = stated.per != NULL ? (IrradianceUnits){axis, stated.per, stated.watts}
                                                 : (IrradianceUnits){axis, axis, powers[p].watts};
            convert(readings, readings->units, table);
            if (is_like_the_sun(table)) {
                fw_warn(warnings,
                        "%s does not state all its units; it is read against %s%s%s%s%s, as only "
                        "that makes it the sun, with %.1f W/m2",
                        path, axis->name, stated.per != NULL ? "" : ", in ",
                        stated.per != NULL ? "" : powers[p].name, stated.per != NULL ? "" : " per ",
                        stated.per != NULL ? "" : axis->name,
                        fw_irradiance_between(table, 0.0, INFINITY));
                return FW_OK;
            }
        }
    }
    return BAD_INPUT(error,
                     "%s: the units are not stated, or not known; put a line such as "
                     "\"wavelength [nm], irradiance [W m-2 nm-1]\" above the numbers",
                     path);
}

static fw_status check_brightness(const char *path, const IrradianceTable *table, fw_error *error)
{
    if (table->count < 2) {
        return BAD_INPUT(error, "%s: it holds only X-rays; check its spectral unit", path);
    }
    const double low = table->wavenumber[0];
    const double high = table->wavenumber[table->count - 1];
    const double total = fw_irradiance_between(table, low, high);
    if (!(total > 0.0 && total < BRIGHTEST_STAR * SOLAR_CONSTANT)) {
        return BAD_INPUT(error, "%s: it gives %.3g W/m2 from %.6g to %.6g cm-1; check its units",
                         path, total, low, high);
    }
    return FW_OK;
}

static fw_status read_table(const char *path, SolarReadings *readings, IrradianceTable *table,
                            Warnings *warnings, fw_error *error)
{
    TRY((fw_dataset_is_netcdf(path) ? fw_solar_netcdf_read : fw_solar_text_read)(path, readings,
                                                                                 error));
    TRY(check_order(path, &readings->position, error));
    table->wavenumber = malloc(readings->position.count * sizeof(double));
    table->value = malloc(readings->position.count * sizeof(double));
    if (table->wavenumber == NULL || table->value == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (readings->units.axis == NULL || readings->units.per == NULL) {
        return deduce_units(path, readings, table, warnings, error);
    }
    convert(readings, readings->units, table);
    return check_brightness(path, table, error);
}

fw_status fw_solar_spectrum_load(const char *path, SolarSpectrum *spectrum, Warnings *warnings,
                                 fw_error *error)
{
    *spectrum = (SolarSpectrum){0};
    SolarReadings readings = {0};
    const fw_status status =
        path != NULL ? read_table(path, &readings, &spectrum->given, warnings, error) : FW_OK;
    free(readings.position.values);
    free(readings.value.values);
    return status == FW_OK ? fw_solar_spectrum_finish(spectrum, error) : status;
}
