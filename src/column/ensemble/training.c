#include "column/ensemble/training.h"

#include <stdlib.h>
#include <string.h>

#include "base/ordered.h"

enum {
    /* A longer segment needs fewer points for its length, but its table takes more memory. */
    SEGMENT_POINTS = 8192
};

static fw_status sample_all(Training *training, ColumnWorkspace *workspace, fw_error *error)
{
    training->cases.optics[UNIT_FLUXES].state_count = training->state_count;
    TRY(fw_column_plan_points(&training->cases, training->state_count, error));
    for (size_t chunk = 0; chunk < training->plan.flux_chunk_count; chunk++) {
        TRY(fw_sample_fluxes(&training->cases, chunk, workspace, error));
        for (size_t i = 0; i < workspace->wavenumber.count; i++) {
            TRY(fw_doubles_push(&training->wavenumber, workspace->wavenumber.values[i], error));
            TRY(fw_doubles_push(&training->weight, workspace->weight.values[i], error));
        }
    }
    return FW_OK;
}

static fw_status cut_segments(Training *training, fw_error *error)
{
    const DoubleArray *points = &training->wavenumber;
    for (size_t first = 0, end = 0; first < points->count; first = end) {
        fw_flux_band(&training->plan.flux.options, points->values, points->count, first, &end);
        const size_t parts = (end - first + SEGMENT_POINTS - 1) / SEGMENT_POINTS;
        if (!ARRAY_RESERVE(training->segments, training->segment_capacity,
                           training->segment_count + parts)) {
            return OUT_OF_MEMORY(error);
        }
        for (size_t part = 0; part < parts; part++) {
            const size_t from = part * (end - first) / parts;
            training->segments[training->segment_count++] = (TrainedSegment){
                .first = first + from, .count = (part + 1) * (end - first) / parts - from};
        }
    }
    return FW_OK;
}

typedef struct {
    Training *training;
    const ThreadTeam *team;
    SegmentWorkspace *workspaces;
    size_t sum_count;
    size_t reported; /* chunks */
} TrainingPass;

static fw_status train_segment(void *context, uint64_t index, int thread, void *sums,
                               fw_error *error)
{
    const TrainingPass *pass = context;
    memset(sums, 0, pass->sum_count * sizeof(double));
    return fw_segment_train(pass->training, &pass->training->segments[index],
                            &pass->workspaces[thread], sums, error);
}

static fw_status take_segment(void *context, uint64_t index, const void *sums, fw_error *error)
{
    (void)error;
    TrainingPass *pass = context;
    const Training *training = pass->training;
    for (size_t i = 0; i < pass->sum_count; i++) {
        training->exact[i] += ((const double *)sums)[i];
    }
    for (; pass->reported * training->segment_count < (index + 1) * training->plan.flux_chunk_count;
         pass->reported++) {
        pass->team->chunk_done(pass->team->context);
    }
    return FW_OK;
}

static fw_status train(Training *training, const ThreadTeam *team, fw_error *error)
{
    TRY(sample_all(training, &team->workspaces[0], error));
    TRY(cut_segments(training, error));
    TrainingPass pass = {training, team, calloc((size_t)team->threads, sizeof(SegmentWorkspace)),
                         training->state_count * fw_flux_sum_count(&training->plan.flux), 0};
    training->exact = calloc(pass.sum_count, sizeof(double));
    const OrderedLoop loop = {.end = training->segment_count,
                              .yield_size = pass.sum_count * sizeof(double),
                              .threads = team->threads,
                              .stop = team->stop,
                              .context = &pass,
                              .compute = train_segment,
                              .take = take_segment};
    const fw_status status = pass.workspaces == NULL || training->exact == NULL
                                 ? OUT_OF_MEMORY(error)
                                 : fw_ordered_loop(&loop, error);
    for (int thread = 0; pass.workspaces != NULL && thread < team->threads; thread++) {
        fw_segment_workspace_free(&pass.workspaces[thread]);
    }
    free(pass.workspaces);
    return status;
}

static fw_status copy_span(const ColumnPlan *plan, const ColumnSpan *span, ColumnSpan *copy,
                           fw_error *error)
{
    TRY(fw_span_create(plan, copy, error));
    memcpy(copy->low, span->low, fw_span_value_count(span) * sizeof(float));
    return FW_OK;
}

fw_status fw_training_create(const TrainingRequest *request, Training **training, fw_error *error)
{
    Training *made = *training = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    made->plan = *request->plan;
    made->plan.flux.responses = false;
    TRY(copy_span(request->plan, request->span, &made->span, error));
    TRY(fw_training_invent(request, made, error));
    TRY(fw_training_tabulate(request, made, error));
    made->next_rung = made->gases != NULL ? 0 : FIT_RUNGS;
    const fw_status status = made->gases != NULL ? train(made, request->team, error) : FW_OK;
    fw_training_free_sums(made);
    return status;
}

