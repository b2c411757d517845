#include "absorption/absorber.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/diagonal.h"

#define WINDOW_MARGIN 300.0 /* cm-1: the paper's, in its section on numerical examples */
#define SHIFT_MARGIN 2.0    /* cm-1: more than lines shift below 100 atm */

/* Fills in the edges, and where each group starts in the whole list. */
static fw_status form_groups(Absorber *absorber, double low, double high, fw_error *error)
{
    const LineList *lines = &absorber->lines;
    const ModelOptions *options = &absorber->options;
    size_t count = 1;
    if (options->groups == GROUPS_EDGES) {
        count = options->edge_count - 1;
    } else if (options->groups == GROUPS_AUTO) {
        count = lines->band_edge_count + 1;
    }
    double *edges = absorber->edges = calloc(count + 1, sizeof *edges);
    size_t *start = absorber->group_start = calloc(count + 1, sizeof *start);
    if (edges == NULL || start == NULL) {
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
    absorber->group_count = count;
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
    lines->position += first;
    lines->weight += first;
    lines->lower_energy += first;
    lines->air_width += first;
    lines->self_width += first;
    lines->width_exponent += first;
    lines->air_shift += first;
    lines->slot += first;
    for (size_t broadener = 0; broadener < BROADENER_COUNT; broadener++) {
        for (size_t column = 0; column < SHAPE_COLUMN_COUNT; column++) {
            if (lines->shape[broadener][column] != NULL) {
                lines->shape[broadener][column] += first;
            }
        }
    }
}

typedef struct {
    char *free_space;
    size_t mirrored; /* the first lines, which have a mirror line */
    size_t count;
} MirrorCopy;

/* Copies an array of lines behind its first entries in reverse, and pads it. */
static void *copy_with_mirror(MirrorCopy *copy, const void *array, size_t size)
{
    char *const to = copy->free_space;
    for (size_t n = 0; n < copy->mirrored; n++) {
        memcpy(to + n * size, (const char *)array + (copy->mirrored - 1 - n) * size, size);
    }
    memcpy(to + copy->mirrored * size, array, copy->count * size);
    copy->free_space += (copy->mirrored + copy->count + LINE_PADDING) * size;
    return to;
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
    const size_t line_size = 2 * sizeof(double) + 5 * sizeof(float) + sizeof(uint8_t);
    absorber->owned = calloc(mirrored + lines->count + LINE_PADDING, line_size);
    if (absorber->owned == NULL) {
        return OUT_OF_MEMORY(error);
    }
    MirrorCopy copy = {absorber->owned, mirrored, lines->count};
    double *position = copy_with_mirror(&copy, lines->position, sizeof(double));
    lines->weight = copy_with_mirror(&copy, lines->weight, sizeof(double));
    float *shift = copy_with_mirror(&copy, lines->air_shift, sizeof(float));
    lines->lower_energy = copy_with_mirror(&copy, lines->lower_energy, sizeof(float));
    lines->air_width = copy_with_mirror(&copy, lines->air_width, sizeof(float));
    lines->self_width = copy_with_mirror(&copy, lines->self_width, sizeof(float));
    lines->width_exponent = copy_with_mirror(&copy, lines->width_exponent, sizeof(float));
    lines->slot = copy_with_mirror(&copy, lines->slot, sizeof(uint8_t));
    for (size_t n = 0; n < mirrored; n++) {
        position[n] = -position[n];
        shift[n] = -shift[n];
    }
    lines->position = position;
    lines->air_shift = shift;
    lines->count += mirrored;
    memset((void *)lines->shape, 0, sizeof lines->shape);
    return FW_OK;
}

static fw_status form_truncated_group(Absorber *absorber, fw_error *error)
{
    TRY(add_mirror_lines(absorber, error));
    absorber->edges[1] = absorber->edges[absorber->group_count];
    absorber->group_start[1] = absorber->lines.count;
    absorber->group_count = 1;
    return FW_OK;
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

static fw_status take_table_columns(Absorber *absorber, fw_error *error)
{
    LineList *lines = &absorber->lines;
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
        const LineRate width = table_rate(lines, SHAPE_WIDTH, SHAPE_WIDTH_EXPONENT);
        lines->air_width = width.air;
        lines->self_width = width.self;
        lines->width_exponent = width.exponent;
        lines->air_shift = lines->shape[BROADENER_AIR][SHAPE_SHIFT];
    }
    return FW_OK;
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
                    absorber->lines.gas, absorber->edges[g], absorber->edges[g + 1], model->name);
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
                absorber->edges[0], absorber->edges[absorber->group_count]);
    }
    if (options->passive && options->scale > 1.0 && model->mixing != MIXING_NONE &&
        !model->strong_collision) {
        fw_warn(warnings,
                "coupling.scale of %g is ignored for %s, as coupling.passive already gives the "
                "largest rate without gain",
                options->scale, absorber->lines.gas);
    }
}

static fw_status prepare(Absorber *absorber, double low, double high, Warnings *warnings,
                         fw_error *error)
{
    TRY(form_groups(absorber, low, high, error));
    drop_ungrouped_lines(absorber);
    TRY(take_table_columns(absorber, error));
    TRY(check_group_sizes(absorber, warnings, error));
    warn_of_options(absorber, warnings);
    if (fw_model_traits(absorber->options.kind)->truncated) {
        TRY(form_truncated_group(absorber, error));
    }
    /* The caller's edges need not outlive this call. */
    if (absorber->options.groups == GROUPS_EDGES) {
        absorber->options.edges = absorber->edges;
        absorber->options.edge_count = absorber->group_count + 1;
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
    made->options = *options;
    made->lines = *lines;
    const fw_status status = prepare(made, low, high, warnings, error);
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
        free(absorber->owned);
        free(absorber->group_start);
        free(absorber->edges);
        free(absorber);
    }
}
