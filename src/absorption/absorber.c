#include "absorption/absorber.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/bands.h"
#include "absorption/diagonal.h"
#include "absorption/fast/fast.h"
#include "absorption/oxygen.h"
#include "base/gas.h"
#include "lines/line_table.h"

#define WINDOW_MARGIN 300.0 /* cm-1: the paper's, in its section on numerical examples */
#define SEVERAL_BANDS 1000  /* lines; fewer are a band or two, which band systems couple as well */
#define SHIFT_MARGIN 2.0    /* cm-1: more than lines shift below 100 atm */

/* Fills in the edges, and where each group starts in the whole list. */
static fw_status form_groups(Absorber *absorber, double low, double high, fw_error *error)
{
    const LineList *lines = &absorber->lines;
    const ModelOptions *options = &absorber->options;
    size_t count = 1;
    if (options->groups == GROUPS_EDGES) {
        count = options->edge_count - 1;
    } else if (options->groups != GROUPS_WINDOW) {
        count = lines->band_edge_count + 1;
    }
    double *edges = absorber->edges = calloc(count + 1, sizeof *edges);
    size_t *start = absorber->group_start = calloc(count + 1, sizeof *start);
    absorber->branch_count = malloc(count);
    if (edges == NULL || start == NULL || absorber->branch_count == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (options->groups == GROUPS_EDGES) {
        memcpy(edges, options->edges, (count + 1) * sizeof *edges);
    } else if (options->groups == GROUPS_WINDOW) {
        edges[0] = fmax(low - WINDOW_MARGIN, 0.0);
        edges[1] = high + WINDOW_MARGIN;
    } else {
        for (size_t g = 1; g < count; g++) {
            edges[g] = lines->band_edges[g - 1];
        }
        const double last = lines->count > 0 ? lines->position[lines->count - 1] : 0.0;
        edges[count] = floor(fmax(last, edges[count - 1])) + 1.0;
    }
    for (size_t g = 0; g < count; g++) {
        start[g] = fw_line_list_search(lines, edges[g]);
    }
    start[count] = fw_line_list_search(lines, nextafter(edges[count], INFINITY));
    memset(absorber->branch_count, 1, count);
    absorber->group_count = count;
    absorber->edge_count = count + 1;
    absorber->left_out = lines->count - (start[count] - start[0]);
    return FW_OK;
}

/* Narrows the borrowed list to the lines in the groups. */
static void drop_ungrouped_lines(Absorber *absorber)
{
    LineList *lines = &absorber->lines;
    const size_t first = absorber->group_start[0];
    lines->count -= absorber->left_out;
    if (first == 0) {
        return;
    }
    for (size_t g = 0; g <= absorber->group_count; g++) {
        absorber->group_start[g] -= first;
    }
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        const char *values = fw_line_column(lines, c);
        fw_line_column_set(lines, c,
                           values != NULL ? values + first * fw_line_column_size(c) : NULL);
    }
}

static void negate(const float *values, size_t count)
{
    for (size_t n = 0; values != NULL && n < count; n++) {
        ((float *)values)[n] = -values[n];
    }
}

/* The Van Vleck-Huber sum has a second line at minus each position. Only those within the cut-off
 * of zero can reach a positive wavenumber. */
static fw_status add_mirror_lines(Absorber *absorber, fw_error *error)
{
    LineList *lines = &absorber->lines;
    const size_t mirrored = fw_line_list_search(lines, absorber->options.cutoff + SHIFT_MARGIN);
    if (mirrored == 0) {
        return FW_OK;
    }
    const size_t count = mirrored + lines->count;
    uint32_t *numbers = malloc(count * sizeof *numbers);
    if (numbers == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t n = 0; n < count; n++) {
        numbers[n] = (uint32_t)(n < mirrored ? mirrored - 1 - n : n - mirrored);
    }
    const LineList borrowed = *lines;
    const fw_status status =
        fw_line_list_gather(&borrowed, numbers, count, lines, &absorber->owned[0], error);
    free(numbers);
    TRY(status);
    for (size_t n = 0; n < mirrored; n++) { /* the copy is the absorber's own */
        ((double *)lines->position)[n] = -lines->position[n];
    }
    negate(lines->air_shift, mirrored);
    for (size_t p = 0; p < PERTURBER_COUNT; p++) {
        negate(lines->perturbed[p][PERTURBED_SHIFT], mirrored);
    }
    return FW_OK;
}

static fw_status form_truncated_group(Absorber *absorber, fw_error *error)
{
    TRY(add_mirror_lines(absorber, error));
    absorber->edges[1] = absorber->edges[absorber->group_count];
    absorber->group_start[1] = absorber->lines.count;
    absorber->group_count = 1;
    absorber->edge_count = 2;
    return FW_OK;
}

