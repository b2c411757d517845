#include "optics/optics.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"

extern const OpticsProvider fw_anchored_optics;
extern const OpticsProvider fw_varied_optics;
extern const OpticsProvider fw_lookup_optics;
extern const OpticsProvider fw_line_by_line_optics;

/* In order of preference. The last serves any request. */
static const OpticsProvider *const providers[] = {
    &fw_varied_optics,
    &fw_lookup_optics,
    &fw_anchored_optics,
    &fw_line_by_line_optics,
};

static double least_floor(const OpticsRequest *request)
{
    double least = INFINITY;
    for (const Slabs *state = request->states; state < request->states + request->state_count;
         state++) {
        for (size_t layer = 0; layer < state->count; layer++) {
            least = fmin(least, state->slabs[layer].floor);
        }
    }
    return least;
}

fw_status fw_optics_create(const OpticsRequest *request, Optics *optics, Warnings *warnings,
                           fw_error *error)
{
    const OpticsProvider *const *provider = providers;
    while (provider + 1 < providers + COUNT_OF(providers) && !(*provider)->serves(request)) {
        provider++;
    }
    const bool exact = request->spectroscopy->method == METHOD_DIRECT;
    *optics = (Optics){.provider = *provider,
                       .state_count = request->state_count,
                       .least_error = exact ? 0 : request->tolerance * least_floor(request)};
    return optics->provider->create(request, &optics->self, warnings, error);
}

void fw_optics_free(Optics *optics)
{
    if (optics->self != NULL) {
        optics->provider->destroy(optics->self);
    }
    *optics = (Optics){0};
}

void fw_optics_workspace_free(OpticsWorkspace *workspace)
{
    if (workspace->lines != NULL) {
        fw_line_workspace_destroy(workspace->lines);
    }
    for (size_t part = 0; part < MOST_SHARED_PARTS; part++) {
        fw_block_free(&workspace->parts[part]);
    }
    fw_block_free(&workspace->own);
    fw_block_free(&workspace->combined);
    for (size_t i = 0; i < workspace->inner_count; i++) {
        fw_optics_workspace_free(&workspace->inner[i]);
    }
    free(workspace->inner);
    free(workspace->variations);
    *workspace = (OpticsWorkspace){0};
}
