/* Optics from a look-up table. A gas in a layer that the table cannot serve is summed line by line,
 * so a state that leaves the table costs more and is no less right. */
#include <stdlib.h>
#include <string.h>

#include "base/ascending.h"
#include "optics/lookup/budget.h"
#include "optics/lookup/table.h"
#include "optics/optics.h"

typedef struct {
    LookupState lookup;
    LineSum *rest; /* null if the table serves all */
    TableSum *continua;
} TabulatedState;

typedef struct {
    const LookupTable *table;
    size_t count;
    TabulatedState states[];
} Tabulated;

static bool serves(const OpticsRequest *request)
{
    return request->table != NULL && request->single &&
           request->tolerance >= 0.5 * LOOKUP_LEAST_TOLERANCE;
}

static fw_status create(const OpticsRequest *request, void **self, Warnings *warnings,
                        fw_error *error)
{
    Tabulated *optics = *self =
        calloc(1, sizeof *optics + request->state_count * sizeof(TabulatedState));
    if (optics == NULL) {
        return OUT_OF_MEMORY(error);
    }
    optics->table = request->table;
    /* Where the line sums give up a tenth for sharing between states, a table need not. */
    const double tolerance =
        request->tolerance + fmin(request->sharing_error, request->tolerance / 9);
    while (optics->count < request->state_count) {
        const Slabs *slabs = &request->states[optics->count];
        const Slabs *like = request->like != NULL ? &request->like[optics->count] : slabs;
        TabulatedState *state = &optics->states[optics->count++];
        TRY(fw_lookup_state(request->table, slabs, like, tolerance, &state->lookup, error));
        if (request->lookup_error != NULL) {
            *request->lookup_error = fmax(*request->lookup_error, state->lookup.most_error);
        }
        TRY(fw_optics_plan_lines(request, &state->lookup.rest, &state->rest, warnings, error));
        TRY(fw_optics_plan_continua(request, slabs, &state->continua, warnings, error));
    }
    return FW_OK;
}

static void destroy(void *self)
{
    Tabulated *optics = self;
    for (TabulatedState *state = optics->states; state < optics->states + optics->count; state++) {
        fw_lookup_state_free(&state->lookup);
        fw_line_sum_destroy(state->rest);
        fw_table_sum_destroy(state->continua);
    }
    free(optics);
}

static size_t place_of(const LookupTable *table, const OpticsChunk *chunk)
{
    return fw_count_below(table->wavenumber, table->point_count, chunk->wavenumber[0]);
}

static fw_status begin(const void *self, OpticsChunk *chunk, fw_error *error)
{
    const Tabulated *optics = self;
    const LookupTable *table = optics->table;
    const TabulatedState *state = &optics->states[chunk->turn];
    OpticsWorkspace *workspace = chunk->workspace;
    const size_t first = place_of(table, chunk);
    if (chunk->count > table->point_count - first ||
        memcmp(table->wavenumber + first, chunk->wavenumber, chunk->count * sizeof(double)) != 0) {
        return FAILED(error, "the look-up table was made for other wavenumbers than %g cm-1",
                      chunk->wavenumber[0]);
    }
    chunk->state = chunk->turn;
    const size_t count =
        state->rest != NULL || chunk->count < OPTICS_WINDOW ? chunk->count : OPTICS_WINDOW;
    TRY(fw_block_shape(&workspace->own, state->lookup.rest.count, count, true, error));
    if (state->rest == NULL) {
        return FW_OK;
    }
    if (workspace->lines == NULL) {
        workspace->lines = fw_line_workspace_create();
    }
    return workspace->lines == NULL
               ? OUT_OF_MEMORY(error)
               : fw_line_sum_evaluate(state->rest, workspace->lines, chunk->wavenumber,
                                      &workspace->own, chunk->clipped, error);
}

static OpticalProperties window(const void *self, const OpticsChunk *chunk, size_t first,
                                size_t count)
{
    const Tabulated *optics = self;
    const LookupTable *table = optics->table;
    const TabulatedState *state = &optics->states[chunk->turn];
    const Block depth =
        fw_block_window(&chunk->workspace->own, state->rest != NULL ? first : 0, count);
    for (size_t layer = 0; state->rest == NULL && layer < depth.rows; layer++) {
        memset(fw_block_row(&depth, layer), 0, (count + BLOCK_PADDING) * sizeof(float));
    }
    const LookupRows rows = {table->rows, table->point_count, place_of(table, chunk) + first};
    KERNEL_SELECT(fw_lookup_add, table->lattice.isa, true)
    (&state->lookup.terms, &rows, &depth);
    fw_table_sum_add(state->continua, chunk->wavenumber + first, &depth);
    return (OpticalProperties){.depth = depth};
}

const OpticsProvider fw_lookup_optics = {serves, create, destroy, begin, window};
