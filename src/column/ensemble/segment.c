/* Training on one segment of the spectrum.
 *
 * A case has hundreds of results, which go together closely. They are folded with random signs into
 * a few sums, which keeps the size of any error on average (Charikar's count sketch). */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "column/accuracy.h"
#include "column/ensemble/training.h"

/* The fit lowers a sum of squares, and the tolerance is on the worst result. An error in a flux
 * shows at many levels, and one in a heating rate often in one layer alone. */
#define LEVEL_WEIGHT 0.35
/* Other segments may cancel this one's heating, so only part of it counts towards what is allowed.
 */
#define OWN_HEATING 0.5
/* The squared error in a case that rung 0 allows for each point; see FitProblem. */
#define FIRST_ALLOWANCE 1e-4

enum {
    CANDIDATES = 768, /* spread evenly among the points, which are already dense where lines are */
    SKETCH_ROWS = FIT_ROW_MULTIPLE
};

/* The candidates' own terms have one more column, for the sum over all the segment's points. */
typedef struct {
    const Training *training;
    SegmentWorkspace *workspace;
    size_t count;
    size_t index[CANDIDATES]; /* in the segment */
    double wavenumber[CANDIDATES], weight[CANDIDATES];
    size_t folded; /* results of the present case */
    uint64_t stream;
} Candidates;

static fw_status solve(const Training *training, size_t state, FluxPoints points,
                       const Block *depth, double *sums, fw_error *error)
{
    Column cases = training->cases;
    cases.tolerance[UNIT_FLUXES] *= SPARSE_PLANCK_FACTOR;
    const UnitYield yield = {.fluxes = sums, .each = points.each};
    const SpectralWindow window = {.column = &cases,
                                   .state = state,
                                   .wavenumber = points.wavenumber,
                                   .weight = points.weight,
                                   .optics.depth = *depth,
                                   .yield = &yield};
    return fw_solve_fluxes(&window, error);
}

fw_status fw_training_fluxes(const Training *training, size_t state, const LookupRows *rows,
                             FluxPoints points, Block *depth, double *sums, fw_error *error)
{
    const CaseOptics *optics = &training->optics[state];
    const size_t left = rows->point_count - rows->first;
    TRY(fw_block_shape(depth, training->span.layer_count,
                       left < TRAINING_WINDOW ? left : TRAINING_WINDOW, true, error));
    memset(depth->values, 0, depth->rows * depth->stride * sizeof(float));
    KERNEL_SELECT(fw_lookup_add, training->table->lattice.isa, true)
    (&optics->lookup.terms, rows, depth);
    points.wavenumber += rows->first;
    points.weight += rows->first;
    fw_table_sum_add(optics->continua, points.wavenumber, depth);
    return solve(training, state, points, depth, sums, error);
}

static Block candidate_depths(const Candidates *candidates, size_t state)
{
    const Block *all = &candidates->workspace->candidates;
    const size_t layers = candidates->training->span.layer_count;
    Block own = fw_block_window(all, state * layers * all->stride, candidates->count);
    own.rows = layers;
    return own;
}

/* The states take turns on each window, while its part of the table is in the cache. */
static fw_status sum_all_points(const Candidates *candidates, const TrainedSegment *segment,
                                double *sums, fw_error *error)
{
    const Training *training = candidates->training;
    SegmentWorkspace *workspace = candidates->workspace;
    const FluxPoints points = {training->wavenumber.values + segment->first,
                               training->weight.values + segment->first, NULL};
    TRY(fw_block_shape(&workspace->candidates, training->state_count * training->span.layer_count,
                       candidates->count, true, error));
    LookupRows rows = {workspace->rows, segment->count, 0};
    for (size_t first = 0, end = 0; rows.first < segment->count;
         rows.first += TRAINING_WINDOW, first = end) {
        while (end < candidates->count && candidates->index[end] < rows.first + TRAINING_WINDOW) {
            end++;
        }
        for (size_t state = 0; state < training->state_count; state++) {
            TRY(fw_training_fluxes(training, state, &rows, points, &workspace->depth, sums, error));
            const Block depths = candidate_depths(candidates, state);
            for (size_t layer = 0; layer < depths.rows; layer++) {
                const float *all = fw_block_row(&workspace->depth, layer);
                float *own = fw_block_row(&depths, layer);
                for (size_t i = first; i < end; i++) {
                    own[i] = all[candidates->index[i] - rows.first];
                }
            }
        }
    }
    return FW_OK;
}

