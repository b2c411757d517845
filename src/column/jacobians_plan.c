/* What a column's Jacobians need before its units of work: chains, and variations of the optics. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "column/jacobian_chains.h"
#include "column/jacobians.h"

/* The largest change of a logarithm in a layer's shift. Its curvature then errs by a per cent of a
 * term that is itself a correction, and the optics' own errors by no more. */
#define SHIFT_STEP 0.02

/* The bounds of the scenes in which the shifts were measured to be small; see below. */
#define ROUGH_TOLERANCE 1e-3
#define BRIGHT_EMISSIVITY 0.9
#define SURFACE_CONTRAST 20.0 /* K */
#define HIGH_AIR 0.03         /* of the surface pressure */
#define THIN_LOW_LAYER 0.25   /* in ln p */
#define THIN_HIGH_LAYER 1.0

unsigned fw_jacobians_features(const JacobianOptions *options)
{
    return options == NULL ? 0
                           : WITH_JACOBIANS | (options->temperature ? WITH_BY_TEMPERATURE : 0) |
                                 (options->gas_count > 0 ? WITH_BY_GAS : 0) |
                                 (options->surface_temperature ? WITH_BY_SURFACE_TEMPERATURE : 0) |
                                 (options->emissivity ? WITH_BY_EMISSIVITY : 0);
}

static bool is_requested(const ColumnOptions *options, const char *name)
{
    bool found = false;
    for (size_t i = 0; i < options->variable_count; i++) {
        found |= strcmp(options->variables[i], name) == 0;
    }
    return found;
}

