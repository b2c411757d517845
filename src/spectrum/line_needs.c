/* A line of width w that changes a spectral flux by at most P adds an error of variance P^2 w h to
 * the integral when points fall at random with a spacing h above w. Once h is below w, the variance
 * falls as exp(-c w / h). Every line is allowed the same variance v, which joins the two cases as
 *
 *     h = c w / log(1 + c z^2),   z = P w / sqrt(v).
 *
 * The column is merged into a few strata, and a line asks for the least h of any of them. High
 * strata hold little air, so their heating rates allow only a small v. */
#include "spectrum/line_needs.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "transfer/planck.h"

#define DECAY 3.5          /* c */
#define STRATUM_GROWTH 4.0 /* each stratum takes the mass above its bottom up by this factor */
#define LEAST_SPACING 1e-8 /* of the wavenumber; far below any Doppler width */

enum {
    MAX_STRATA = 32
};

/* One gas in some adjoining layers, with the most of it that any scenario has. */
typedef struct {
    double column;      /* molecules/cm2 */
    double temperature; /* K */
    double air, self;   /* atm: times a line's air and self widths, they add up to its width */
    double partition;   /* Q(296)/Q(T) */
    double noise;       /* W/m2: sqrt(v) */
} Stratum;

typedef struct {
    const Absorber *absorber;
    size_t count;
    Stratum stratum[MAX_STRATA];
} GasStrata;

struct RoughColumn {
    double hottest; /* K */
    size_t gas_count;
    GasStrata gas[];
};

/* Sums over the layers of a stratum, weighted by the gas's column. */
typedef struct {
    double column, temperature, pressure, fraction;
    double heat_capacity; /* J/(m2 K) */
} Merged;

static void merge_layer(const FluxSamplerRequest *request, const char *gas, size_t index,
                        Merged *merged)
{
    double fraction = 0.0;
    double temperature = 0.0;
    for (size_t s = 0; s < request->scenario_count; s++) {
        fraction = fmax(fraction, fw_layers_fraction(request->scenarios[s], index, gas));
        temperature = fmax(temperature, request->scenarios[s]->layer[index].temperature);
    }
    const Layer *layer = &request->scenarios[0]->layer[index];
    const double column = fraction * layer->air_column;
    merged->column += column;
    merged->temperature += column * temperature;
    merged->pressure += column * layer->pressure / PASCAL_PER_ATM;
    merged->fraction += column * fraction;
    merged->heat_capacity += layer->heat_capacity;
}

static fw_status add_stratum(const Merged *merged, SamplingErrors errors, GasStrata *gas,
                             fw_error *error)
{
    if (!(merged->column > 0.0)) {
        return FW_OK;
    }
    Stratum *stratum = &gas->stratum[gas->count++];
    stratum->column = merged->column;
    stratum->temperature = merged->temperature / merged->column;
    const double broadening =
        merged->pressure / merged->column * pow(REFERENCE_TEMPERATURE / stratum->temperature, 0.7);
    stratum->self = broadening * merged->fraction / merged->column;
    stratum->air = broadening - stratum->self;
    stratum->noise =
        errors.share *
        fmin(errors.forcing, errors.heating / fw_heating_per_flux(merged->heat_capacity));
    const LineList *lines = &gas->absorber->lines;
    double ratios[MAX_ISOTOPOLOGUES];
    TRY(fw_line_list_partition_ratios(lines, stratum->temperature, ratios, error));
    for (size_t slot = 0; slot < lines->slot_count; slot++) {
        stratum->partition = fmax(stratum->partition, ratios[slot]);
    }
    return FW_OK;
}

static fw_status make_strata(const FluxSamplerRequest *request, GasStrata *gas, fw_error *error)
{
    double above = 0.0; /* J/(m2 K) */
    Merged merged = {0};
    for (size_t index = request->scenarios[0]->count; index-- > 0;) {
        merge_layer(request, gas->absorber->lines.gas, index, &merged);
        const bool full = above + merged.heat_capacity >= STRATUM_GROWTH * above;
        if (index == 0 || (full && gas->count + 1 < MAX_STRATA)) {
            TRY(add_stratum(&merged, request->line_errors, gas, error));
            above += merged.heat_capacity;
            merged = (Merged){0};
        }
    }
    return FW_OK;
}

