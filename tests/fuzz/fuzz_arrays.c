/* Finding the profile in a dataset. Each eight bytes make one array of a known name, with any
 * dimensions, and with units and values that usually suit it. */
#include <math.h>

#include "base/constants.h"
#include "fuzz/atmospheres.h"

enum {
    RECORD_BYTES = 8,
    MOST_ARRAYS = 12,
    MOST_VALUES = 6 * 6 * 6
};

static const struct {
    const char *name;
    const char *units;
    double first, last;
} kinds[] = {{"pressure", "hPa", 1000, 1},
             {"t", "K", 290, 220},
             {"z", "km", 0, 48},
             {"z_agl", "m", 10, 4e4},
             {"q", "1", 0.01, 0},
             {"r", "%", 90, 1},
             {"o3_mmr", "1", 1e-7, 1e-5},
             {"CO2", "%", 95, 96},
             {"sp", "Pa", 1.03e5, 6e4},
             {"orog", "m", 0, 3000},
             {"skt", "K", 280, 300},
             {"sw_albedo", "1", 0.1, 0.9},
             {"pressure_hl", "", 1e5, 0},
             {"temperature_fl", "K", 280, 230},
             {"hyam", "Pa", 0, 100},
             {"hybm", "1", 0.99, 0},
             {"lev", "1", 1, 0},
             {"lat", "degrees_north", -90, 90},
             {"time", "days since 2000-01-01", 0, 9},
             {"qc_t", "", 0, 9},
             {"weight", "", 0, 1},
             {"mole_fraction", "1", 0.01, 1e-6},
             {"gas", "", 0, 0}};
static const char *const dimensions[] = {"lev",  "layer",  "lat", "time",
                                         "expt", "expver", "gas", "band"};
static const size_t sizes[] = {4, 3, 2, 3, 2, 2, 2, 6};
static const fw_attribute formulas[] = {{"formula_terms", "sigma: lev ps: sp", NULL, 0},
                                        {"formula_terms", "a: z b: hybm orog: orog", NULL, 0},
                                        {"formula_terms", "a: hybm b: lev p0: sp ps: sp", NULL, 0}};
static const char *const labels[MOST_VALUES] = {"H2O", "CO2"};

/* The bytes are the kind, three dimensions, the rank, a slip, and a value with its place. */
static fw_array make_array(const uint8_t *bytes, double *values)
{
    const size_t kind = bytes[0] % COUNT_OF(kinds);
    const uint8_t slip = bytes[5];
    fw_array array = {.name = kinds[kind].name,
                      .units = kinds[slip < COUNT_OF(kinds) ? slip : kind].units,
                      .rank = bytes[4] % 4,
                      .values = values};
    size_t count = 1;
    for (size_t d = 0; d < array.rank; d++) {
        const uint8_t choice = bytes[1 + d];
        array.dimensions[d] = dimensions[choice % COUNT_OF(dimensions)];
        array.shape[d] = choice < 240 ? sizes[choice % COUNT_OF(sizes)] : choice % 5;
        count *= array.shape[d];
    }
    for (size_t n = 0; n < count; n++) {
        const double share = count > 1 ? (double)n / (double)(count - 1) : 0.0;
        values[n] = kinds[kind].first + share * (kinds[kind].last - kinds[kind].first);
    }
    if (bytes[6] < count) {
        const double odd[] = {NAN, 0.0, -1.0, 1e300, 2.0 * values[bytes[6]]};
        values[bytes[6]] = odd[bytes[7] % COUNT_OF(odd)];
    }
    if (slip >= 250) {
        array.attributes = &formulas[slip % COUNT_OF(formulas)];
        array.attribute_count = 1;
    }
    if (kind + 1 == COUNT_OF(kinds) || slip == 249) {
        array.type = FW_TEXT;
        array.values = (const void *)labels;
    }
    return array;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static double values[MOST_ARRAYS][MOST_VALUES];
    fw_array arrays[MOST_ARRAYS];
    size_t count = 0;
    for (; count < MOST_ARRAYS && (count + 1) * RECORD_BYTES <= size; count++) {
        arrays[count] = make_array(data + count * RECORD_BYTES, values[count]);
    }
    fuzz_atmosphere(&(AtmosphereOptions){.arrays = arrays,
                                         .array_count = count,
                                         .surface = {.has_pressure = size % 2 == 1,
                                                     .pressure = 8e4,
                                                     .has_altitude = size % 4 >= 2}});
    return 0;
}
