/* The cells of a table that grows: their nodes, and the check of their interpolation.
 *
 * Each point of the lattice has a line sum of its own. So its values depend on nothing but the
 * point and its grade, and no result on the order in which states arrive. */
#include <stdlib.h>

#include "optics/lookup/budget.h"
#include "optics/lookup/table.h"

/* A node's grade is the power of this that its column is, over its floor. Finer grades would spare
 * each node some lines, but fewer layers would share it. */
#define GRADE_FACTOR 1e4
#define NODE_FLOOR 1e-3
#define HIGHEST_GRADE 9 /* which has no floor */
/* The most that a cross-section within a cell's surroundings exceeds that at all their corners. A
 * line's flank can peak at 4 times that between two pressures, and its strength at 2 times. */
#define PEAK_WITHIN 10.0

int32_t fw_lookup_grade(double column, double floor)
{
    return (int32_t)fmax(0, fmin(ceil(log(column / floor) / log(GRADE_FACTOR)), HIGHEST_GRADE));
}

static double column_of(const LatticeKey *point)
{
    return point->grade < HIGHEST_GRADE ? NODE_FLOOR * pow(GRADE_FACTOR, point->grade) : 1e22;
}

typedef struct {
    LookupTable *table;
    Block depth;
    bool doubtful; /* see CellErrors */
} PointSums;

static fw_status sum_at(PointSums *sums, const LatticeKey *point, fw_error *error)
{
    const LookupTable *table = sums->table;
    double fraction = 0;
    Slab slab = fw_lattice_slab(&table->lattice, point, &fraction);
    slab.column = &(double){column_of(point)};
    slab.floor = point->grade < HIGHEST_GRADE ? NODE_FLOOR : 0;
    const double low = table->wavenumber[0];
    const double high = table->wavenumber[table->point_count - 1];
    const Absorber *nearby = table->nearby[point->gas].absorber;
    const LineSumRequest request = {
        .gases = nearby != NULL ? &nearby : table->lattice.absorbers + point->gas,
        .gas_count = 1,
        .slabs = &slab,
        .slab_count = 1,
        .tolerance = LOOKUP_NODE_SHARE * fw_lookup_tolerance(table, point),
        .low = low,
        .high = high,
        .part_low = low,
        .part_high = high,
        .threads = 1,
        .isa = table->lattice.isa};
    LineSum *sum = NULL;
    Clipped clipped = {0};
    Warnings warnings = {0};
    fw_status status = fw_line_sum_create(&request, &sum, &warnings, error);
    if (status == FW_OK) {
        status = fw_line_sum_evaluate(sum, table->workspace, table->wavenumber, &sums->depth,
                                      &clipped, error);
    }
    sums->doubtful = clipped.count > 0 || warnings.count > 0;
    fw_warnings_free(&warnings);
    fw_line_sum_destroy(sum);
    return status;
}

static fw_status compute_node(PointSums *sums, size_t node, fw_error *error)
{
    LookupTable *table = sums->table;
    if (table->rows[node] != NULL) {
        return FW_OK;
    }
    TRY(sum_at(sums, &table->node_keys.keys[node], error));
    TRY(fw_lookup_allocate_row(table, node, error));
    KERNEL_SELECT(fw_lookup_roots, table->lattice.isa, false)
    (sums->depth.values, table->point_count, column_of(&table->node_keys.keys[node]),
     table->rows[node]);
    fw_row_find_peaks(table->rows[node], table->point_count);
    return FW_OK;
}

static void compare(const PointSums *sums, const uint32_t *nodes, const Stencil *stencil,
                    CellErrors *errors)
{
    const LookupTable *table = sums->table;
    const size_t count = fw_cell_node_count(&stencil->cell);
    const double column = column_of(&stencil->cell);
    float weights[MOST_CELL_NODES];
    fw_stencil_weights(stencil, 1, weights);
    for (size_t point = 0; point < table->point_count; point++) {
        double value = 0;
        for (size_t i = 0; i < count; i++) {
            value += (double)weights[i] * table->rows[nodes[i]][point];
        }
        value *= value;
        value *= value;
        const double exact = fw_block_get(&sums->depth, 0, point) / column;
        const double miss = fabs(value * value - exact);
        if (miss < LOOKUP_PROBE_SHARE * fw_lookup_tolerance(table, &stencil->cell) * exact) {
            errors->relative = fmax(errors->relative, miss / exact);
        } else {
            errors->absolute = isfinite(miss) ? fmax(errors->absolute, miss) : INFINITY;
        }
    }
}

static fw_status probe_cell(PointSums *sums, size_t cell, fw_error *error)
{
    LookupTable *table = sums->table;
    const LatticeKey *key = &table->cell_keys.keys[cell];
    const uint32_t *nodes = table->members + table->cells[cell].first;
    TRY(fw_block_shape(&sums->depth, 1, table->point_count, false, error));
    for (size_t i = 0; i < fw_cell_node_count(key); i++) {
        TRY(compute_node(sums, nodes[i], error));
    }
    CellErrors errors = {.probed = true};
    const bool surroundings = key->count[ALONG_PRESSURE] == 2;
    for (size_t i = 0; surroundings && i < fw_cell_node_count(key); i++) {
        const float *row = table->rows[nodes[i]];
        for (size_t point = 0; point < table->point_count; point++) {
            errors.absolute = fmax(errors.absolute, PEAK_WITHIN * pow(row[point], 8));
        }
    }
    for (size_t probe = 0; !surroundings && probe < CELL_PROBES; probe++) {
        Stencil stencil;
        const LatticeKey point = fw_cell_probe(key, probe, &stencil);
        TRY(sum_at(sums, &point, error));
        errors.doubtful |= sums->doubtful;
        compare(sums, nodes, &stencil, &errors);
    }
    table->cells[cell].errors = errors;
    return FW_OK;
}

fw_status fw_lookup_probe(LookupTable *table, size_t cell, fw_error *error)
{
    if (table->cells[cell].errors.probed) {
        return FW_OK;
    }
    if (table->workspace == NULL) {
        table->workspace = fw_line_workspace_create();
    }
    PointSums sums = {.table = table};
    const fw_status status =
        table->workspace == NULL ? OUT_OF_MEMORY(error) : probe_cell(&sums, cell, error);
    fw_block_free(&sums.depth);
    return status;
}
