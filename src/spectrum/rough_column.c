#include "spectrum/rough_column.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"

#define DEEPEST_STRATUM 3e7 /* Pa: its bottom; each of the others has a quarter of the pressure */
#define WIDTH_EXPONENT 0.7  /* of temperature, for a typical line */

size_t fw_stratum_at(double pressure)
{
    return (size_t)fmin(fmax(log2(DEEPEST_STRATUM / pressure) / 2, 0), STRATA - 1);
}

fw_status fw_rough_column_create(const Absorber *const *absorbers, size_t count,
                                 const Tables *tables, RoughColumn *column, fw_error *error)
{
    size_t table_gases = 0;
    while (tables != NULL && fw_tables_gas(tables, table_gases) != NULL) {
        table_gases++;
    }
    *column = (RoughColumn){tables, count + table_gases,
                            calloc(count + table_gases + 1, sizeof(RoughGas))};
    if (column->gases == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t g = 0; g < column->gas_count; g++) {
        RoughGas *gas = &column->gases[g];
        gas->absorber = g < count ? absorbers[g] : NULL;
        gas->name = g < count ? absorbers[g]->lines.gas : fw_tables_gas(tables, g - count);
    }
    return FW_OK;
}

void fw_rough_column_free(RoughColumn *column)
{
    free(column->gases);
    *column = (RoughColumn){0};
}

/* Sums over the layers of a stratum, weighted by the gas's column. */
typedef struct {
    double column, temperature, pressure, fraction;
} Merged;

static void merge_layer(const Layers *layers, size_t index, double factor, const char *gas,
                        Merged *strata)
{
    const Layer *layer = &layers->layer[index];
    const double fraction = fw_layers_fraction(layers, index, gas);
    const double column = factor * fraction * layer->air_column;
    Merged *merged = &strata[fw_stratum_at(layer->pressure)];
    merged->column += column;
    merged->temperature += column * layer->temperature;
    merged->pressure += column * layer->pressure / PASCAL_PER_ATM;
    merged->fraction += column * fraction;
}

/* Keeps whatever makes lines stronger or narrower. */
static fw_status enclose(const Merged *merged, const Absorber *absorber, Stratum *stratum,
                         fw_error *error)
{
    const double temperature = merged->temperature / merged->column;
    const double broadening = merged->pressure / merged->column *
                              pow(REFERENCE_TEMPERATURE / temperature, WIDTH_EXPONENT);
    const double self = broadening * merged->fraction / merged->column;
    const bool first = stratum->column == 0;
    const double least = first ? merged->column : stratum->least * stratum->column;
    stratum->column = fmax(stratum->column, merged->column);
    stratum->least = fmin(least, merged->column) / stratum->column;
    stratum->temperature = fmax(stratum->temperature, temperature);
    if (first || broadening + self < stratum->air + 2 * stratum->self) {
        stratum->self = self;
        stratum->air = broadening - self;
    }
    if (absorber != NULL) {
        /* The mean of equal temperatures may round to beyond the end of a table. */
        double ratios[MAX_ISOTOPOLOGUES];
        TRY(fw_line_list_partition_ratios(&absorber->lines, (float)temperature, ratios, error));
        for (size_t slot = 0; slot < absorber->lines.slot_count; slot++) {
            stratum->partition = fmax(stratum->partition, ratios[slot]);
        }
    }
    return FW_OK;
}

fw_status fw_rough_column_add(RoughColumn *column, const Layers *layers, const Ray *ray,
                              double factor, fw_error *error)
{
    const size_t count = ray != NULL ? fw_ray_passes(ray) : layers->count;
    for (RoughGas *gas = column->gases; gas < column->gases + column->gas_count; gas++) {
        Merged merged[STRATA] = {0};
        for (size_t i = 0; i < count; i++) {
            const Segment *segment = ray != NULL ? fw_ray_pass(ray, i) : NULL;
            merge_layer(layers, segment != NULL ? segment->layer : i,
                        segment != NULL ? segment->factor : factor, gas->name, merged);
        }
        for (size_t s = 0; s < STRATA; s++) {
            if (merged[s].column > 0) {
                TRY(enclose(&merged[s], gas->absorber, &gas->strata[s], error));
            }
        }
    }
    return FW_OK;
}
