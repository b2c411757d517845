#include "spectrum/passband.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/gauss.h"
#include "transfer/planck.h"

/* cm-1. Over this, a panel's polynomial follows Planck's law to 1e-8 from 100 K up. */
#define WIDEST_PANEL 100.0
/* A band is taken as its centre if that changes the radiance by less, or a temperature by 1e-5 K.
 */
#define NEGLIGIBLE 3e-8
#define CONVERGED 1e-6 /* a step of Newton's this small, relatively, leaves about its square */

enum {
    MOST_STEPS = 40
};

void fw_passbands_free(Passbands *passbands)
{
    free(passbands->offset);
    free(passbands->weight);
    free(passbands->first);
    *passbands = (Passbands){0};
}

/* The panel that holds the centre must stay clear of zero wavenumber, where Planck's law ends. */
static size_t count_panels(double wavenumbers, double centre)
{
    const double panels = ceil(wavenumbers / fmin(WIDEST_PANEL, 0.5 * centre));
    return panels < PASSBAND_PANELS ? (size_t)fmax(panels, 1) : PASSBAND_PANELS;
}

static bool lengthen(double **values, size_t count)
{
    double *longer = realloc(*values, count * sizeof *longer);
    *values = longer != NULL ? longer : *values;
    return longer != NULL;
}

fw_status fw_passbands_extend(Passbands *passbands, double low, double high, double wavenumbers,
                              double centre, PassbandBuilder *builder, fw_error *error)
{
    const size_t panels = count_panels(wavenumbers, centre);
    const size_t count = passbands->count + panels * PASSBAND_ORDER;
    if (!lengthen(&passbands->offset, count) || !lengthen(&passbands->weight, count)) {
        return OUT_OF_MEMORY(error);
    }
    *builder = (PassbandBuilder){low, (high - low) / (double)panels, panels,
                                 .weight = passbands->weight + passbands->count};
    double unused[PASSBAND_ORDER];
    fw_gauss_rule(PASSBAND_ORDER, 0, builder->node, unused);
    for (size_t panel = 0; panel < panels; panel++) {
        for (size_t n = 0; n < PASSBAND_ORDER; n++, passbands->count++) {
            passbands->offset[passbands->count] =
                low + builder->panel * ((double)panel + builder->node[n]);
            passbands->weight[passbands->count] = 0;
        }
    }
    return FW_OK;
}

/* Lagrange's polynomials share the area out among the nodes of its panel. */
void fw_passband_add(const PassbandBuilder *builder, double offset, double area)
{
    const double place = (offset - builder->low) / builder->panel;
    const double panel = fmax(0, fmin(floor(place), (double)builder->panel_count - 1));
    const double *node = builder->node;
    for (size_t n = 0; n < PASSBAND_ORDER; n++) {
        double share = area;
        for (size_t other = 0; other < PASSBAND_ORDER; other++) {
            share *= other != n ? (place - panel - node[other]) / (node[n] - node[other]) : 1;
        }
        builder->weight[(size_t)panel * PASSBAND_ORDER + n] += share;
    }
}

/* One output's rule. Its weights give means. */
typedef struct {
    size_t count;
    double wavenumber[PASSBAND_NODES];
    double weight[PASSBAND_NODES];
} Passband;

typedef struct {
    double node[PASSBAND_ORDER], weight[PASSBAND_ORDER];
} GaussRule;

/* A bin is a mean in the unit of the axis. */
static void set_bin(const Axis *axis, size_t index, const GaussRule *gauss, Passband *band)
{
    const double edges[] = {fw_axis_edge(axis, index), fw_axis_edge(axis, index + 1)};
    const double from = fw_spectral_from_wavenumber(axis->spacing, edges[0]);
    const double to = fw_spectral_from_wavenumber(axis->spacing, edges[1]);
    const double stretch = fw_spectral_is_wavelength(axis->spacing) ? edges[1] / edges[0] : 1;
    const size_t panels = count_panels(stretch * (edges[1] - edges[0]), edges[1]);
    band->count = 0;
    for (size_t panel = 0; panel < panels; panel++) {
        for (size_t n = 0; n < PASSBAND_ORDER; n++, band->count++) {
            const double share = ((double)panel + gauss->node[n]) / (double)panels;
            band->wavenumber[band->count] =
                fw_spectral_to_wavenumber(axis->spacing, from + share * (to - from));
            band->weight[band->count] = gauss->weight[n] / (double)panels;
        }
    }
}