fw_status fw_rough_column_create(const FluxSamplerRequest *request, RoughColumn **judge,
                                 fw_error *error)
{
    RoughColumn *made = calloc(1, sizeof *made + request->gas_count * sizeof(GasStrata));
    *judge = NULL;
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->gas_count = request->gas_count;
    made->hottest = request->surface_temperature;
    for (size_t s = 0; s < request->scenario_count; s++) {
        for (size_t l = 0; l < request->scenarios[s]->count; l++) {
            made->hottest = fmax(made->hottest, request->scenarios[s]->layer[l].temperature);
        }
    }
    for (size_t g = 0; g < request->gas_count; g++) {
        made->gas[g].absorber = request->gases[g];
        const fw_status status = make_strata(request, &made->gas[g], error);
        if (status != FW_OK) {
            free(made);
            return status;
        }
    }
    *judge = made;
    return FW_OK;
}

void fw_rough_column_destroy(RoughColumn *judge)
{
    free(judge);
}

/* A stratum as the lines of one short interval see it. */
typedef struct {
    double area;      /* cm-1 of optical depth for a unit of weight, less the Boltzmann factor */
    double boltzmann; /* cm: that factor is exp(-boltzmann E'') */
    double doppler;   /* the Doppler width over nu / sqrt(molar mass) */
    double signal;    /* cm: z for a black line, over its width */
    double log_least; /* the log of the least weight, with that factor, that can ask for anything */
} View;

static View view_stratum(const RoughColumn *judge, const Stratum *stratum, double wavenumber,
                         double coarsest)
{
    const double temperature = stratum->temperature;
    View view;
    view.area = stratum->column * stratum->partition * wavenumber *
                -expm1(-SECOND_RADIATION * wavenumber / temperature);
    view.boltzmann = SECOND_RADIATION * (1.0 / temperature - 1.0 / REFERENCE_TEMPERATURE);
    view.doppler = sqrt(2e3 * BOLTZMANN * AVOGADRO * temperature) / SPEED_OF_LIGHT;
    /* A line sends out its own light, or takes up that of the surface or the warm air below. */
    const double contrast =
        fmax(fw_planck(wavenumber, temperature), 0.5 * fw_planck(wavenumber, judge->hottest));
    view.signal = PI * contrast / stratum->noise;
    /* z is at most 2 signal area / sqrt(pi), and h at least w / z^2, for the narrowest w. */
    const double narrowest = 0.1 * view.doppler * wavenumber + 0.02 * stratum->air;
    view.log_least =
        log(sqrt(narrowest / coarsest) * SQRT_PI / (2.0 * view.signal * view.area + 1e-300));
    return view;
}

static double spacing_in(const LineList *lines, size_t n, const Stratum *stratum, const View *view)
{
    const double area =
        view->area * lines->weight[n] * exp(-view->boltzmann * lines->lower_energy[n]);
    const double lorentz =
        stratum->air * lines->air_width[n] + stratum->self * lines->self_width[n];
    const double doppler =
        view->doppler * lines->position[n] / sqrt(lines->slots[lines->slot[n]].mass);
    const double peak = 2.0 * area / (PI * lorentz + SQRT_PI * doppler); /* on a slant path */
    /* A saturated line is as wide as where its wings turn clear. */
    const double width = sqrt(doppler * doppler + lorentz * (lorentz + 2.0 / PI * area));
    const double z = view->signal * width * peak / (1.0 + peak);
    return DECAY * width / log1p(DECAY * z * z);
}

static fw_status add_gas_needs(const RoughColumn *judge, const GasStrata *gas, double low,
                               double high, double coarsest, Needs *needs, fw_error *error)
{
    const LineList *lines = &gas->absorber->lines;
    View view[MAX_STRATA];
    for (size_t s = 0; s < gas->count; s++) {
        view[s] = view_stratum(judge, &gas->stratum[s], high, coarsest);
    }
    const size_t end = fw_line_list_search(lines, high);
    for (size_t n = fw_line_list_search(lines, fmax(low, 1e-3)); n < end; n++) {
        const double log_weight = log(lines->weight[n]);
        double spacing = coarsest;
        for (size_t s = 0; s < gas->count; s++) {
            if (log_weight - view[s].boltzmann * lines->lower_energy[n] > view[s].log_least) {
                spacing = fmin(spacing, spacing_in(lines, n, &gas->stratum[s], &view[s]));
            }
        }
        if (spacing < coarsest) {
            if (!ARRAY_RESERVE(needs->items, needs->capacity, needs->count + 1)) {
                return OUT_OF_MEMORY(error);
            }
            const double position = lines->position[n];
            needs->items[needs->count++] =
                (Need){position, fmax(spacing, LEAST_SPACING * position)};
        }
    }
    return FW_OK;
}

fw_status fw_line_needs(const RoughColumn *judge, double low, double high, double coarsest,
                        Needs *needs, fw_error *error)
{
    for (size_t g = 0; g < judge->gas_count; g++) {
        TRY(add_gas_needs(judge, &judge->gas[g], low, high, coarsest, needs, error));
    }
    return FW_OK;
}
