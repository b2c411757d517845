/* From a state's slabs to weighted sums of a table's nodes. */
#include <stdlib.h>

#include "base/array.h"
#include "optics/lookup/budget.h"
#include "optics/lookup/table.h"

#define NO_CELL SIZE_MAX
#define NEGLIGIBLE (SIZE_MAX - 1) /* the gas needs none */

/* One gas in one layer, and the cell that serves it. */
typedef struct {
    const Slab *slab;
    const Slab *like; /* which chooses the cell */
    size_t gas;
    Stencil stencil;
    size_t cell;
    double error; /* over what the tolerance allows */
} Placing;

static void place_in_fixed(const LookupTable *table, Placing *placing)
{
    if (fw_lattice_cell(&table->lattice, placing->like, table->level, &placing->stencil.cell)) {
        const size_t cell = fw_keys_find(&table->cell_keys, &placing->stencil.cell);
        placing->cell = cell < table->cell_keys.count ? cell : NO_CELL;
    }
}

static fw_status find_errors(LookupTable *table, const LatticeKey *key, size_t *cell,
                             const CellErrors **errors, fw_error *error)
{
    TRY(fw_lookup_add_cell(table, key, cell, error));
    *errors = &table->cells[*cell].errors;
    return fw_lookup_probe(table, *cell, error);
}

/* Takes the coarsest cell that is good enough. All gases share the layer's floor. */
static fw_status place_in_growing(LookupTable *table, Placing *placing, fw_error *error)
{
    const Slab *slab = placing->like;
    const double column = slab->column[placing->gas];
    const double floor = slab->floor / (double)table->lattice.absorber_count;
    LatticeKey *key = &placing->stencil.cell;
    const double tolerance = fw_lookup_tolerance(table, key);
    const double allowed = LOOKUP_PROBE_SHARE * tolerance * floor;
    key->grade = fw_lookup_grade(column, floor);
    for (int level = 0; level < LATTICE_LEVELS; level++) {
        if (!fw_lattice_cell(&table->lattice, slab, level, key) ||
            table->node_keys.count + MOST_CELL_NODES + CELL_CORNERS > table->row_capacity) {
            break;
        }
        size_t cell = 0;
        const CellErrors *errors = NULL;
        if (level == 0) {
            const LatticeKey wide = fw_cell_surroundings(key);
            TRY(find_errors(table, &wide, &cell, &errors, error));
            if (errors->absolute * column < allowed) {
                placing->cell = NEGLIGIBLE;
                break;
            }
        }
        TRY(find_errors(table, key, &cell, &errors, error));
        if (errors->doubtful) {
            break;
        }
        const double miss = errors->absolute * column;
        if (miss <= allowed) {
            placing->cell = cell;
            placing->error = fmax(errors->relative, miss > 0 ? miss / floor : 0) / tolerance;
            break;
        }
    }
    return FW_OK;
}

static fw_status add_term(const LookupTable *table, const Placing *placing, size_t layer,
                          LookupTerms *terms, fw_error *error)
{
    const LatticeKey *key = &placing->stencil.cell;
    const size_t count = fw_cell_node_count(key);
    if (!ARRAY_RESERVE(terms->terms, terms->capacity, terms->count + 1) ||
        !ARRAY_RESERVE(terms->nodes, terms->node_capacity, terms->node_count + count) ||
        !ARRAY_RESERVE(terms->weights, terms->weight_capacity, terms->node_count + count)) {
        return OUT_OF_MEMORY(error);
    }
    const double column = placing->slab->column[placing->gas];
    const double least =
        LOOKUP_NEGLIGIBLE_SHARE * fw_lookup_tolerance(table, key) * placing->slab->floor;
    const uint32_t *nodes = table->members + table->cells[placing->cell].first;
    LookupTerm *term = &terms->terms[terms->count++];
    *term = (LookupTerm){layer, placing->cell, terms->node_count, count,
                         .negligible = (float)fw_eighth_root(least / column)};
    for (size_t corner = 0; corner < CELL_CORNERS; corner++) {
        term->corners[corner] = nodes[fw_cell_corner(key, corner)];
    }
    for (size_t i = 0; i < count; i++) {
        terms->nodes[term->first + i] = nodes[i];
    }
    fw_stencil_weights(&placing->stencil, fw_eighth_root(column), terms->weights + term->first);
    terms->node_count += count;
    return FW_OK;
}

/* Gas by gas, since neighbouring layers share their nodes. */
static fw_status add_terms(LookupTable *table, const Slabs *slabs, const Slabs *like,
                           int32_t strictness, LookupState *state, fw_error *error)
{
    for (size_t gas = 0; gas < table->lattice.absorber_count; gas++) {
        for (size_t layer = 0; layer < slabs->count; layer++) {
            Placing placing = {&slabs->slabs[layer], &like->slabs[layer], .gas = gas,
                               .stencil.cell = {(int32_t)gas, .strictness = strictness},
                               .cell = NO_CELL};
            if (!(placing.slab->column[gas] > 0)) {
                continue;
            }
            if (table->grows) {
                TRY(place_in_growing(table, &placing, error));
            } else {
                place_in_fixed(table, &placing);
            }
            if (placing.cell == NO_CELL) {
                continue;
            }
            if (placing.cell != NEGLIGIBLE) {
                fw_lattice_weigh(&table->lattice, placing.slab, &placing.stencil);
                TRY(add_term(table, &placing, layer, &state->terms, error));
            }
            state->rest.column[layer * slabs->gas_count + gas] = 0;
            state->most_error = fmax(state->most_error, placing.error);
        }
    }
    return FW_OK;
}

fw_status fw_lookup_state(LookupTable *table, const Slabs *slabs, const Slabs *like,
                          double tolerance, LookupState *state, fw_error *error)
{
    *state = (LookupState){0};
    TRY(fw_slabs_copy(slabs, &state->rest, error));
    if (!table->grows) {
        return add_terms(table, slabs, like, 0, state, error);
    }
    int32_t strictness = 0;
    while (table->tolerance / (1 << strictness) > (1 + 1e-9) * tolerance) {
        strictness++;
    }
    pthread_mutex_lock(&table->lock);
    const fw_status status = add_terms(table, slabs, like, strictness, state, error);
    pthread_mutex_unlock(&table->lock);
    return status;
}

void fw_lookup_state_free(LookupState *state)
{
    free(state->terms.terms);
    free(state->terms.nodes);
    free(state->terms.weights);
    fw_slabs_free(&state->rest);
    *state = (LookupState){0};
}
