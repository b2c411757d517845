/* The cases that training goes by. Each is a column of the run, changed at random by up to the
 * span's margins, so that together they reach all parts of the span. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "column/ensemble/training.h"

#define LOW_SUN 0.03 /* the cosine of the lowest sun that a case is given */

enum {
    LAYERS_A_KNOT = 5,
    /* What each stream of noise is for. The gases follow. */
    NOISE_OF_SURFACE = 0,
    NOISE_OF_TEMPERATURE,
    NOISE_OF_ADJUSTMENT,
    NOISE_OF_GAS,
    NOISES_A_CASE = 1024
};

/* Mostly smooth from layer to layer, and between -1 and 1. */
static double wiggle(uint64_t stream, size_t layer)
{
    const size_t knot = layer / LAYERS_A_KNOT;
    const double share = (double)(layer % LAYERS_A_KNOT) / LAYERS_A_KNOT;
    return 0.85 * ((1 - share) * fw_training_noise(stream, 2 * knot) +
                   share * fw_training_noise(stream, 2 * knot + 2)) +
           0.15 * fw_training_noise(stream, 2 * layer + 1);
}

static double warming_of(const ColumnSpan *span, uint64_t streams, bool adjusted, size_t layer)
{
    const uint64_t stream = streams + NOISE_OF_ADJUSTMENT;
    const double adjustment =
        0.7 * fw_training_noise(stream, 0) + 0.2 * wiggle(stream, layer + LAYERS_A_KNOT);
    return span->margin[fw_span_trait(span, layer, TRAIT_TEMPERATURE)] *
               wiggle(streams + NOISE_OF_TEMPERATURE, layer) +
           (adjusted ? span->adjustment[layer] * adjustment : 0);
}

static void change_temperatures(const ColumnSpan *span, uint64_t streams, bool adjusted,
                                Layers *layers)
{
    for (size_t l = 0; l < layers->count; l++) {
        const double own = warming_of(span, streams, adjusted, l);
        const double below = warming_of(span, streams, adjusted, l > 0 ? l - 1 : l);
        const double above = warming_of(span, streams, adjusted, l + 1 < layers->count ? l + 1 : l);
        layers->layer[l].temperature += own;
        layers->layer[l].bottom_temperature += 0.5 * (own + below);
        layers->layer[l].top_temperature += 0.5 * (own + above);
    }
}

static void change_amounts(const Training *training, uint64_t streams, Layers *layers)
{
    const ColumnSpan *span = &training->span;
    for (size_t gas = 0; gas < span->gas_count; gas++) {
        for (size_t own = 0; own < layers->gas_count; own++) {
            if (strcmp(layers->gases[own], training->plan.options.spectroscopy.gases[gas]) != 0) {
                continue;
            }
            for (size_t l = 0; l < layers->count; l++) {
                const double margin = span->margin[fw_span_trait(span, l, TRAIT_AMOUNT + gas)];
                double *fraction = &layers->layer[l].fraction[own];
                *fraction =
                    fmin(*fraction * exp(margin * wiggle(streams + NOISE_OF_GAS + gas, l)), 1);
            }
        }
    }
}

/* A dark case would teach nothing about sunlight. */
static void change_surface(const ColumnSpan *span, uint64_t stream, Profile *profile)
{
    const float *margin = span->margin + fw_span_trait(span, span->layer_count, 0);
    double change[SURFACE_TRAITS];
    for (size_t i = 0; i < SURFACE_TRAITS; i++) {
        change[i] = margin[i] * fw_training_noise(stream, i);
    }
    profile->surface_temperature += change[TRAIT_SURFACE_JUMP];
    profile->surface_emissivity =
        fmax(0, fmin(profile->surface_emissivity + change[TRAIT_EMISSIVITY], 1));
    if (isfinite(profile->surface_albedo)) {
        profile->surface_albedo = fmax(0, fmin(profile->surface_albedo + change[TRAIT_ALBEDO], 1));
    }
    if (profile->solar_zenith >= 90) {
        const double share = 0.5 + 0.5 * fw_training_noise(stream, SURFACE_TRAITS);
        profile->solar_zenith = acos(LOW_SUN + (1 - LOW_SUN) * share * share) * 90 / acos(0);
    }
}

static void take_case(Training *training, size_t index, Column *column)
{
    const size_t others = training->plan.layout.state_count - 1;
    const uint64_t streams = (uint64_t)index * NOISES_A_CASE;
    for (size_t member = 0; member < training->plan.case_size; member++) {
        /* Held cases and fitted ones each go through all the other states. */
        const size_t held = index / CASES_A_HELD_ONE;
        const size_t turn = fw_case_is_held(index) ? held : index - held;
        ColumnState *from = &column->states[member == 0 ? 0 : others - turn % others];
        ColumnState *state = &training->cases.states[training->state_count++];
        *state = *from;
        *from = (ColumnState){0};
        change_temperatures(&training->span, streams, member > 0, &state->layers);
        change_amounts(training, streams, &state->layers);
        change_surface(&training->span, streams + NOISE_OF_SURFACE, &state->profile);
    }
}

fw_status fw_training_invent(const TrainingRequest *request, Training *training, fw_error *error)
{
    const ColumnSource *source = request->source;
    training->case_count = request->case_count;
    training->plan.case_size = training->plan.layout.state_count > 1 ? 2 : 1;
    training->cases =
        (Column){&training->plan, .states = calloc(2 * request->case_count, sizeof(ColumnState))};
    fw_status status = training->cases.states == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t index = 0; index < request->case_count && status == FW_OK; index++) {
        Column column = {0};
        status = source->read(source->context, request->columns[index % request->column_count],
                              &column, error);
        if (status == FW_OK) {
            take_case(training, index, &column);
        }
        fw_column_free(&column);
    }
    return status;
}