/* The replaced lines stay in `lines`, since they tell where the spectrum needs fine sampling. */
static fw_status drop_microwave_oxygen(Absorber *absorber, fw_error *error)
{
    const LineList *lines = &absorber->lines;
    if (lines->molecule != MOLECULE_O2) {
        return BAD_INPUT(error,
                         "model rosenkranz24 is for O2 alone, not for %s; use model: auto, or "
                         "per_gas: {O2: {model: rosenkranz24}}",
                         lines->gas);
    }
    absorber->rank = malloc((lines->count + 1) * sizeof *absorber->rank);
    if (absorber->rank == NULL) {
        return OUT_OF_MEMORY(error);
    }
    size_t count = 0;
    for (size_t g = 1, n = 0; g <= absorber->group_count; g++) {
        for (; n < absorber->group_start[g]; n++) {
            absorber->rank[count] = (uint32_t)n;
            count += !fw_oxygen_replaces(lines->position[n]);
        }
        absorber->group_start[g] = count;
    }
    return fw_line_list_gather(lines, absorber->rank, count, &absorber->grouped,
                               &absorber->owned[1], error);
}

/* The width at 296 K, its exponent and the shift all count. Between 110 and 800 K, the logarithm
 * that multiplies the exponent is within 1. */
static void find_sensitivities(Absorber *absorber)
{
    const LineList *lines = &absorber->lines;
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        const float *const *own = lines->perturbed[p];
        for (size_t n = fw_lines_feel(lines, p) ? 0 : lines->count; n < lines->count; n++) {
            const double width = own[PERTURBED_WIDTH][n];
            const double air = lines->air_width[n];
            const double change =
                fabs(width - air) + fabsf(own[PERTURBED_SHIFT][n] - lines->air_shift[n]) +
                width * expm1(fabs((double)own[PERTURBED_EXPONENT][n] - lines->width_exponent[n]));
            absorber->sensitivity[p] = fmax(absorber->sensitivity[p], change / fmin(width, air));
        }
    }
    if (fw_model_traits(absorber->options.kind)->microwave_oxygen) {
        absorber->sensitivity[PERTURBER_H2O] =
            fmax(absorber->sensitivity[PERTURBER_H2O], OXYGEN_WATER_SENSITIVITY);
    }
}

static LineRate table_rate(const LineList *lines, ShapeColumn value, ShapeColumn exponent)
{
    return (LineRate){.air = lines->shape[BROADENER_AIR][value],
                      .self = lines->shape[BROADENER_SELF][value],
                      .exponent = lines->shape[BROADENER_AIR][exponent]};
}

/* Fits sometimes give one, but neither profile holds for it. */
static fw_status refuse_negative(const LineList *lines, LineRate rate, const char *key,
                                 const char *meaning, fw_error *error)
{
    for (size_t n = 0; n < lines->count; n++) {
        if (rate.air[n] < 0.0F || rate.self[n] < 0.0F) {
            return BAD_INPUT(error,
                             "%s is \"lines\", but the %s line at %.6f cm-1 has a negative %s "
                             "(%g cm-1/atm); write 0 there in the table, or give %s one number",
                             key, lines->gas, lines->position[n], meaning,
                             fminf(rate.air[n], rate.self[n]), key);
        }
    }
    return FW_OK;
}

static void take_fitted_widths(Absorber *absorber)
{
    LineList *lines = &absorber->lines;
    if (absorber->options.speed_dependence.from_lines && lines->speed_count > 0) {
        const LineRate width = table_rate(lines, SHAPE_WIDTH, SHAPE_WIDTH_EXPONENT);
        lines->air_width = width.air;
        lines->self_width = width.self;
        lines->width_exponent = width.exponent;
        lines->air_shift = lines->shape[BROADENER_AIR][SHAPE_SHIFT];
    }
}

static fw_status take_table_columns(Absorber *absorber, fw_error *error)
{
    const LineList *lines = &absorber->grouped;
    if (absorber->options.dicke.from_lines) {
        if (lines->dicke_count == 0) {
            return BAD_INPUT(error,
                             "dicke is \"lines\", but no %s line has a Dicke rate; give a HAPI "
                             "table with values of nu_HT_air, or one rate such as dicke: 0.02",
                             lines->gas);
        }
        absorber->dicke = table_rate(lines, SHAPE_DICKE, SHAPE_DICKE_EXPONENT);
        TRY(refuse_negative(lines, absorber->dicke, "dicke", "Dicke rate", error));
    }
    if (absorber->options.speed_dependence.from_lines) {
        if (lines->speed_count == 0) {
            return BAD_INPUT(error,
                             "speed_dependence is \"lines\", but no %s line has one; give a HAPI "
                             "table with values of gamma_SDV_2_air_296, gamma_HT_2_air_296 or "
                             "SD_air, or one ratio such as speed_dependence: 0.1",
                             lines->gas);
        }
        absorber->speed_width = table_rate(lines, SHAPE_SPEED_WIDTH, SHAPE_SPEED_WIDTH_EXPONENT);
        TRY(refuse_negative(lines, absorber->speed_width, "speed_dependence",
                            "speed dependence of its width", error));
        absorber->speed_shift = lines->shape[BROADENER_AIR][SHAPE_SPEED_SHIFT];
    }
    return FW_OK;
}

double fw_group_end(const Absorber *absorber, size_t group, bool upper)
{
    return group + 1 < absorber->edge_count
               ? absorber->edges[group + upper]
               : absorber->grouped.position[absorber->group_start[group + upper] - upper];
}

