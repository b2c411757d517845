#include "column/ensemble/span.h"

#include <math.h>
#include <stdlib.h>

#include "column/sun.h"

#define NO_AMOUNT 1e-18 /* stands for 0 in a logarithm */

size_t fw_span_value_count(const ColumnSpan *span)
{
    return 3 * fw_span_trait_count(span) + span->layer_count;
}

fw_status fw_span_create(const ColumnPlan *plan, ColumnSpan *span, fw_error *error)
{
    *span = (ColumnSpan){.layer_count = plan->layout.layer_count,
                         .gas_count = plan->options.spectroscopy.gas_count};
    span->low = calloc(fw_span_value_count(span), sizeof(float));
    if (span->low == NULL) {
        return OUT_OF_MEMORY(error);
    }
    span->high = span->low + fw_span_trait_count(span);
    span->margin = span->high + fw_span_trait_count(span);
    span->adjustment = span->margin + fw_span_trait_count(span);
    return FW_OK;
}

void fw_span_free(ColumnSpan *span)
{
    free(span->low);
    *span = (ColumnSpan){0};
}

void fw_span_traits(const ColumnSpan *span, const ColumnOptions *options, const ColumnState *state,
                    float *traits)
{
    const Layers *layers = &state->layers;
    for (size_t l = 0; l < span->layer_count; l++) {
        float *own = traits + fw_span_trait(span, l, 0);
        own[TRAIT_PRESSURE] = logf((float)layers->layer[l].pressure);
        own[TRAIT_TEMPERATURE] = (float)layers->layer[l].temperature;
        for (size_t gas = 0; gas < span->gas_count; gas++) {
            const double amount = fw_layers_fraction(layers, l, options->spectroscopy.gases[gas]);
            own[TRAIT_AMOUNT + gas] = logf((float)(amount + NO_AMOUNT));
        }
    }
    const Profile *profile = &state->profile;
    float *surface = traits + fw_span_trait(span, span->layer_count, 0);
    surface[TRAIT_SURFACE_TEMPERATURE] = (float)profile->surface_temperature;
    surface[TRAIT_SURFACE_JUMP] = (float)(profile->surface_temperature - profile->temperature[0]);
    surface[TRAIT_EMISSIVITY] = (float)profile->surface_emissivity;
    const Sunlight sun = fw_state_sunlight(options, state);
    surface[TRAIT_ALBEDO] = sun.absorptance == NULL ? (float)sun.albedo : 0;
    surface[TRAIT_IRRADIANCE] = (float)sun.scale;
}

static bool holds_traits(const ColumnSpan *span, const float *traits, bool adjusted)
{
    const size_t width = fw_span_trait(span, 1, 0);
    for (size_t i = 0; i < fw_span_trait_count(span); i++) {
        const bool moves =
            adjusted && i % width == TRAIT_TEMPERATURE && i / width < span->layer_count;
        const float more = moves ? span->adjustment[i / width] : 0;
        if (!(traits[i] >= span->low[i] - more && traits[i] <= span->high[i] + more)) {
            return false;
        }
    }
    return true;
}

bool fw_span_holds(const ColumnSpan *span, const ColumnOptions *options, const ColumnState *states,
                   size_t count, bool adjusted)
{
    float *traits = calloc(fw_span_trait_count(span), sizeof *traits);
    bool holds = traits != NULL;
    for (size_t s = 0; holds && s < count; s++) {
        fw_span_traits(span, options, &states[s], traits);
        holds = holds_traits(span, traits, adjusted);
    }
    free(traits);
    return holds;
}
