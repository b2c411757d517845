#include "absorption/model_cases.h"

#include "base/constants.h"
#include "support/one_gas.h"

CaseLines case_random_lines(uint64_t seed, size_t count, double low, double high)
{
    CaseLines lines = {.count = count};
    for (size_t n = 0; n < count; n++) {
        lines.position[n] = random_uniform(&seed, low, high);
        lines.intensity[n] = random_logarithmic(&seed, 1e-23, 1e-19);
        lines.width[n] = random_uniform(&seed, 0.05, 0.09);
        lines.shift[n] = random_uniform(&seed, -0.008, 0.002);
    }
    return lines;
}

LineList *case_line_list(const CaseLines *lines)
{
    LineArrays arrays = {.gas = "CO2",
                         .count = lines->count,
                         .position = lines->position,
                         .intensity = lines->intensity,
                         .air_width = lines->width,
                         .air_shift = lines->shift,
                         .label = lines->label};
    if (lines->has_shape) {
        arrays.shape[BROADENER_AIR][SHAPE_SPEED_WIDTH] = lines->speed_width;
        arrays.shape[BROADENER_AIR][SHAPE_SPEED_SHIFT] = lines->speed_shift;
        arrays.shape[BROADENER_AIR][SHAPE_DICKE] = lines->dicke;
    }
    LineList *list = NULL;
    fw_error error;
    ASSERT_OK(fw_line_list_create(&arrays, &list, &error), error);
    return list;
}

ModelCase case_of(const LineList *lines, ModelKind kind, int method)
{
    static const double edges[] = {0.0, 20000.0};
    ModelCase model = {.lines = lines,
                       .options = fw_model_defaults(),
                       .method = (Method)method,
                       .pressure = 1.0,
                       .temperature = REFERENCE_TEMPERATURE,
                       .isa = fw_isa_widest()};
    model.options.kind = kind;
    model.options.groups = GROUPS_EDGES;
    model.options.edges = edges;
    model.options.edge_count = COUNT_OF(edges);
    return model;
}

void case_spectrum(ModelCase *model, const double *wavenumber, size_t count, double *spectrum)
{
    const double low = wavenumber[0];
    const double high = wavenumber[count - 1];
    fw_error error;
    Absorber *absorber = NULL;
    ASSERT_OK(fw_absorber_create(model->lines, &model->options, low, high, &absorber,
                                 model->warnings, &error),
              error);
    const double column = 1.0;
    const Slab slab = {model->pressure, model->temperature, &model->fraction, &column, 0.0, {0}};
    const OneGas gas = {absorber, &slab, model->method, 1e-8,
                        low,      high,  model->isa,    model->warnings};
    Block block = {0};
    ASSERT_OK(fw_block_shape(&block, 1, count, false, &error), error);
    model->clipped = one_gas_depth(&gas, wavenumber, &block);
    for (size_t i = 0; i < count; i++) {
        const double energy = SECOND_RADIATION * wavenumber[i] / model->temperature;
        spectrum[i] = fw_block_get(&block, 0, i) / (wavenumber[i] * -expm1(-energy));
    }
    fw_block_free(&block);
    fw_absorber_destroy(absorber);
}

double case_doppler_width(const LineList *lines, double position)
{
    const double mass = 1e-3 * lines->slots[0].mass / AVOGADRO;
    return position * sqrt(2.0 * BOLTZMANN * REFERENCE_TEMPERATURE / mass) / SPEED_OF_LIGHT;
}
