/* The training's table: which nodes the span needs, and their values on one segment. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "column/accuracy.h"
#include "column/ensemble/training.h"

/* The nodes' line sums have this share of the tolerance, and of the floor that a layer has for all
 * its gases together. Their errors are the same in all layers, and so do not average out. */
#define NODE_SHARE 0.5
#define NODE_FLOOR 1e-3

enum {
    /* The span is tried at so many values of each trait for each level of the lattice. A cell that
     * falls between them only costs time: the line sum stands in. */
    SPAN_STEPS = 6
};

static double between(const ColumnSpan *span, size_t layer, size_t trait, double share)
{
    const size_t at = fw_span_trait(span, layer, trait);
    const double more = trait == TRAIT_TEMPERATURE ? span->adjustment[layer] : 0;
    return (1 - share) * (span->low[at] - more) + share * (span->high[at] + more);
}

/* `sample` is the layer in some case, for its mass of air and its floor. */
static fw_status include_layer(const Training *training, const Slabs *sample, size_t layer,
                               double *amounts, fw_error *error)
{
    const ColumnSpan *span = &training->span;
    const Spectroscopy *spectroscopy = &training->plan.options.spectroscopy;
    const size_t steps = (size_t)SPAN_STEPS << training->table->level;
    Slab slab = sample->slabs[layer];
    double *columns = amounts + span->gas_count;
    slab.fraction = amounts;
    slab.column = columns;
    for (size_t i = 0; i < steps * steps * steps; i++) {
        const size_t place[] = {i % steps, i / steps % steps, i / steps / steps};
        const double step = 1 / (double)(steps - 1);
        const double share = (double)place[2] * step;
        slab.pressure =
            exp(between(span, layer, TRAIT_PRESSURE, (double)place[0] * step)) / PASCAL_PER_ATM;
        slab.temperature = between(span, layer, TRAIT_TEMPERATURE, (double)place[1] * step);
        for (size_t gas = 0; gas < span->gas_count; gas++) {
            amounts[gas] = fmin((1 - share) * exp(between(span, layer, TRAIT_AMOUNT + gas, 0)) +
                                    share * exp(between(span, layer, TRAIT_AMOUNT + gas, 1)),
                                1);
            columns[gas] = amounts[gas] * sample->air_column[layer];
            for (int p = 0; p < PERTURBER_COUNT; p++) {
                if (strcmp(spectroscopy->gases[gas], fw_perturber_name((Perturber)p)) == 0) {
                    slab.perturber[p] = amounts[gas];
                }
            }
        }
        bool held = true;
        TRY(fw_lookup_include(training->table, &slab, &held, error));
    }
    return FW_OK;
}

static fw_status include_all(const Training *training, const Slabs *slabs, bool *held,
                             fw_error *error)
{
    double *amounts = calloc(2 * training->span.gas_count, sizeof *amounts);
    fw_status status = amounts == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t layer = 0; layer < slabs->count && status == FW_OK; layer++) {
        status = include_layer(training, slabs, layer, amounts, error);
        for (size_t s = 0; s < training->state_count && status == FW_OK; s++) {
            status = fw_lookup_include(training->table, &slabs[s].slabs[layer], held, error);
        }
    }
    free(amounts);
    return status;
}

static fw_status sum_nodes(const Training *training, const OpticsRequest *optics, size_t gas,
                           Slab *slabs, double *fractions, fw_error *error)
{
    const LookupTable *table = training->table;
    GasNodes *own = &training->gases[gas];
    own->nodes = calloc(table->node_keys.count + 1, sizeof *own->nodes);
    own->columns = calloc(table->node_keys.count + 1, sizeof *own->columns);
    if (own->nodes == NULL || own->columns == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t node = 0; node < table->node_keys.count; node++) {
        if ((size_t)table->node_keys.keys[node].gas == gas) {
            const size_t i = own->count++;
            own->nodes[i] = node;
            own->columns[i] = NODE_FLOOR * table->reach[node];
            slabs[i] =
                fw_lattice_slab(&table->lattice, &table->node_keys.keys[node], &fractions[i]);
            slabs[i].column = &own->columns[i];
            slabs[i].floor = NODE_FLOOR;
        }
    }
    const LineSumRequest request = {.gases = table->lattice.absorbers + gas,
                                    .gas_count = 1,
                                    .slabs = slabs,
                                    .slab_count = own->count,
                                    .tolerance = NODE_SHARE * optics->tolerance,
                                    .planck_temperature = optics->planck_temperature,
                                    .blur = optics->blur,
                                    .low = optics->low,
                                    .high = optics->high,
                                    .part_low = optics->low,
                                    .part_high = optics->high,
                                    .threads = optics->threads,
                                    .isa = table->lattice.isa};
    return own->count > 0 ? fw_line_sum_create(&request, &own->sum, NULL, error) : FW_OK;
}