static void pick(const TrainedSegment *segment, Candidates *candidates)
{
    const Training *training = candidates->training;
    candidates->count = segment->count < CANDIDATES ? segment->count : CANDIDATES;
    for (size_t i = 0; i < candidates->count; i++) {
        const size_t first = i * segment->count / candidates->count;
        const size_t end = (i + 1) * segment->count / candidates->count;
        const double share = 0.5 + 0.5 * fw_training_noise(segment->first, i);
        const size_t index = candidates->index[i] = first + (size_t)(share * (double)(end - first));
        candidates->wavenumber[i] = training->wavenumber.values[segment->first + index];
        candidates->weight[i] = training->weight.values[segment->first + index];
    }
}

/* `scratch` takes sums that are not needed. */
static fw_status find_terms(const Candidates *candidates, size_t state, const double *sums,
                            double *scratch, const Block *each, fw_error *error)
{
    const FluxPlan *plan = &candidates->training->plan.flux;
    const Block depth = candidate_depths(candidates, state);
    memset(each->values, 0, each->rows * each->stride * sizeof(double));
    TRY(solve(candidates->training, state,
              (FluxPoints){candidates->wavenumber, candidates->weight, each}, &depth, scratch,
              error));
    LightSums lights[MOST_LIGHTS];
    const LightSums *end = lights + fw_lights(plan, lights);
    for (const LightSums *light = lights; light < end; light++) {
        for (size_t i = 0; i < light->directions * plan->level_count; i++) {
            fw_block_set(each, light->first_term + i, candidates->count,
                         sums[state * fw_flux_sum_count(plan) + light->first + i]);
        }
    }
    return FW_OK;
}

/* Folds in the result `plus` minus `minus`, of which the second may be null. */
static void fold(Candidates *candidates, const double *plus, const double *minus, double allowed)
{
    const double noise = fw_training_noise(candidates->stream, candidates->folded);
    const double factor = (noise < 0 ? -1 : 1) / allowed;
    double *row = fw_block_row(&candidates->workspace->sketch,
                               (size_t)(fabs(noise) * SKETCH_ROWS) % SKETCH_ROWS);
    candidates->folded++;
    const double other = minus != NULL ? factor : 0;
    minus = minus != NULL ? minus : plus;
#pragma omp simd
    for (size_t i = 0; i <= candidates->count; i++) {
        row[i] += factor * plus[i] - other * minus[i];
    }
}

/* It leaves the net downward flux in place of the downward one. */
static void fold_light(Candidates *candidates, const LightSums *light, const Layers *layers,
                       const Block *each, const Block *baseline)
{
    const double tolerance = candidates->training->plan.options.tolerance;
    const size_t levels = layers->count + 1;
    for (size_t i = 0; i < light->directions * levels; i++) {
        fold(candidates, fw_block_row(each, light->first_term + i), NULL,
             PROMISED_FLUX * tolerance / LEVEL_WEIGHT);
    }
    for (size_t level = 0; level < levels; level++) {
        const size_t row = light->first_term + levels + level;
        const double *up = fw_block_row(each, row - levels);
        double *net = fw_block_row(each, row);
#pragma omp simd
        for (size_t i = 0; i <= candidates->count; i++) {
            net[i] -= up[i];
        }
        if (baseline != NULL) {
            fold(candidates, net, fw_block_row(baseline, row),
                 PROMISED_FORCING * tolerance / LEVEL_WEIGHT);
        }
        if (level > 0) {
            const double *below = fw_block_row(each, row - 1);
            const double factor = fw_heating_per_flux(layers->layer[level - 1].heat_capacity);
            const double rate = factor * (net[candidates->count] - below[candidates->count]);
            fold(candidates, net, below,
                 fw_allowed_heating(tolerance, OWN_HEATING * rate) / factor);
        }
    }
}

static fw_status sketch_case(Candidates *candidates, const TrainedSegment *segment, size_t index,
                             const double *sums, fw_error *error)
{
    const Training *training = candidates->training;
    SegmentWorkspace *workspace = candidates->workspace;
    LightSums lights[MOST_LIGHTS];
    const LightSums *end = lights + fw_lights(&training->plan.flux, lights);
    const size_t term_rows =
        end[-1].first_term + end[-1].directions * training->plan.flux.level_count;
    TRY(fw_block_shape(&workspace->each, 2 * term_rows, candidates->count + 1, false, error));
    TRY(fw_block_shape(&workspace->sketch, SKETCH_ROWS, candidates->count + 1, false, error));
    memset(workspace->sketch.values, 0, SKETCH_ROWS * workspace->sketch.stride * sizeof(double));
    candidates->stream = segment->first * training->case_count + index;
    candidates->folded = 0;
    Block each[2];
    for (size_t member = 0; member < training->plan.case_size; member++) {
        const size_t state = index * training->plan.case_size + member;
        each[member] = fw_block_window(
            &workspace->each, member * term_rows * workspace->each.stride, candidates->count);
        each[member].rows = term_rows;
        TRY(find_terms(candidates, state, sums, workspace->sums.values, &each[member], error));
        for (const LightSums *light = lights; light < end; light++) {
            fold_light(candidates, light, &training->cases.states[state].layers, &each[member],
                       member > 0 ? &each[0] : NULL);
        }
    }
    return FW_OK;
}

