#include "column/survey.h"

#include <math.h>
#include <stdlib.h>

#include "absorption/continua/features.h"
#include "base/ascending.h"

/* Layer by layer, what makes lines narrowest and deepest in any state. Each takes the least
 * pressure and self-broadening and the greatest column along any ray. Starts zeroed. */
typedef struct {
    Slabs coldest, warmest;
} Envelope;

static void stretch_along_rays(const ColumnState *state, Slabs *slabs)
{
    for (size_t path = 0; path < state->ray_count; path++) {
        for (size_t step = 0; step < state->rays[path].count; step++) {
            const Segment *part = &state->rays[path].segments[step];
            const size_t first = part->layer * slabs->gas_count;
            const double air = part->factor * slabs->air_column[part->layer];
            for (size_t i = first; i < first + slabs->gas_count; i++) {
                slabs->column[i] = fmax(slabs->column[i], air * slabs->fraction[i]);
            }
        }
    }
}

/* Takes over `added`. States may differ in the count of their rays' own layers. */
static void enclose(Slabs *envelope, Slabs added, double (*pick)(double, double))
{
    if (added.count > envelope->count) {
        const Slabs shorter = *envelope;
        *envelope = added;
        added = shorter;
    }
    for (size_t l = 0; l < added.count; l++) {
        Slab *slab = &envelope->slabs[l];
        slab->pressure = fmin(slab->pressure, added.slabs[l].pressure);
        slab->temperature = pick(slab->temperature, added.slabs[l].temperature);
    }
    for (size_t i = 0; i < added.count * added.gas_count; i++) {
        envelope->fraction[i] = fmin(envelope->fraction[i], added.fraction[i]);
        envelope->column[i] = fmax(envelope->column[i], added.column[i]);
    }
    fw_slabs_free(&added);
}

static fw_status add_state(const ColumnOptions *options, const ColumnState *state,
                           Envelope *envelope, fw_error *error)
{
    Slabs slabs;
    Slabs copy;
    TRY(fw_state_slabs(options, state, state->layers.total, &slabs, error));
    stretch_along_rays(state, &slabs);
    const fw_status status = fw_slabs_copy(&slabs, &copy, error);
    enclose(&envelope->coldest, slabs, fmin);
    TRY(status);
    enclose(&envelope->warmest, copy, fmax);
    return FW_OK;
}

/* Of two steps, either of which may be 0 for none. */
static double finer(double step, double other)
{
    return step > 0 && other > 0 ? fmin(step, other) : fmax(step, other);
}

static double step_of_lines(const ColumnOptions *options, const Slabs *slabs)
{
    const Spectroscopy *spectroscopy = &options->spectroscopy;
    return fw_grid_resolving_step(&(LineSumRequest){.gases = spectroscopy->absorbers,
                                                    .gas_count = spectroscopy->absorber_count,
                                                    .slabs = slabs->slabs,
                                                    .slab_count = slabs->count,
                                                    .tolerance = options->tolerance,
                                                    .low = spectroscopy->low,
                                                    .high = spectroscopy->high});
}

/* Tables are straight between their points, so their own spacing resolves them. */
static double step_of_tables(const ColumnOptions *options, const Slabs *slabs)
{
    const Spectroscopy *spectroscopy = &options->spectroscopy;
    double step = 0;
    for (size_t gas = 0; gas < slabs->gas_count; gas++) {
        double column = 0;
        for (size_t l = 0; l < slabs->count; l++) {
            column += slabs->slabs[l].column[gas];
        }
        if (column > 0) {
            step = finer(step, fw_tables_spacing(spectroscopy->tables, spectroscopy->gases[gas],
                                                 spectroscopy->low, spectroscopy->high));
        }
    }
    const EmissivitySpectrum *surface = options->emissivity;
    if (surface != NULL) {
        const size_t first = fw_count_up_to(surface->wavenumber, surface->count, spectroscopy->low);
        const size_t end = fw_count_up_to(surface->wavenumber, surface->count, spectroscopy->high);
        const double width = spectroscopy->high - spectroscopy->low;
        step = finer(step, end > first ? width / (double)(end - first) : 0);
    }
    return step;
}

fw_status fw_survey_step(const ColumnOptions *options, const StateSource *source,
                         size_t column_count, double *step, fw_error *error)
{
    Envelope envelope = {0};
    fw_status status = FW_OK;
    for (size_t i = 0; i < column_count * options->scenario_count && status == FW_OK; i++) {
        ColumnState state = {0};
        status = source->read(source->context, options, i / options->scenario_count,
                              i % options->scenario_count, &state, error);
        if (status == FW_OK) {
            status = add_state(options, &state, &envelope, error);
        }
        status = status == FW_BAD_INPUT ? FW_OK : status;
        fw_state_free(&state);
    }
    *step =
        finer(step_of_lines(options, &envelope.coldest), step_of_lines(options, &envelope.warmest));
    *step = finer(*step, step_of_tables(options, &envelope.coldest));
    fw_slabs_free(&envelope.coldest);
    fw_slabs_free(&envelope.warmest);
    return status;
}
