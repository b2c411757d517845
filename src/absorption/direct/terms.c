#include "absorption/direct/terms.h"

#include <math.h>
#include <stdlib.h>

#include "absorption/coupling.h"
#include "absorption/direct/line_shape.h"
#include "base/constants.h"

/* Lays the model's arrays out for `count` terms. */
static fw_status reserve(Terms *terms, const ModelOptions *options, size_t count, fw_error *error)
{
    const bool refined = fw_model_is_refined(options);
    const bool truncated = fw_model_traits(options->kind)->truncated;
    const size_t needed = (refined ? 9 : 7) * count + 1;
    if (terms->memory == NULL || needed > terms->capacity) {
        double *const larger = realloc(terms->memory, needed * sizeof *larger);
        if (larger == NULL) {
            return OUT_OF_MEMORY(error);
        }
        terms->memory = larger;
        terms->capacity = needed;
    }
    double *const memory = terms->memory;
    *terms = (Terms){.count = count,
                     .own_position = memory,
                     .shift = memory + count,
                     .width = memory + 2 * count,
                     .doppler = memory + 3 * count,
                     .real = memory + 4 * count,
                     .imag = memory + 5 * count,
                     .pedestal = truncated ? memory + 6 * count : NULL,
                     .dicke = refined ? memory + 6 * count : NULL,
                     .c2_real = refined ? memory + 7 * count : NULL,
                     .c2_imag = refined ? memory + 8 * count : NULL,
                     .cutoff = truncated ? options->cutoff : INFINITY,
                     .memory = memory,
                     .capacity = terms->capacity};
    return FW_OK;
}

/* p (296/T)^n (air (1 - x) + self x), where `log_ratio` is ln(296/T). */
static double line_rate(const LineRate *rate, size_t line, const GasConditions *state,
                        double log_ratio)
{
    return state->pressure * exp(rate->exponent[line] * log_ratio) *
           (rate->air[line] * (1.0 - state->fraction) + rate->self[line] * state->fraction);
}

/* Each perturber for which the lines have values takes its share from air. */
static void add_perturbers(Terms *terms, const LineList *lines, size_t first,
                           const GasConditions *state, double log_ratio)
{
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        const double pressure = state->pressure * state->perturber[p];
        const float *const *own = lines->perturbed[p];
        for (size_t n = 0; fw_lines_feel(lines, p) && n < terms->count; n++) {
            const size_t line = first + n;
            terms->width[n] +=
                pressure *
                (own[PERTURBED_WIDTH][line] * exp(own[PERTURBED_EXPONENT][line] * log_ratio) -
                 lines->air_width[line] * exp(lines->width_exponent[line] * log_ratio));
            terms->shift[n] +=
                pressure * ((double)own[PERTURBED_SHIFT][line] - lines->air_shift[line]);
        }
    }
}

static void scale_lines(Terms *terms, const Absorber *absorber, size_t first,
                        const GasConditions *state)
{
    const LineList *lines = &absorber->grouped;
    const double temperature = state->temperature;
    double speed[MAX_ISOTOPOLOGUES] = {0}; /* the most probable, over that of light */
    for (size_t slot = 0; slot < lines->slot_count && absorber->options.doppler; slot++) {
        const double mass = 1e-3 * lines->slots[slot].mass / AVOGADRO; /* kg */
        speed[slot] = sqrt(2.0 * BOLTZMANN * temperature / mass) / SPEED_OF_LIGHT;
    }
    const double cooling = SECOND_RADIATION * (1.0 / temperature - 1.0 / REFERENCE_TEMPERATURE);
    const double log_ratio = log(REFERENCE_TEMPERATURE / temperature);
    const LineRate width = {lines->air_width, lines->self_width, lines->width_exponent};
    for (size_t n = 0; n < terms->count; n++) {
        const size_t line = first + n;
        terms->real[n] = lines->weight[line] * state->partition[lines->slot[line]] *
                         exp(-cooling * lines->lower_energy[line]);
        terms->imag[n] = 0.0;
        terms->width[n] = line_rate(&width, line, state, log_ratio);
        terms->shift[n] = state->pressure * lines->air_shift[line];
        terms->doppler[n] = fabs(lines->position[line]) * speed[lines->slot[line]];
        terms->total += terms->real[n];
    }
    add_perturbers(terms, lines, first, state, log_ratio);
}

