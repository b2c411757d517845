#include "absorption/continua/amounts.h"

#include <math.h>
#include <string.h>

#include "base/constants.h"
#include "base/isotopologue.h"
#include "base/number.h"

#define TEMPERATURE_MARGIN 40.0 /* K beyond a band's sets, past which a slab gets a warning */
/* A slab is too thin for that warning if it is below both of these: the thermosphere is outside
 * every table, and absorbs nothing. */
#define NOTABLE_DEPTH 1e-4
#define NOTABLE_SHARE 1e-3
/* K. Several of air's bands, and the ultraviolet ones, were measured only when warm, and no one has
 * better tables to give. So within the temperatures of Earth's air, the manual states that limit
 * and a run does not. */
#define COLDEST_AIR 160.0
#define WARMEST_AIR 340.0

size_t fw_request_gas(const TableSumRequest *request, const char *gas)
{
    size_t index = 0;
    while (index < request->gas_count && !fw_gas_same(request->gases[index], gas)) {
        index++;
    }
    return index;
}

/* Where the gases that the defaults depend on stand in the slabs' arrays. */
typedef struct {
    size_t count;
    size_t water, nitrogen, oxygen;
    uint64_t parts; /* a bit for each isotopologue, whose fraction repeats its whole gas's */
} AirPlaces;

static double given_fraction(const AirPlaces *places, const Slab *slab, size_t index)
{
    return index < places->count ? slab->fraction[index] : 0.0;
}

/* The share of the slab that counts as dry air for the defaults. They never overfill it: a cell
 * of pure CO2 has no N2. */
static double dry_air(const AirPlaces *places, const Slab *slab)
{
    double room = 1.0;
    for (size_t i = 0; i < places->count; i++) {
        room -= i < 64 && (places->parts >> i & 1) != 0 ? 0.0 : slab->fraction[i];
    }
    const double missing =
        (given_fraction(places, slab, places->nitrogen) > 0.0 ? 0.0
                                                              : fw_default_dry_fraction("N2")) +
        (given_fraction(places, slab, places->oxygen) > 0.0 ? 0.0 : fw_default_dry_fraction("O2"));
    return fmax(0.0, fmin(1.0 - given_fraction(places, slab, places->water), room / missing));
}

/* Multiplies each slab's amount by the mole fraction of one partner. */
static void apply_fraction(const TableSumRequest *request, const char *gas, double *amounts,
                           Warnings *warnings)
{
    if (strcmp(gas, AIR_PARTNER) == 0) {
        return;
    }
    AirPlaces places = {request->gas_count, fw_request_gas(request, "H2O"),
                        fw_request_gas(request, "N2"), fw_request_gas(request, "O2"), 0};
    for (size_t i = 0; i < places.count && i < 64; i++) {
        places.parts |= (uint64_t)(fw_isotopologue_named(request->gases[i]) != NULL) << i;
    }
    const size_t index = fw_request_gas(request, gas);
    const double usual = fw_default_dry_fraction(gas);
    bool defaulted = false;
    for (size_t s = 0; s < request->slab_count; s++) {
        double fraction = given_fraction(&places, &request->slabs[s], index);
        if (fraction <= 0.0 && usual > 0.0) {
            fraction = usual * dry_air(&places, &request->slabs[s]);
            defaulted |= fraction * amounts[s] > 0.0;
        }
        amounts[s] *= fraction;
    }
    if (defaulted && !request->in_air) {
        fw_warn(warnings,
                "no amount of %s is given, so collision-induced absorption takes %s of dry air",
                gas, fw_number_text(usual).text);
    }
}

static double air_column(const TableSumRequest *request, size_t s)
{
    if (request->air_column != NULL) {
        return request->air_column[s];
    }
    const Slab *slab = &request->slabs[s];
    double largest = 0.0;
    double column = 0.0;
    for (size_t i = 0; i < request->gas_count; i++) {
        if (slab->fraction[i] > largest && slab->column[i] > 0.0) {
            largest = slab->fraction[i];
            column = slab->column[i] / largest;
        }
    }
    return column;
}

static void warn_of_temperatures(const TableSumRequest *request, const TableBand *band,
                                 const double *amounts, Warnings *warnings)
{
    const bool of_air =
        fw_default_dry_fraction(band->gas) > 0.0 || fw_default_dry_fraction(band->partner) > 0.0 ||
        (!fw_table_band_is_pair(band) && band->low >= DOWNLOADED_CROSS_SECTIONS_START);
    double total = 0.0;
    for (size_t s = 0; s < request->slab_count; s++) {
        total += amounts[s];
    }
    for (size_t s = 0; s < request->slab_count; s++) {
        const double temperature = request->slabs[s].temperature;
        if (of_air && temperature >= COLDEST_AIR && temperature <= WARMEST_AIR) {
            continue;
        }
        const bool cold = temperature < band->coldest - TEMPERATURE_MARGIN;
        const bool hot = temperature > band->warmest + TEMPERATURE_MARGIN;
        const TableSet *nearest = &band->sets[cold ? 0 : band->set_count - 1];
        if ((cold || hot) &&
            (amounts[s] * nearest->peak > NOTABLE_DEPTH || amounts[s] > NOTABLE_SHARE * total)) {
            fw_warn(warnings,
                    "the table of %s is asked for more than %s K %s its %s temperature, %s K, "
                    "whose values are used",
                    fw_table_band_name(band).text, fw_number_text(TEMPERATURE_MARGIN).text,
                    cold ? "below" : "above", cold ? "lowest" : "highest",
                    fw_number_text(nearest->temperature).text);
        }
    }
}

void fw_band_amounts(const TableSumRequest *request, const TableBand *band, double *amounts,
                     Warnings *warnings)
{
    if (fw_table_band_is_pair(band)) {
        const bool counts = request->only_gas == NULL || fw_gas_same(request->only_gas, band->gas);
        /* k n_A n_B L = k x_A x_B n N, with no factor 1/2 for a like pair */
        for (size_t s = 0; s < request->slab_count; s++) {
            const Slab *slab = &request->slabs[s];
            const double density = /* molecules/cm3 */
                1e-6 * slab->pressure * PASCAL_PER_ATM / (BOLTZMANN * slab->temperature);
            amounts[s] = counts ? density * air_column(request, s) : 0.0;
        }
        /* A partner with no default goes first: if it is absent, no notice is due. */
        const bool gas_first = fw_default_dry_fraction(band->gas) == 0.0;
        apply_fraction(request, gas_first ? band->gas : band->partner, amounts, warnings);
        apply_fraction(request, gas_first ? band->partner : band->gas, amounts, warnings);
    } else {
        const size_t index = fw_request_gas(request, band->gas);
        for (size_t s = 0; s < request->slab_count; s++) {
            amounts[s] = index < request->gas_count ? request->slabs[s].column[index] : 0.0;
        }
    }
    warn_of_temperatures(request, band, amounts, warnings);
}