static fw_status keep(const Candidates *candidates, const double *weights, TrainedSegment *segment,
                      fw_error *error)
{
    size_t kept[CANDIDATES] = {0};
    for (size_t i = 0; i < candidates->count; i++) {
        bool used = false;
        for (size_t rung = 0; rung < FIT_RUNGS; rung++) {
            used |= weights[rung * candidates->count + i] > 0;
        }
        kept[segment->kept] = i;
        segment->kept += used;
    }
    const size_t nodes = candidates->training->table->node_keys.count;
    segment->wavenumber = calloc(segment->kept + 1, sizeof(double));
    segment->weight = calloc(FIT_RUNGS * segment->kept + 1, sizeof(double));
    segment->roots = calloc(nodes * segment->kept + 1, sizeof(float));
    if (segment->wavenumber == NULL || segment->weight == NULL || segment->roots == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t k = 0; k < segment->kept; k++) {
        segment->wavenumber[k] = candidates->wavenumber[kept[k]];
        for (size_t rung = 0; rung < FIT_RUNGS; rung++) {
            segment->weight[rung * segment->kept + k] =
                weights[rung * candidates->count + kept[k]] * candidates->weight[kept[k]];
        }
    }
    for (size_t node = 0; node < nodes; node++) {
        for (size_t k = 0; k < segment->kept; k++) {
            segment->roots[node * segment->kept + k] =
                candidates->workspace->rows[node][candidates->index[kept[k]]];
        }
    }
    return FW_OK;
}

/* `targets` has room for the weights behind it. */
static fw_status fit(Candidates *candidates, TrainedSegment *segment, double *sums, double *targets,
                     fw_error *error)
{
    const Training *training = candidates->training;
    SegmentWorkspace *workspace = candidates->workspace;
    const size_t held = training->case_count / CASES_A_HELD_ONE;
    const FitProblem problem = {.count = candidates->count,
                                .rows = training->case_count * SKETCH_ROWS,
                                .fitted = (training->case_count - held) * SKETCH_ROWS,
                                .terms = workspace->terms,
                                .sums = targets,
                                .allowance = FIRST_ALLOWANCE * (double)held,
                                .isa = training->table->lattice.isa};
    TRY(sum_all_points(candidates, segment, sums, error));
    size_t next[] = {0, problem.fitted}; /* row of a fitted case and of a held one */
    for (size_t index = 0; index < training->case_count; index++) {
        TRY(sketch_case(candidates, segment, index, sums, error));
        for (size_t k = 0; k < SKETCH_ROWS; k++) {
            const double *sketch = fw_block_row(&workspace->sketch, k);
            const size_t row = next[fw_case_is_held(index)]++;
            for (size_t i = 0; i < problem.count; i++) {
                workspace->terms[i * problem.rows + row] =
                    fabs(sketch[i]) > 1e-30 ? (float)sketch[i] : 0;
            }
            targets[row] = sketch[problem.count];
        }
    }
    TRY(fw_fit_weights(&problem, targets + problem.rows, error));
    return keep(candidates, targets + problem.rows, segment, error);
}

fw_status fw_segment_train(const Training *training, TrainedSegment *segment,
                           SegmentWorkspace *workspace, double *sums, fw_error *error)
{
    const size_t rows = training->case_count * SKETCH_ROWS;
    const size_t sum_count = training->state_count * fw_flux_sum_count(&training->plan.flux);
    TRY(fw_segment_tabulate(training, segment, workspace, error));
    TRY(fw_block_shape(&workspace->sums, 1, sum_count, false, error));
    memset(workspace->sums.values, 0, sum_count * sizeof(double));
    if (workspace->terms == NULL) {
        workspace->terms = calloc(CANDIDATES * rows, sizeof(float));
    }
    double *targets = calloc(rows + (size_t)FIT_RUNGS * CANDIDATES, sizeof *targets);
    Candidates candidates = {.training = training, .workspace = workspace};
    pick(segment, &candidates);
    const fw_status status = workspace->terms == NULL || targets == NULL
                                 ? OUT_OF_MEMORY(error)
                                 : fit(&candidates, segment, sums, targets, error);
    free(targets);
    return status;
}

void fw_segment_workspace_free(SegmentWorkspace *workspace)
{
    if (workspace->lines != NULL) {
        fw_line_workspace_destroy(workspace->lines);
    }
    fw_block_free(&workspace->nodes);
    fw_block_free(&workspace->sums);
    fw_block_free(&workspace->depth);
    fw_block_free(&workspace->candidates);
    fw_block_free(&workspace->each);
    fw_block_free(&workspace->sketch);
    free((void *)workspace->rows);
    free(workspace->terms);
}