static fw_status check_group_sizes(const Absorber *absorber, Warnings *warnings, fw_error *error)
{
    const ModelTraits *model = fw_model_traits(absorber->options.kind);
    const size_t strongest = absorber->options.strongest;
    for (size_t g = 0; g < absorber->group_count; g++) {
        const size_t count = absorber->group_start[g + 1] - absorber->group_start[g];
        if (model->mixing == MIXING_EIGEN) {
            TRY(fw_diagonal_check_size(count < strongest ? count : strongest, error));
        }
        if (model->strong_collision && count == 1) {
            fw_warn(warnings,
                    "the group of %s from %g to %g cm-1 has one line, to which model %s gives no "
                    "pressure broadening; use model: projection",
                    absorber->lines.gas, fw_group_end(absorber, g, false),
                    fw_group_end(absorber, g, true), model->name);
        }
    }
    return FW_OK;
}

static void warn_of_options(const Absorber *absorber, Warnings *warnings)
{
    const ModelOptions *options = &absorber->options;
    const ModelTraits *model = fw_model_traits(options->kind);
    if (options->groups == GROUPS_EDGES && absorber->left_out > 0) {
        fw_warn(warnings,
                "%zu of %zu %s lines lie outside coupling.groups (%g to %g cm-1) and are left out",
                absorber->left_out, absorber->left_out + absorber->lines.count, absorber->lines.gas,
                absorber->edges[0], absorber->edges[absorber->edge_count - 1]);
    }
    if (options->passive && options->scale > 1.0 && model->mixing != MIXING_NONE &&
        !model->strong_collision) {
        fw_warn(warnings,
                "coupling.scale of %g is ignored for %s, as coupling.passive already gives the "
                "largest rate without gain",
                options->scale, absorber->lines.gas);
    }
}

static void warn_of_missing_labels(const ModelOptions *asked, const Absorber *absorber, double low,
                                   double high, Warnings *warnings)
{
    const LineList *lines = &absorber->lines;
    const size_t nearby = fw_line_list_search(lines, high + WINDOW_MARGIN) -
                          fw_line_list_search(lines, low - WINDOW_MARGIN);
    if (asked->kind == MODEL_AUTO && !asked->groups_given && lines->molecule == MOLECULE_CO2 &&
        absorber->options.groups == GROUPS_AUTO && nearby >= SEVERAL_BANDS) {
        fw_warn(warnings,
                "the records of CO2 do not name their bands, so its lines are coupled by band "
                "system, which is several K off in Q branches; `farwing download CO2` gets a list "
                "that does, and model: projection accepts this one");
    }
}

static fw_status prepare(Absorber *absorber, double low, double high, Warnings *warnings,
                         fw_error *error)
{
    const ModelTraits *model = fw_model_traits(absorber->options.kind);
    TRY(form_groups(absorber, low, high, error));
    drop_ungrouped_lines(absorber);
    warn_of_options(absorber, warnings);
    if (model->truncated) {
        TRY(form_truncated_group(absorber, error));
    }
    take_fitted_widths(absorber);
    find_sensitivities(absorber);
    absorber->grouped = absorber->lines;
    if (model->microwave_oxygen) {
        TRY(drop_microwave_oxygen(absorber, error));
    }
    if (absorber->options.groups == GROUPS_BANDS && model->mixing != MIXING_NONE) {
        TRY(fw_group_by_band(absorber, warnings, error));
    }
    TRY(take_table_columns(absorber, error));
    TRY(check_group_sizes(absorber, warnings, error));
    /* The caller's edges need not outlive this call. */
    if (absorber->options.groups == GROUPS_EDGES) {
        absorber->options.edges = absorber->edges;
        absorber->options.edge_count = absorber->edge_count;
    }
    return FW_OK;
}

fw_status fw_absorber_create(const LineList *lines, const ModelOptions *options, double low,
                             double high, Absorber **absorber, Warnings *warnings, fw_error *error)
{
    *absorber = NULL;
    TRY(fw_model_check(options, error));
    Absorber *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->options = fw_model_resolve(options, lines);
    made->lines = *lines;
    for (size_t number = 0; number < MAX_ISOTOPOLOGUES; number++) {
        made->share[number] = 1.0;
    }
    warn_of_missing_labels(options, made, low, high, warnings);
    fw_status status = prepare(made, low, high, warnings, error);
    if (status == FW_OK) {
        status = fw_fast_gas_create(made, &made->fast, error);
    }
    if (status != FW_OK) {
        fw_absorber_destroy(made);
        return status;
    }
    *absorber = made;
    return FW_OK;
}

void fw_absorber_destroy(Absorber *absorber)
{
    if (absorber != NULL) {
        fw_absorber_destroy(absorber->owned_whole);
        free(absorber->owned_part);
        fw_fast_gas_destroy(absorber->fast);
        free(absorber->owned[0]);
        free(absorber->owned[1]);
        free(absorber->rank);
        free(absorber->branch_count);
        free(absorber->group_start);
        free(absorber->edges);
        free(absorber);
    }
}
