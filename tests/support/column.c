#include "support/column.h"

#include <stdlib.h>

void column_create(Column *column, int kernel_case, double low, double high, size_t count)
{
    const bool single = kernel_case % 2 == 0;
    const Isa isa = (Isa)(kernel_case / 2);
    *column = (Column){0};
    for (size_t l = 0; l < COLUMN_LAYERS; l++) {
        column->layer[l] =
            (Layer){.temperature = 250.0, .bottom_temperature = 250.0, .top_temperature = 250.0};
    }
    column->layers =
        (Layers){.count = COLUMN_LAYERS, .total = COLUMN_LAYERS, .layer = column->layer};
    column->scene = (Scene){.layers = &column->layers,
                            .surface_temperature = 250.0,
                            .surface_emissivity = 1.0,
                            .tolerance = single ? 1e-3 : 1e-7,
                            .isa = isa <= fw_isa_widest() ? isa : ISA_PORTABLE};
    fw_error error;
    ASSERT_OK(fw_block_shape(&column->depth, COLUMN_LAYERS, count, single, &error), error);
    memset(column->depth.values, 0, column->depth.capacity);
    column->wavenumber = malloc(count * sizeof(double));
    column->weight = malloc(count * sizeof(double));
    const double step = (high - low) / (double)(count - 1);
    for (size_t i = 0; i < count; i++) {
        column->wavenumber[i] = low + step * (double)i;
        column->weight[i] = i == 0 || i + 1 == count ? 0.5 * step : step;
    }
}

void column_free(Column *column)
{
    fw_block_free(&column->depth);
    free(column->wavenumber);
    free(column->weight);
}

void column_randomise_temperatures(Column *column, uint64_t *seed, double coldest, double warmest)
{
    double level = random_uniform(seed, coldest, warmest);
    for (size_t l = 0; l < COLUMN_LAYERS; l++) {
        Layer *layer = &column->layer[l];
        layer->bottom_temperature = level;
        layer->top_temperature = level = random_uniform(seed, coldest, warmest);
        const double share = random_uniform(seed, 0.3, 0.7);
        layer->temperature = share * level + (1.0 - share) * layer->bottom_temperature;
    }
    column->scene.surface_temperature = random_uniform(seed, coldest, warmest);
}

void column_randomise_depths(Column *column, uint64_t *seed, double least, double most)
{
    for (size_t l = 0; l < COLUMN_LAYERS; l++) {
        double size = 0.0;
        for (size_t i = 0; i < column->depth.count; i++) {
            size = i % 100 == 0 ? random_logarithmic(seed, least, most) : size;
            fw_block_set(&column->depth, l, i, size * random_uniform(seed, 0.2, 1.0));
        }
    }
}

long double textbook_planck(double wavenumber, double temperature)
{
    const long double h = 6.62607015e-34L;
    const long double c = 299792458.0L;
    const long double k = 1.380649e-23L;
    const long double per_metre = 100.0L * wavenumber;
    return 200.0L * h * c * c * powl(per_metre, 3) / expm1l(h * c * per_metre / (k * temperature));
}

long double through_layer(long double entering, long double depth, double wavenumber,
                          double near_temperature, double mean_temperature)
{
    if (depth == 0.0L) {
        return entering;
    }
    const long double near = textbook_planck(wavenumber, near_temperature);
    const long double far = 2.0L * textbook_planck(wavenumber, mean_temperature) - near;
    /* The integral of (near + (far - near) s / depth) exp(-s) from 0 to depth. */
    const long double absorbed = -expm1l(-depth);
    return entering * expl(-depth) + near * absorbed +
           (far - near) * (absorbed / depth - expl(-depth));
}
