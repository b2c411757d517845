#include "transfer/sunlight.h"

#include <math.h>
#include <stdlib.h>

#include "base/ascending.h"
#include "base/constants.h"
#include "transfer/planck.h"

#define STEFAN_BOLTZMANN 5.670374419e-8 /* W m-2 K-4 */
#define FINE_SPACING 0.9                /* cm-1: a table with closer points is smoothed */
/* A table that spans less than this share of a black body's light is a part of the sun. */
#define WHOLE_SUN 0.99

static double black_body(double wavenumber)
{
    const double square = SUN_TEMPERATURE * SUN_TEMPERATURE;
    return SOLAR_CONSTANT * PI / (STEFAN_BOLTZMANN * square * square) *
           fw_planck(wavenumber, SUN_TEMPERATURE);
}

/* The share of a black body's light above a wavenumber, by the series in exp(-x), or for small x
 * by that in x. */
static double share_above(double wavenumber)
{
    const double x = fmin(SECOND_RADIATION * wavenumber / SUN_TEMPERATURE, 700.0);
    const double whole = PI * PI * PI * PI / 15.0;
    if (x < 0.1) {
        return 1.0 - x * x * x * (1.0 / 3.0 - x / 8.0 + x * x / 60.0) / whole;
    }
    double sum = 0.0;
    for (int n = 1; n * x < 30.0 + x; n++) {
        const double y = n * x;
        sum += exp(-y) * (6.0 + y * (6.0 + y * (3.0 + y))) / pow(n, 4.0);
    }
    return sum / whole;
}

static double between_knots(const double *knot, const double *value, size_t next, double at)
{
    const double share = (at - knot[next - 1]) / (knot[next] - knot[next - 1]);
    return value[next - 1] + share * (value[next] - value[next - 1]);
}

double fw_irradiance_at(const IrradianceTable *table, double wavenumber)
{
    if (table->count == 0) {
        return black_body(wavenumber);
    }
    const size_t next = fw_count_below(table->wavenumber, table->count, wavenumber);
    if (next == 0) {
        const double ratio = wavenumber / table->wavenumber[0];
        return table->value[0] * ratio * ratio;
    }
    return next < table->count ? between_knots(table->wavenumber, table->value, next, wavenumber)
                               : 0.0;
}

double fw_irradiance_between(const IrradianceTable *table, double low, double high)
{
    if (table->count == 0) {
        return SOLAR_CONSTANT * (share_above(low) - share_above(high));
    }
    const double *knot = table->wavenumber;
    double sum = 0.0;
    if (low < knot[0]) {
        const double end = fmin(high, knot[0]);
        sum = (end * fw_irradiance_at(table, end) - low * fw_irradiance_at(table, low)) / 3.0;
        low = end;
    }
    for (size_t next = fw_count_up_to(knot, table->count, low); low < high && next < table->count;
         next++) {
        const double end = fmin(high, knot[next]);
        sum += (end - low) * between_knots(knot, table->value, next, 0.5 * (low + end));
        low = end;
    }
    return sum;
}

static bool is_fine(const IrradianceTable *table)
{
    for (size_t i = 1; i < table->count; i++) {
        if (table->wavenumber[i] - table->wavenumber[i - 1] < FINE_SPACING) {
            return true;
        }
    }
    return false;
}

/* A line through the means of equal bins has the integral of the bins. */
static fw_status smooth(const IrradianceTable *given, IrradianceTable *smoothed, fw_error *error)
{
    const double low = given->wavenumber[0];
    const double high = given->wavenumber[given->count - 1];
    const double first = floor(low);
    const size_t count = (size_t)(ceil(high) - first) + 1;
    *smoothed =
        (IrradianceTable){count, malloc(count * sizeof(double)), malloc(count * sizeof(double))};
    if (smoothed->wavenumber == NULL || smoothed->value == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        const double centre = fmax(low, fmin(first + (double)i, high));
        const double from = fmax(low, centre - 0.5);
        const double to = fmin(high, centre + 0.5);
        smoothed->wavenumber[i] = centre;
        smoothed->value[i] = fw_irradiance_between(given, from, to) / (to - from);
    }
    return FW_OK;
}

bool fw_irradiance_is_whole(const IrradianceTable *table)
{
    return table->count == 0 ||
           share_above(table->wavenumber[0]) - share_above(table->wavenumber[table->count - 1]) >=
               WHOLE_SUN;
}

fw_status fw_solar_spectrum_finish(SolarSpectrum *spectrum, fw_error *error)
{
    const IrradianceTable *given = &spectrum->given;
    spectrum->total = fw_irradiance_is_whole(given) ? fw_irradiance_between(given, 0.0, INFINITY)
                                                    : SOLAR_CONSTANT;
    return is_fine(given) ? smooth(given, &spectrum->smoothed, error) : FW_OK;
}

void fw_solar_spectrum_free(SolarSpectrum *spectrum)
{
    free(spectrum->given.wavenumber);
    free(spectrum->given.value);
    free(spectrum->smoothed.wavenumber);
    free(spectrum->smoothed.value);
    *spectrum = (SolarSpectrum){0};
}

double fw_sunlight_resolved(const Sunlight *sun, double wavenumber)
{
    return sun->scale * fw_irradiance_at(&sun->spectrum->given, wavenumber);
}

double fw_sunlight_irradiance(const Sunlight *sun, double wavenumber)
{
    const IrradianceTable *smoothed = &sun->spectrum->smoothed;
    return smoothed->count > 0 ? sun->scale * fw_irradiance_at(smoothed, wavenumber)
                               : fw_sunlight_resolved(sun, wavenumber);
}

/* A weak line takes as much from a low sun as from a high one. */
double fw_sunlight_at_stake(const Sunlight *sun, double wavenumber)
{
    return sun->cosine > 0.0 ? fmax(sun->cosine, 0.5) * fw_sunlight_irradiance(sun, wavenumber)
                             : 0.0;
}

double fw_sunlight_albedo(const Sunlight *sun, double wavenumber)
{
    const EmissivitySpectrum *spectrum = sun->absorptance;
    if (spectrum == NULL) {
        return sun->albedo;
    }
    const size_t next = fw_count_up_to(spectrum->wavenumber, spectrum->count, wavenumber);
    if (next == 0 || next == spectrum->count) {
        return 1.0 - spectrum->value[next > 0 ? next - 1 : 0];
    }
    return 1.0 - between_knots(spectrum->wavenumber, spectrum->value, next, wavenumber);
}

double fw_sunlight_next_kink(const Sunlight *sun, double wavenumber)
{
    const EmissivitySpectrum *spectrum = sun->absorptance;
    if (spectrum == NULL) {
        return INFINITY;
    }
    const size_t next = fw_count_up_to(spectrum->wavenumber, spectrum->count, wavenumber);
    return next < spectrum->count ? spectrum->wavenumber[next] : INFINITY;
}

double fw_irradiance_next_point(const IrradianceTable *table, double wavenumber)
{
    const size_t next = fw_count_up_to(table->wavenumber, table->count, wavenumber);
    return next < table->count ? table->wavenumber[next] : INFINITY;
}