static void set_instrument(const Passbands *rule, size_t index, double wavenumber, double covered,
                           Passband *band)
{
    const double centre = fw_spectral_from_wavenumber(rule->unit, wavenumber);
    const size_t first = rule->first != NULL ? rule->first[index] : 0;
    const size_t count = rule->first != NULL ? rule->first[index + 1] - first : rule->count;
    double area = 0;
    band->count = 0;
    for (size_t n = first; n < first + count; n++) {
        const double node = rule->relative
                                ? wavenumber * exp(rule->offset[n])
                                : fw_spectral_to_wavenumber(rule->unit, centre + rule->offset[n]);
        if (node >= rule->low && node <= rule->high) {
            band->wavenumber[band->count] = node;
            band->weight[band->count++] = rule->weight[n];
            area += rule->weight[n];
        }
    }
    for (size_t n = 0; n < band->count; n++) {
        band->weight[n] /= band->count == count ? area : covered;
    }
}

/* The mean radiance of a black body, and its derivative by temperature. */
static double mean_planck(const Passband *band, double temperature, double *slope)
{
    double mean = 0;
    *slope = 0;
    for (size_t n = 0; n < band->count; n++) {
        const double nu = band->wavenumber[n];
        const double x = SECOND_RADIATION * nu / temperature;
        const double photons = 1 / expm1(x);
        const double term = band->weight[n] * FIRST_RADIATION * nu * nu * nu * photons;
        mean += term;
        *slope += term * x * (1 + photons) / temperature;
    }
    return mean;
}

/* Newton's method on the logarithm of the radiance against 1/T, which is nearly straight. */
static double invert(const Passband *band, double radiance, double temperature, double *slope)
{
    for (int step = 0; step < MOST_STEPS; step++) {
        const double mean = mean_planck(band, temperature, slope);
        if (!(mean > 0 && *slope > 0)) {
            break; /* too cold to tell */
        }
        const double change = log(mean / radiance) * mean / (temperature * *slope);
        temperature /= 1 + fmax(-0.5, fmin(change, 1));
        if (fabs(change) < CONVERGED || temperature < SPACE_TEMPERATURE / 2) {
            break;
        }
    }
    return fmax(temperature, SPACE_TEMPERATURE);
}

/* The mean offset of a response, its mean square and its farthest, in its unit. */
typedef struct {
    SpectralUnit unit;
    double mean, square, reach;
    bool relative;
} Spread;

static Spread spread_of(const Passbands *rule, const Axis *axis)
{
    if (axis->bins) {
        return (Spread){axis->spacing, 0, axis->step * axis->step / 12, 0, false};
    }
    if (rule->first != NULL) {
        return (Spread){.reach = INFINITY}; /* channels are few, and each has its own */
    }
    Spread spread = {.unit = rule->unit};
    double area = 0;
    for (size_t n = 0; n < rule->count; n++) {
        area += rule->weight[n];
        spread.mean += rule->weight[n] * rule->offset[n];
        spread.square += rule->weight[n] * rule->offset[n] * rule->offset[n];
        spread.reach = fmax(spread.reach, fabs(rule->offset[n]));
    }
    return area > 0 ? (Spread){rule->unit, spread.mean / area, spread.square / area, spread.reach,
                               rule->relative}
                    : spread;
}

/* By Taylor's series, with a bound on d ln B / d ln nu. */
static bool is_narrow(const Spread *spread, double wavenumber, double temperature)
{
    const double centre =
        spread->relative ? 1 : fw_spectral_from_wavenumber(spread->unit, wavenumber);
    const double rate = fmax(3, SECOND_RADIATION * wavenumber / temperature) / centre;
    return 2 * spread->reach < centre &&
           fabs(spread->mean) * rate + fabs(spread->square) * rate * rate / 2 < NEGLIGIBLE;
}

void fw_passband_temperatures(const PassbandOutputs *outputs, Isa isa, double *values,
                              double *slopes)
{
    enum {
        BATCH = 256
    };
    const Axis *axis = outputs->axis;
    const Spread spread = spread_of(outputs->passbands, axis);
    GaussRule gauss;
    fw_gauss_rule(PASSBAND_ORDER, 0, gauss.node, gauss.weight);
    Passband band;
    double centre[BATCH];
    double guess[BATCH];
    for (size_t i = 0; i < outputs->count; i++) {
        const size_t at = i % BATCH;
        if (at == 0) {
            const size_t count = outputs->count - i < BATCH ? outputs->count - i : BATCH;
            fw_axis_wavenumbers(axis, outputs->first + i, count, centre);
            fw_brightness_temperatures(isa, count, centre, values + i, guess);
        }
        double slope = 0;
        if (!(values[i] > 0) || is_narrow(&spread, centre[at], guess[at])) {
            values[i] = guess[at];
            slope = slopes != NULL ? fw_planck_slope(centre[at], values[i]) : 0;
        } else {
            if (axis->bins) {
                set_bin(axis, outputs->first + i, &gauss, &band);
            } else {
                set_instrument(outputs->passbands, outputs->first + i, centre[at], outputs->area[i],
                               &band);
            }
            values[i] = invert(&band, values[i], guess[at], &slope);
        }
        if (slopes != NULL) {
            slopes[i] = values[i] > SPACE_TEMPERATURE ? slope : 0;
        }
    }
}