/* Puts the diagonal of the relaxation matrix in the widths. The closed form takes off the whole
 * rank-one part, v_s M M^T / C0, so its widths gain that part's diagonal, v_s r. */
static void apply_coupling(Terms *terms, const ModelTraits *model)
{
    const double rate_per_weight = terms->total > 0.0 ? terms->rate / terms->total : 0.0;
    for (size_t n = 0; n < terms->count; n++) {
        const double own = rate_per_weight * terms->real[n];
        if (model->strong_collision) { /* Nordebo's eq. 73 */
            terms->width[n] = fmax(terms->rate - own, 0.0);
            terms->shift[n] = 0.0;
        }
        if (model->mixing == MIXING_CLOSED_FORM) { /* Nordebo's eq. 80, eq. 72 */
            terms->width[n] += own;
        }
    }
}

static void refine_lines(Terms *terms, const Absorber *absorber, size_t first,
                         const GasConditions *state)
{
    const ModelOptions *options = &absorber->options;
    const bool shifted = !fw_model_traits(options->kind)->strong_collision;
    const double log_ratio = log(REFERENCE_TEMPERATURE / state->temperature);
    for (size_t n = 0; n < terms->count; n++) {
        const size_t line = first + n;
        terms->dicke[n] = options->dicke.from_lines
                              ? line_rate(&absorber->dicke, line, state, log_ratio)
                              : options->dicke.value * state->pressure;
        if (options->speed_dependence.from_lines) {
            terms->c2_real[n] = fmin(line_rate(&absorber->speed_width, line, state, log_ratio),
                                     MAX_SPEED_DEPENDENCE * terms->width[n]);
            terms->c2_imag[n] = shifted ? absorber->speed_shift[line] * state->pressure : 0.0;
        } else {
            terms->c2_real[n] = options->speed_dependence.value * terms->width[n];
            terms->c2_imag[n] = options->speed_dependence.value * terms->shift[n];
        }
    }
}

/* S / (nu0 tanh(c2 nu0 / 2T)) is S'' (1 + exp(-c2 nu0 / T)). */
static void truncate_lines(Terms *terms, bool pedestal, double temperature)
{
    for (size_t n = 0; n < terms->count; n++) {
        terms->real[n] *= 1.0 + exp(-SECOND_RADIATION * fabs(terms->position[n]) / temperature);
        const LineShape shape = {.width = terms->width[n], .doppler = terms->doppler[n]};
        terms->pedestal[n] = pedestal ? creal(fw_direct_profile(&shape, terms->cutoff)) : 0.0;
    }
}

fw_status fw_terms_from_group(Terms *terms, const Absorber *absorber, size_t group,
                              const GasConditions *state, fw_error *error)
{
    const ModelOptions *options = &absorber->options;
    const ModelTraits *model = fw_model_traits(options->kind);
    const size_t first = absorber->group_start[group];
    TRY(reserve(terms, options, absorber->group_start[group + 1] - first, error));
    terms->position = absorber->grouped.position + first;
    scale_lines(terms, absorber, first, state);
    if ((model->mixing == MIXING_CLOSED_FORM || model->mixing == MIXING_FIRST_ORDER) &&
        absorber->branch_count[group] == 1) {
        terms->rate = fw_coupling_rate(options, terms->real, terms->width, terms->count);
        apply_coupling(terms, model);
    }
    if (terms->dicke != NULL) {
        refine_lines(terms, absorber, first, state);
    }
    if (terms->pedestal != NULL) {
        truncate_lines(terms, options->pedestal, state->temperature);
    }
    return FW_OK;
}

fw_status fw_terms_from_eigen_lines(Terms *terms, const Absorber *absorber, const EigenLines *eigen,
                                    const GasConditions *state, fw_error *error)
{
    TRY(reserve(terms, &absorber->options, eigen->count, error));
    terms->position = terms->own_position;
    for (size_t n = 0; n < eigen->count; n++) {
        const EigenLine *line = &eigen->lines[n];
        terms->own_position[n] = line->centre;
        terms->shift[n] = 0.0;
        terms->width[n] = line->width;
        terms->doppler[n] = line->doppler;
        terms->real[n] = line->amplitude_real;
        terms->imag[n] = line->amplitude_imag;
    }
    if (terms->dicke != NULL) {
        refine_lines(terms, absorber, 0, state);
    }
    return FW_OK;
}

void fw_terms_free(Terms *terms)
{
    free(terms->memory);
    *terms = (Terms){0};
}
