#include <omp.h>
#include <stdlib.h>

#include "api/handles.h"

static fw_status make_room(fw_lines *lines, size_t count, fw_error *error)
{
    lines->lists = (const LineList **)calloc(count + 1, sizeof(LineList *));
    return lines->lists == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

static fw_status hand_over(fw_lines *made, fw_status status, fw_lines **lines)
{
    if (status == FW_OK) {
        *lines = made;
    } else {
        fw_lines_destroy(made);
    }
    return status;
}

static fw_status load(const char *const *paths, size_t path_count, fw_lines *lines, fw_error *error)
{
    for (size_t i = 0; i < path_count; i++) {
        if (paths[i] == NULL) {
            return BAD_INPUT(error, "fw_lines_load: path %zu is null", i);
        }
    }
    const LineRequest request = {
        .paths = paths, .path_count = path_count, .threads = omp_get_max_threads()};
    TRY(fw_line_set_load(&request, &lines->set, &lines->warnings, error));
    TRY(make_room(lines, lines->set->count, error));
    for (; lines->count < lines->set->count; lines->count++) {
        lines->lists[lines->count] = &lines->set->lists[lines->count];
    }
    return FW_OK;
}

fw_status fw_lines_load(const char *const *paths, size_t path_count, fw_lines **lines,
                        fw_error *error)
{
    if (lines != NULL) {
        *lines = NULL;
    }
    if (lines == NULL || paths == NULL || path_count == 0) {
        return BAD_INPUT(error, "fw_lines_load needs at least one path, and a place for the lines");
    }
    fw_lines *made = calloc(1, sizeof *made);
    return hand_over(
        made, made == NULL ? OUT_OF_MEMORY(error) : load(paths, path_count, made, error), lines);
}

/* Keeps the lists in the order of HITRAN's numbers, as files give them, so that the caller's order
 * changes no bit of a result. */
static fw_status add_gas(const fw_line_arrays *gas, fw_lines *lines, fw_error *error)
{
    if (gas->gas == NULL) {
        return BAD_INPUT(error, "fw_lines_create: the name of gas %zu is null", lines->count);
    }
    const LineArrays arrays = {.gas = gas->gas,
                               .count = gas->count,
                               .position = gas->position,
                               .intensity = gas->intensity,
                               .air_width = gas->air_width,
                               .self_width = gas->self_width,
                               .lower_energy = gas->lower_energy,
                               .width_exponent = gas->width_exponent,
                               .air_shift = gas->air_shift,
                               .isotopologue = gas->isotopologue};
    LineList *list = NULL;
    TRY(fw_line_list_create(&arrays, &list, error));
    size_t place = lines->count++;
    for (; place > 0 && lines->lists[place - 1]->molecule > list->molecule; place--) {
        lines->lists[place] = lines->lists[place - 1];
    }
    lines->lists[place] = list;
    if (place > 0 && lines->lists[place - 1]->molecule == list->molecule) {
        return BAD_INPUT(error, "%s is given twice; put all its lines in one set of arrays",
                         list->gas);
    }
    return FW_OK;
}

fw_status fw_lines_create(const fw_line_arrays *gases, size_t gas_count, fw_lines **lines,
                          fw_error *error)
{
    if (lines != NULL) {
        *lines = NULL;
    }
    if (lines == NULL || gases == NULL || gas_count == 0) {
        return BAD_INPUT(error,
                         "fw_lines_create needs at least one gas, and a place for the lines");
    }
    fw_lines *made = calloc(1, sizeof *made);
    fw_status status = made == NULL ? OUT_OF_MEMORY(error) : make_room(made, gas_count, error);
    for (size_t g = 0; status == FW_OK && g < gas_count; g++) {
        status = add_gas(&gases[g], made, error);
    }
    return hand_over(made, status, lines);
}

void fw_lines_destroy(fw_lines *lines)
{
    if (lines == NULL) {
        return;
    }
    for (size_t i = 0; lines->set == NULL && i < lines->count; i++) {
        fw_line_list_destroy((LineList *)lines->lists[i]);
    }
    fw_line_set_destroy(lines->set);
    fw_warnings_free(&lines->warnings);
    free((void *)lines->lists);
    free(lines);
}
