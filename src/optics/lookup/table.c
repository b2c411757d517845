#include "optics/lookup/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "lines/line_table.h"
#include "optics/lookup/budget.h"

#define MOST_SHIFT 50.0 /* cm-1, of any line at any node */

enum {
    MOST_GROWN_NODES = 1 << 16 /* Earth's air needs a few thousand */
};

fw_status fw_lookup_create(const Spectroscopy *spectroscopy, double tolerance, bool grows,
                           LookupTable **table, fw_error *error)
{
    *table = malloc(sizeof **table);
    if (*table == NULL) {
        return OUT_OF_MEMORY(error);
    }
    **table = (LookupTable){.tolerance = tolerance, .grows = grows};
    pthread_mutex_init(&(*table)->lock, NULL);
    const double share = grows ? LOOKUP_AMOUNT_SHARE : LOOKUP_AMOUNT_SHARE_FOR_FLUXES;
    return fw_lattice_create(spectroscopy, share * tolerance, &(*table)->lattice, error);
}

static void forget_values(LookupTable *table)
{
    for (size_t node = 0; node < table->row_capacity && node < table->node_keys.count; node++) {
        free(table->rows[node]);
    }
    for (size_t gas = 0; table->nearby != NULL && gas < table->lattice.absorber_count; gas++) {
        fw_absorber_destroy(table->nearby[gas].absorber);
        free(table->nearby[gas].memory);
    }
    free(table->nearby);
    table->nearby = NULL;
    free((void *)table->rows);
    free(table->wavenumber);
    table->rows = NULL;
    table->wavenumber = NULL;
    table->row_capacity = table->point_count = 0;
}

void fw_lookup_destroy(LookupTable *table)
{
    if (table == NULL) {
        return;
    }
    forget_values(table);
    if (table->workspace != NULL) {
        fw_line_workspace_destroy(table->workspace);
    }
    fw_lattice_free(&table->lattice);
    fw_keys_free(&table->cell_keys);
    fw_keys_free(&table->node_keys);
    free(table->cells);
    free(table->members);
    free(table->reach);
    pthread_mutex_destroy(&table->lock);
    free(table);
}

/* Each node has a line sum of its own, whose set-up goes through all the lines that it is given. */
static fw_status find_nearby(const LookupTable *table, size_t gas, fw_error *error)
{
    const Absorber *all = table->lattice.absorbers[gas];
    const double low = table->wavenumber[0];
    const double high = table->wavenumber[table->point_count - 1];
    const double reach = all->options.cutoff + MOST_SHIFT;
    const size_t first = fw_line_list_search(&all->lines, fmax(low - reach, 0));
    const size_t count = fw_line_list_search(&all->lines, high + reach) - first;
    if (!fw_model_traits(all->options.kind)->truncated || count == 0) {
        return FW_OK;
    }
    uint32_t *numbers = calloc(count, sizeof *numbers);
    if (numbers == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t n = 0; n < count; n++) {
        numbers[n] = (uint32_t)(first + n);
    }
    struct NearbyLines *nearby = &table->nearby[gas];
    const fw_status status =
        fw_line_list_gather(&all->lines, numbers, count, &nearby->lines, &nearby->memory, error);
    free(numbers);
    TRY(status);
    return fw_absorber_create(&nearby->lines, &all->options, low, high, &nearby->absorber, NULL,
                              error);
}

