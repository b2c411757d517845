#include "lines/line_list.h"

#include <math.h>
#include <string.h>

#include "base/constants.h"
#include "base/gas.h"
#include "base/search.h"
#include "lines/line_table.h"
#include "lines/partition_sum.h"

#define USUAL_WIDTH_EXPONENT 0.75

const char *fw_perturber_name(Perturber perturber)
{
    static const char *const NAMES[PERTURBER_COUNT] = {"CO2", "H2", "He", "H2O"};
    return NAMES[perturber];
}

bool fw_lines_feel(const LineList *lines, Perturber perturber)
{
    return lines->perturbed[perturber][PERTURBED_WIDTH] != NULL &&
           strcmp(fw_gas_of_molecule(lines->molecule)->name, fw_perturber_name(perturber)) != 0;
}

double fw_lines_perturbed_share(const LineList *lines, Perturber perturber, size_t first,
                                size_t end)
{
    const float *const *own = lines->perturbed[perturber];
    double all = 0.0;
    double given = 0.0;
    for (size_t n = first; own[PERTURBED_WIDTH] != NULL && n < end; n++) {
        const double intensity = lines->weight[n] * fw_line_radiation(lines->position[n]);
        const bool filled = own[PERTURBED_WIDTH][n] == lines->air_width[n] &&
                            own[PERTURBED_EXPONENT][n] == lines->width_exponent[n];
        all += intensity;
        given += filled ? 0.0 : intensity;
    }
    return all > 0.0 ? given / all : 0.0;
}

static double entry_or(const double *values, size_t index, double fallback)
{
    return values != NULL ? values[index] : fallback;
}

static fw_status add_arrays(LineTable *table, const LineArrays *arrays, fw_error *error)
{
    for (size_t i = 0; i < arrays->count; i++) {
        ShapeRow shape;
        bool shaped = false;
        for (size_t b = 0; b < BROADENER_COUNT; b++) {
            for (size_t c = 0; c < SHAPE_COLUMN_COUNT; c++) {
                shape.value[b][c] = entry_or(arrays->shape[b][c], i, NAN);
                shaped = shaped || arrays->shape[b][c] != NULL;
            }
        }
        PerturbedRow perturbed;
        for (size_t p = 0; p < PERTURBER_COUNT; p++) {
            for (size_t c = 0; c < PERTURBED_COLUMN_COUNT; c++) {
                perturbed.value[p][c] = entry_or(arrays->perturbed[p][c], i, NAN);
            }
        }
        const LineRow row = {
            .molecule = table->list.molecule,
            .isotopologue = arrays->isotopologue != NULL ? arrays->isotopologue[i] : 1,
            .position = arrays->position[i],
            .intensity = arrays->intensity[i],
            .air_width = arrays->air_width[i],
            .self_width = entry_or(arrays->self_width, i, 0.0),
            .lower_energy = entry_or(arrays->lower_energy, i, 0.0),
            .width_exponent = entry_or(arrays->width_exponent, i, USUAL_WIDTH_EXPONENT),
            .air_shift = entry_or(arrays->air_shift, i, 0.0),
            .label = arrays->label != NULL ? arrays->label[i] : 0,
            .shape = shaped ? &shape : NULL,
            .perturbed = &perturbed};
        const fw_status status = fw_line_table_add(table, &row, error);
        if (status != FW_OK) {
            fw_error_prefix(error, "%s line at index %zu: ", table->list.gas, i);
            return status;
        }
    }
    return fw_line_table_finish(table, error);
}

fw_status fw_line_list_create(const LineArrays *arrays, LineList **lines, fw_error *error)
{
    *lines = NULL;
    const Gas *gas = NULL;
    TRY(fw_gas_require(arrays->gas != NULL ? arrays->gas : "", &gas, error));
    if (gas->molecule == 0) {
        return BAD_INPUT(error, "%s has no partition sums, so it needs a cross-section table",
                         gas->name);
    }
    if (arrays->count > 0 &&
        (arrays->position == NULL || arrays->intensity == NULL || arrays->air_width == NULL)) {
        return BAD_INPUT(error, "lines need positions, intensities and air widths");
    }
    LineTable *table = NULL;
    TRY(fw_line_table_create(gas->molecule, &table, error));
    const fw_status status = add_arrays(table, arrays, error);
    if (status != FW_OK) {
        fw_line_table_destroy(table);
        return status;
    }
    *lines = &table->list;
    return FW_OK;
}

void fw_line_list_destroy(LineList *lines)
{
    fw_line_table_destroy((LineTable *)lines);
}

size_t fw_line_list_search(const LineList *lines, double wavenumber)
{
    return fw_count_below(lines->position, lines->count, wavenumber);
}

fw_status fw_line_list_partition_ratios(const LineList *lines, double temperature,
                                        double ratios[MAX_ISOTOPOLOGUES], fw_error *error)
{
    for (size_t s = 0; s < MAX_ISOTOPOLOGUES; s++) {
        ratios[s] = 1.0;
        if (s < lines->slot_count && !lines->slots[s].unscaled) {
            const Isotopologue *isotopologue =
                fw_isotopologue_find(lines->molecule, lines->slots[s].number);
            double reference = 0.0;
            double sum = 0.0;
            TRY(fw_partition_sum(isotopologue, REFERENCE_TEMPERATURE, &reference, error));
            TRY(fw_partition_sum(isotopologue, temperature, &sum, error));
            ratios[s] = reference / sum;
        }
    }
    return FW_OK;
}
