/* Optics for columns of many thin layers: another provider gives the lines at a few anchors, and
 * each layer combines those and adds its own continua. */
#include <math.h>
#include <stdlib.h>

#include "absorption/continua/table_sum.h"
#include "optics/anchored_kernel.h"
#include "optics/optics.h"

enum {
    LEAST_LAYERS = 200 /* with fewer, from the ground to space, most would be anchors */
};

typedef struct {
    Anchors anchors;
    size_t layer_count;
    TableSum *continua;
} AnchoredState;

typedef struct {
    Spectroscopy lines_only;
    Tables *no_tables;
    Optics of_anchors;
    bool single;
    size_t count;
    AnchoredState states[];
} Anchored;

static bool serves(const OpticsRequest *request)
{
    return request->anchoring_error > 0 && request->states[0].count >= LEAST_LAYERS &&
           request->spectroscopy->absorber_count > 0;
}

static fw_status plan_state(const OpticsRequest *request, const Slabs *slabs, AnchoredState *state,
                            Warnings *warnings, fw_error *error)
{
    const Spectroscopy *spectroscopy = request->spectroscopy;
    const AnchorRequest anchoring = {spectroscopy, request->anchoring_error, request->each_layer};
    state->layer_count = slabs->count;
    TRY(fw_anchors_create(&anchoring, slabs, &state->anchors, error));
    return fw_optics_plan_continua(request, slabs, &state->continua, warnings, error);
}

static fw_status plan_anchors(const OpticsRequest *request, Anchored *optics, Warnings *warnings,
                              fw_error *error)
{
    TRY(fw_tables_load(&(TableFiles){0}, &optics->no_tables, NULL, error));
    optics->lines_only = *request->spectroscopy;
    optics->lines_only.tables = optics->no_tables;
    Slabs *states = calloc(optics->count + 1, sizeof *states);
    if (states == NULL) {
        return OUT_OF_MEMORY(error);
    }
    double magnification = 1;
    for (size_t s = 0; s < optics->count; s++) {
        states[s] = optics->states[s].anchors.slabs;
        magnification = fmax(magnification, optics->states[s].anchors.magnification);
    }
    OpticsRequest inner = *request;
    inner.spectroscopy = &optics->lines_only;
    inner.states = states;
    inner.anchoring_error = 0;
    if (request->each_layer) {
        inner.tolerance = (request->tolerance - request->anchoring_error) / magnification;
        inner.sharing_error /= magnification;
    }
    for (size_t s = 0; s < optics->count; s++) {
        for (Slab *slab = states[s].slabs; slab < states[s].slabs + states[s].count; slab++) {
            slab->floor *= magnification; /* a floor allows for that already */
        }
    }
    const fw_status status = fw_optics_create(&inner, &optics->of_anchors, warnings, error);
    free(states);
    return status;
}

static fw_status create(const OpticsRequest *request, void **self, Warnings *warnings,
                        fw_error *error)
{
    Anchored *optics = *self =
        calloc(1, sizeof *optics + request->state_count * sizeof(AnchoredState));
    if (optics == NULL) {
        return OUT_OF_MEMORY(error);
    }
    optics->single = request->single;
    optics->count = request->state_count;
    for (size_t s = 0; s < optics->count; s++) {
        TRY(plan_state(request, &request->states[s], &optics->states[s], warnings, error));
    }
    return plan_anchors(request, optics, warnings, error);
}

static void destroy(void *self)
{
    Anchored *optics = self;
    fw_optics_free(&optics->of_anchors);
    for (AnchoredState *state = optics->states; state < optics->states + optics->count; state++) {
        fw_anchors_free(&state->anchors);
        fw_table_sum_destroy(state->continua);
    }
    fw_tables_destroy(optics->no_tables);
    free(optics);
}

static fw_status begin(const void *self, OpticsChunk *chunk, fw_error *error)
{
    const Anchored *optics = self;
    TRY(optics->of_anchors.provider->begin(optics->of_anchors.self, chunk, error));
    return fw_block_shape(&chunk->workspace->combined, optics->states[chunk->state].layer_count,
                          chunk->count < OPTICS_WINDOW ? chunk->count : OPTICS_WINDOW,
                          optics->single, error);
}

static OpticalProperties window(const void *self, const OpticsChunk *chunk, size_t first,
                                size_t count)
{
    const Anchored *optics = self;
    const AnchoredState *state = &optics->states[chunk->state];
    const OpticalProperties anchors =
        optics->of_anchors.provider->window(optics->of_anchors.self, chunk, first, count);
    const Block depth = fw_block_window(&chunk->workspace->combined, 0, count);
    KERNEL_SELECT(fw_anchors_combine, optics->lines_only.isa, optics->single)
    (&state->anchors, &anchors.depth, &depth);
    fw_table_sum_add(state->continua, chunk->wavenumber + first, &depth);
    return (OpticalProperties){.depth = depth};
}

const OpticsProvider fw_anchored_optics = {serves, create, destroy, begin, window};