fw_status fw_lookup_set_points(LookupTable *table, const double *wavenumber, size_t count,
                               fw_error *error)
{
    forget_values(table);
    const size_t nodes = table->grows ? MOST_GROWN_NODES : table->node_keys.count;
    table->wavenumber = calloc(count + 1, sizeof(double));
    table->rows = (float **)calloc(nodes + 1, sizeof(float *));
    table->nearby = calloc(table->lattice.absorber_count + 1, sizeof *table->nearby);
    if (table->wavenumber == NULL || table->rows == NULL || table->nearby == NULL) {
        return OUT_OF_MEMORY(error);
    }
    memcpy(table->wavenumber, wavenumber, count * sizeof(double));
    table->point_count = count;
    table->row_capacity = nodes;
    for (size_t gas = 0; table->grows && count > 0 && gas < table->lattice.absorber_count; gas++) {
        TRY(find_nearby(table, gas, error));
    }
    for (size_t node = 0; !table->grows && node < nodes; node++) {
        TRY(fw_lookup_allocate_row(table, node, error));
    }
    return FW_OK;
}

bool fw_lookup_has_points(const LookupTable *table, const double *wavenumber, size_t count)
{
    return table != NULL && count > 0 && table->point_count == count &&
           memcmp(table->wavenumber, wavenumber, count * sizeof(double)) == 0;
}

fw_status fw_lookup_allocate_row(LookupTable *table, size_t node, fw_error *error)
{
    const size_t bytes = fw_row_length(table->point_count) * sizeof(float);
    if (table->rows[node] == NULL) {
        table->rows[node] = aligned_alloc(64, bytes);
        if (table->rows[node] == NULL) {
            return OUT_OF_MEMORY(error);
        }
        memset(table->rows[node], 0, bytes);
    }
    return FW_OK;
}

void fw_row_find_peaks(float *row, size_t point_count)
{
    const size_t peaks = fw_row_peaks(point_count);
    memset(row + point_count, 0, (peaks - point_count) * sizeof *row);
    for (size_t tile = 0; tile < peaks / LOOKUP_TILE; tile++) {
        const float *root = row + tile * LOOKUP_TILE;
        float peak = 0;
#pragma omp simd reduction(max : peak)
        for (size_t i = 0; i < LOOKUP_TILE; i++) {
            peak = root[i] > peak ? root[i] : peak;
        }
        row[peaks + tile] = peak;
    }
}

fw_status fw_lookup_add_cell(LookupTable *table, const LatticeKey *key, size_t *cell,
                             fw_error *error)
{
    *cell = fw_keys_find(&table->cell_keys, key);
    if (*cell < table->cell_keys.count) {
        return FW_OK;
    }
    const size_t count = fw_cell_node_count(key);
    if (!ARRAY_RESERVE(table->cells, table->cell_capacity, *cell + 1) ||
        !ARRAY_RESERVE(table->members, table->member_capacity, table->member_count + count) ||
        !ARRAY_RESERVE(table->reach, table->reach_capacity, table->node_keys.count + count)) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        const LatticeKey point = fw_cell_node(key, i);
        size_t node = 0;
        table->reach[table->node_keys.count] = 0;
        TRY(fw_keys_add(&table->node_keys, &point, &node, error));
        table->members[table->member_count + i] = (uint32_t)node;
    }
    table->cells[*cell] = (LookupCell){.first = table->member_count};
    table->member_count += count;
    return fw_keys_add(&table->cell_keys, key, cell, error);
}

fw_status fw_lookup_include(LookupTable *table, const Slab *slab, bool *held, fw_error *error)
{
    for (size_t gas = 0; gas < table->lattice.absorber_count; gas++) {
        LatticeKey key = {.gas = (int32_t)gas};
        size_t cell = 0;
        if (!(slab->column[gas] > 0)) {
            continue;
        }
        if (!fw_lattice_cell(&table->lattice, slab, table->level, &key)) {
            *held = false;
            continue;
        }
        TRY(fw_lookup_add_cell(table, &key, &cell, error));
        const uint32_t *nodes = table->members + table->cells[cell].first;
        const double reach = slab->column[gas] / slab->floor;
        for (size_t i = fw_cell_node_count(&key); i-- > 0;) {
            table->reach[nodes[i]] =
                reach > table->reach[nodes[i]] ? reach : table->reach[nodes[i]];
        }
    }
    return FW_OK;
}