/* Goes through a rung's points. It fills in whichever of the arrays are not null. */
static size_t gather(const Training *training, size_t rung, double *wavenumber, double *weight,
                     float *const *rows)
{
    size_t count = 0;
    for (size_t i = 0; i < training->segment_count; i++) {
        const TrainedSegment *segment = &training->segments[i];
        for (size_t k = 0; k < segment->kept; k++) {
            if (!(segment->weight[rung * segment->kept + k] > 0)) {
                continue;
            }
            if (wavenumber != NULL) {
                wavenumber[count] = segment->wavenumber[k];
                weight[count] = segment->weight[rung * segment->kept + k];
            }
            for (size_t node = 0; rows != NULL && node < training->table->node_keys.count; node++) {
                rows[node][count] = segment->roots[node * segment->kept + k];
            }
            count++;
        }
    }
    return count;
}

/* Its table takes the cells in the same order, and so numbers the nodes alike. */
static fw_status assemble(const Training *training, size_t rung, Reduction *reduction,
                          fw_error *error)
{
    const LookupTable *all = training->table;
    TRY(copy_span(&training->plan, &training->span, &reduction->span, error));
    TRY(fw_lookup_create(&training->plan.options.spectroscopy, all->tolerance, false,
                         &reduction->table, error));
    LookupTable *table = reduction->table;
    table->level = all->level;
    for (size_t i = 0, cell = 0; i < all->cell_keys.count; i++) {
        TRY(fw_lookup_add_cell(table, &all->cell_keys.keys[i], &cell, error));
    }
    const size_t count = gather(training, rung, NULL, NULL, NULL);
    reduction->weight = calloc(count + 1, sizeof(double));
    if (reduction->weight == NULL) {
        return OUT_OF_MEMORY(error);
    }
    TRY(fw_lookup_set_points(table, reduction->weight, count, error));
    gather(training, rung, table->wavenumber, reduction->weight, table->rows);
    for (size_t node = 0; node < table->node_keys.count; node++) {
        fw_row_find_peaks(table->rows[node], count);
    }
    return FW_OK;
}

static fw_status measure(const Training *training, Reduction *reduction, fw_error *error)
{
    const LookupTable *table = reduction->table;
    const FluxPoints points = {table->wavenumber, reduction->weight, NULL};
    const size_t size = fw_flux_sum_count(&training->plan.flux);
    double *sums = calloc(training->state_count * size, sizeof *sums);
    Block depth = {0};
    fw_status status = sums == NULL ? OUT_OF_MEMORY(error) : FW_OK;
    for (size_t index = 0; index < training->case_count && status == FW_OK; index++) {
        if (!fw_case_is_held(index)) {
            continue;
        }
        const size_t first = index * training->plan.case_size;
        for (size_t s = first; s < first + training->plan.case_size; s++) {
            for (LookupRows rows = {table->rows, table->point_count, 0};
                 rows.first < rows.point_count && status == FW_OK; rows.first += TRAINING_WINDOW) {
                status = fw_training_fluxes(training, s, &rows, points, &depth, sums, error);
            }
        }
        fw_flux_errors_add(&training->plan, training->cases.states + first,
                           training->plan.case_size, sums + first * size,
                           training->exact + first * size, &reduction->errors);
    }
    fw_block_free(&depth);
    free(sums);
    return status;
}

fw_status fw_training_next(Training *training, double share, Reduction **reduction, fw_error *error)
{
    *reduction = NULL;
    while (training->next_rung < FIT_RUNGS) {
        Reduction *made = calloc(1, sizeof *made);
        fw_status status = made == NULL ? OUT_OF_MEMORY(error)
                                        : assemble(training, training->next_rung++, made, error);
        if (status == FW_OK) {
            status = measure(training, made, error);
        }
        if (status == FW_OK && fw_flux_errors_most(&made->errors) <= share) {
            *reduction = made;
            break;
        }
        fw_reduction_destroy(made);
        TRY(status);
    }
    return FW_OK;
}

void fw_training_destroy(Training *training)
{
    if (training == NULL) {
        return;
    }
    for (size_t s = 0; s < training->state_count; s++) {
        fw_state_free(&training->cases.states[s]);
        if (training->optics != NULL) {
            fw_lookup_state_free(&training->optics[s].lookup);
            fw_table_sum_destroy(training->optics[s].continua);
        }
    }
    for (size_t i = 0; i < training->segment_count; i++) {
        free(training->segments[i].wavenumber);
        free(training->segments[i].weight);
        free(training->segments[i].roots);
    }
    fw_training_free_sums(training);
    fw_flux_sampler_destroy(training->cases.sampler);
    fw_lookup_destroy(training->table);
    fw_span_free(&training->span);
    free(training->cases.states);
    free(training->optics);
    free(training->exact);
    free(training->wavenumber.values);
    free(training->weight.values);
    free(training->segments);
    free(training);
}

void fw_reduction_destroy(Reduction *reduction)
{
    if (reduction != NULL) {
        fw_span_free(&reduction->span);
        fw_lookup_destroy(reduction->table);
        free(reduction->weight);
        free(reduction);
    }
}