static fw_status sum_all_nodes(Training *training, const OpticsRequest *optics, fw_error *error)
{
    const size_t gases = training->table->lattice.absorber_count;
    Slab *slabs = calloc(training->table->node_keys.count + 1, sizeof *slabs);
    double *fractions = calloc(training->table->node_keys.count + 1, sizeof *fractions);
    training->gases = calloc(gases, sizeof *training->gases);
    fw_status status = slabs == NULL || fractions == NULL || training->gases == NULL
                           ? OUT_OF_MEMORY(error)
                           : FW_OK;
    for (size_t gas = 0; gas < gases && status == FW_OK; gas++) {
        status = sum_nodes(training, optics, gas, slabs, fractions, error);
    }
    free(slabs);
    free(fractions);
    return status;
}

static fw_status tabulate(const TrainingRequest *request, Training *training, Slabs *slabs,
                          fw_error *error)
{
    const ColumnPlan *plan = &training->plan;
    const ColumnState *states = training->cases.states;
    for (size_t s = 0; s < training->state_count; s++) {
        TRY(fw_state_slabs(&plan->options, &states[s], states[s].layers.count, &slabs[s], error));
    }
    OpticsRequest optics = {.spectroscopy = &plan->options.spectroscopy,
                            .state_count = training->state_count,
                            .low = plan->flux_edges[0],
                            .high = plan->flux_edges[plan->flux_chunk_count],
                            .threads = request->team->threads};
    fw_accuracy_share_out(plan, UNIT_FLUXES, states, slabs, &optics);
    training->cases.tolerance[UNIT_FLUXES] = optics.tolerance;
    TRY(fw_lookup_create(optics.spectroscopy, plan->options.tolerance, false, &training->table,
                         error));
    training->table->level = request->level;
    bool held = optics.single;
    TRY(include_all(training, slabs, &held, error));
    for (size_t s = 0; held && s < training->state_count; s++) {
        CaseOptics *own = &training->optics[s];
        TRY(fw_lookup_state(training->table, &slabs[s], &slabs[s], optics.tolerance, &own->lookup,
                            error));
        TRY(fw_optics_plan_continua(&optics, &slabs[s], &own->continua, NULL, error));
    }
    return held ? sum_all_nodes(training, &optics, error) : FW_OK;
}

fw_status fw_training_tabulate(const TrainingRequest *request, Training *training, fw_error *error)
{
    Slabs *slabs = calloc(training->state_count, sizeof *slabs);
    training->optics = calloc(training->state_count, sizeof *training->optics);
    const fw_status status = slabs == NULL || training->optics == NULL
                                 ? OUT_OF_MEMORY(error)
                                 : tabulate(request, training, slabs, error);
    for (size_t s = 0; slabs != NULL && s < training->state_count; s++) {
        fw_slabs_free(&slabs[s]);
    }
    free(slabs);
    return status;
}

void fw_training_free_sums(Training *training)
{
    for (size_t gas = 0; training->gases != NULL && gas < training->table->lattice.absorber_count;
         gas++) {
        fw_line_sum_destroy(training->gases[gas].sum);
        free(training->gases[gas].nodes);
        free(training->gases[gas].columns);
    }
    free(training->gases);
    training->gases = NULL;
}

fw_status fw_segment_tabulate(const Training *training, const TrainedSegment *segment,
                              SegmentWorkspace *workspace, fw_error *error)
{
    const LookupTable *table = training->table;
    if (workspace->lines == NULL) {
        workspace->lines = fw_line_workspace_create();
        workspace->rows = (float **)calloc(table->node_keys.count + 1, sizeof(float *));
    }
    if (workspace->lines == NULL || workspace->rows == NULL) {
        return OUT_OF_MEMORY(error);
    }
    TRY(fw_block_shape(&workspace->nodes, table->node_keys.count, fw_row_length(segment->count),
                       true, error));
    size_t done = 0;
    for (const GasNodes *gas = training->gases;
         gas < training->gases + table->lattice.absorber_count; gas++) {
        if (gas->count == 0) {
            continue;
        }
        Block depth =
            fw_block_window(&workspace->nodes, done * workspace->nodes.stride, segment->count);
        depth.rows = gas->count;
        for (size_t i = 0; i < gas->count; i++) {
            float *row = workspace->rows[gas->nodes[i]] = fw_block_row(&depth, i);
            memset(row + segment->count, 0, BLOCK_PADDING * sizeof *row);
        }
        Clipped clipped = {0};
        TRY(fw_line_sum_evaluate(gas->sum, workspace->lines,
                                 training->wavenumber.values + segment->first, &depth, &clipped,
                                 error));
        for (size_t i = 0; i < gas->count; i++) {
            float *row = fw_block_row(&depth, i);
            KERNEL_SELECT(fw_lookup_roots, table->lattice.isa, true)
            (row, segment->count, gas->columns[i], row);
            fw_row_find_peaks(row, segment->count);
        }
        done += gas->count;
    }
    return FW_OK;
}