fw_status fw_jacobians_plan(ColumnPlan *plan, fw_error *error)
{
    const JacobianOptions *options = plan->options.jacobians;
    const Spectroscopy *spectroscopy = &plan->options.spectroscopy;
    Variation *next = plan->variations =
        calloc(VARIATION_OF_GAS + 2 * spectroscopy->gas_count, sizeof *plan->variations);
    if (next == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if (options != NULL) {
        plan->layout.of_radiance = options->of_radiance;
        *next++ = (Variation){.kind = VARY_TEMPERATURE};
        *next++ = (Variation){.kind = VARY_SHIFT};
    }
    for (size_t j = 0; options != NULL && j < options->gas_count; j++, next++) {
        *next = (Variation){.kind = VARY_GAS};
        while (next->gas < spectroscopy->gas_count &&
               strcmp(spectroscopy->gases[next->gas], options->gases[j]) != 0) {
            next->gas++;
        }
        if (next->gas == spectroscopy->gas_count) {
            return BAD_INPUT(error, "%s is absent from the run", options->gases[j]);
        }
        TRY(fw_strings_push(&plan->layout.jacobian_gases, options->gases[j], error));
    }
    plan->variation_count[UNIT_FLUXES] = (size_t)(next - plan->variations);
    const bool alone = is_requested(&plan->options, "gas_transmittance");
    for (size_t gas = 0; alone && gas < spectroscopy->gas_count; gas++) {
        *next++ = (Variation){GAS_ALONE, gas};
    }
    plan->variation_count[UNIT_SPECTRA] = (size_t)(next - plan->variations);
    return FW_OK;
}

size_t fw_jacobians_chunk_rows(const ColumnPlan *plan, size_t layer_count)
{
    const ColumnOptions *options = &plan->options;
    const JacobianOptions *jacobians = options->jacobians;
    const size_t by_level =
        (jacobians != NULL ? jacobians->temperature + jacobians->gas_count : 0) +
        is_requested(options, "level_transmittance");
    const size_t by_gas =
        is_requested(options, "gas_transmittance") ? options->spectroscopy.gas_count : 0;
    return layer_count * fw_variations_blocks(&options->spectroscopy, plan->variations,
                                              plan->variation_count[UNIT_SPECTRA]) +
           options->path_count * (by_level * plan->layout.level_count + by_gas);
}

/* Between two levels, pressure and amounts are all exponential in altitude. So whatever moves a
 * layer's mean up or down changes their logarithms in one proportion. */
static void set_shift(const Spectroscopy *spectroscopy, const ColumnState *state,
                      const Segment *segment, double *shifts)
{
    const Profile *profile = &state->profile;
    double *shift = shifts + segment->layer * (1 + spectroscopy->gas_count);
    const size_t level = segment->shell;
    shift[0] = log(profile->pressure[level + 1] / profile->pressure[level]);
    double largest = fabs(shift[0]);
    for (size_t g = 0; g < spectroscopy->gas_count; g++) {
        const ProfileGas *gas = fw_profile_gas(profile, spectroscopy->gases[g]);
        const double mean =
            fw_layers_fraction(&state->layers, segment->layer, spectroscopy->gases[g]);
        shift[1 + g] = 0;
        if (gas != NULL && mean > 0) {
            const double *ends = gas->fraction + level;
            shift[1 + g] =
                ends[0] > 0 && ends[1] > 0 ? log(ends[1] / ends[0]) : (ends[1] - ends[0]) / mean;
        }
        largest = fmax(largest, fabs(shift[1 + g]));
    }
    for (size_t i = 0; largest > 0 && i <= spectroscopy->gas_count; i++) {
        shift[i] *= -SHIFT_STEP / largest;
    }
}

/* Against a bright surface, emission rules a Jacobian, and the shifts on the two sides of a level
 * nearly cancel. In layers no thicker than the standard atmospheres' they then come to at most 0.4
 * % of the peak at any one wavenumber, and cost a whole line sum. Against space they come to 40 %.
 */
static bool can_do_without_shifts(const ColumnOptions *options, const ColumnState *state,
                                  const Ray *ray)
{
    const Profile *profile = &state->profile;
    const EmissivitySpectrum *spectrum = options->emissivity;
    bool can = ray->origin == RAY_FROM_SURFACE && options->tolerance >= ROUGH_TOLERANCE &&
               options->fluxes == NULL &&
               fabs(profile->surface_temperature - profile->temperature[0]) < SURFACE_CONTRAST &&
               (spectrum != NULL || profile->surface_emissivity >= BRIGHT_EMISSIVITY);
    for (size_t i = 0; can && spectrum != NULL && i < spectrum->count; i++) {
        can = spectrum->value[i] >= BRIGHT_EMISSIVITY;
    }
    for (size_t level = 0; can && level + 1 < profile->level_count; level++) {
        const double *pressure = profile->pressure + level;
        const bool low = pressure[0] > HIGH_AIR * profile->pressure[0];
        can = log(pressure[0] / pressure[1]) < (low ? THIN_LOW_LAYER : THIN_HIGH_LAYER);
    }
    return can;
}

static void set_shifts(const ColumnOptions *options, const ColumnState *state, const Ray *ray,
                       double *shifts)
{
    const bool only_own = can_do_without_shifts(options, state, ray);
    for (size_t s = 0; ray->path.kind != PATH_CELL && s < fw_ray_passes(ray); s++) {
        const Segment *segment = fw_ray_pass(ray, s);
        if (!only_own || segment->layer >= state->layers.count) {
            set_shift(&options->spectroscopy, state, segment, shifts);
        }
    }
}

/* Leaves only the variations that some chain refers to. */
static fw_status drop_unused(const ColumnPlan *plan, const ColumnState *state,
                             const StateChains *chains, VariedState *varied, fw_error *error)
{
    bool *shifted = calloc(state->layers.total + 1, sizeof *shifted);
    if (shifted == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t r = 0; r < chains->count; r++) {
        const Chain *chain = &chains->chains[r];
        for (size_t i = 0; i < chain->start[chain->row_count]; i++) {
            const size_t step = chain->terms[i].slot / chain->kinds;
            const size_t kind = chain->terms[i].slot % chain->kinds;
            if (step < chain->step_count) {
                varied->warmed |= kind == BY_MEAN_TEMPERATURE;
                shifted[fw_ray_step(&chains->rays[r], step)->layer] |= kind == BY_SHIFT;
            }
        }
    }
    const size_t width = 1 + plan->options.spectroscopy.gas_count;
    for (size_t layer = 0; layer < state->layers.total; layer++) {
        chains->shifts[layer * width] *= shifted[layer];
    }
    free(shifted);
    return FW_OK;
}

/* Fluxes change as the light of the vertical ray does, which needs no layers of its own. */
static fw_status make_chains(const ColumnPlan *plan, UnitKind kind, ColumnState *state,
                             StateChains *chains, VariedState *varied, fw_error *error)
{
    const Spectroscopy *spectroscopy = &plan->options.spectroscopy;
    if (kind == UNIT_FLUXES) {
        TRY(fw_ray_trace(&(PathOptions){0}, &state->profile, true, &state->layers,
                         &chains->vertical, NULL, error));
    }
    chains->rays = kind == UNIT_FLUXES ? &chains->vertical : state->rays;
    const size_t count = kind == UNIT_FLUXES ? 1 : state->ray_count;
    chains->chains = calloc(count + 1, sizeof *chains->chains);
    chains->shifts = calloc(state->layers.total * (1 + spectroscopy->gas_count), sizeof(double));
    if (chains->chains == NULL || chains->shifts == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t r = 0; r < count; r++) {
        set_shifts(&plan->options, state, &chains->rays[r], chains->shifts);
    }
    for (size_t r = 0; r < count; r++) {
        const ChainRequest request = {plan->options.jacobians, &state->profile, &state->layers,
                                      &chains->rays[r],        chains->shifts,  spectroscopy->gases,
                                      spectroscopy->gas_count};
        TRY(fw_chain_create(&request, &chains->chains[chains->count++], error));
    }
    varied->shift = chains->shifts;
    return drop_unused(plan, state, chains, varied, error);
}

fw_status fw_jacobians_prepare(Column *column, UnitKind kind, fw_error *error)
{
    const ColumnPlan *plan = column->plan;
    const size_t scenarios = plan->options.scenario_count;
    if (plan->variation_count[kind] == 0) {
        return FW_OK;
    }
    ColumnJacobians *jacobians = column->jacobians[kind] =
        calloc(1, sizeof *jacobians + scenarios * sizeof(StateChains));
    if (jacobians == NULL) {
        return OUT_OF_MEMORY(error);
    }
    jacobians->count = scenarios;
    jacobians->of = column->states;
    jacobians->varied = calloc(plan->layout.state_count, sizeof *jacobians->varied);
    if (jacobians->varied == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t s = 0; s < scenarios; s++) {
        VariedState *varied = &jacobians->varied[s];
        *varied = (VariedState){.varied = true, .dry = column->states[s].profile.dry};
        if (plan->options.jacobians != NULL) {
            TRY(make_chains(plan, kind, &column->states[s], &jacobians->states[s], varied, error));
        }
    }
    return FW_OK;
}

void fw_jacobians_request(const Column *column, UnitKind kind, OpticsRequest *request)
{
    const ColumnJacobians *jacobians = column->jacobians[kind];
    if (jacobians != NULL && jacobians->of == column->states) {
        request->variations = column->plan->variations;
        request->variation_count = column->plan->variation_count[kind];
        request->varied = jacobians->varied;
    }
}

void fw_jacobians_destroy(ColumnJacobians *jacobians)
{
    if (jacobians == NULL) {
        return;
    }
    for (StateChains *state = jacobians->states; state < jacobians->states + jacobians->count;
         state++) {
        for (size_t r = 0; r < state->count; r++) {
            fw_chain_free(&state->chains[r]);
        }
        free(state->chains);
        free(state->shifts);
        fw_ray_free(&state->vertical);
    }
    free(jacobians->varied);
    free(jacobians);
}
