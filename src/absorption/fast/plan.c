#include "absorption/fast/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "absorption/coupling.h"
#include "absorption/fast/faint.h"
#include "absorption/fast/far.h"
#include "absorption/fast/moments.h"
#include "absorption/isotopologues.h"

/* cm-1. Narrower boxes cost more in moments than they save in near lines. */
#define LEAST_BOX_WIDTH 4.0
/* Boxes widen until the moments would fit in about this many bytes. */
#define MOMENT_MEMORY 4e8
/* Bytes for a group's box and its share of the tree. A floor leaves out most moments. */
#define BOX_MEMORY 1000.0
#define BOX_MEMORY_WITH_FLOOR 250.0
/* At least so many cells of faint lines lie in the narrowest mean. Twice that gained nothing. */
#define CELLS_A_MEAN 4.0

/* The narrowest box in which the moments of this gas converge as planned. */
static double box_needed(const FastSum *sum, const GasInSlab *state)
{
    const Absorber *absorber = state->gas->absorber;
    const LineList *lines = &absorber->lines;
    const double doppler =
        lines->count > 0 ? state->most_doppler * lines->position[lines->count - 1] : 0.0;
    const double pressure = state->most_width + state->most_shift;
    double needed = fmax(4.0 * pressure, 16.0 * doppler);
    if (state->gas->refined) { /* the first cumulant left out is of the fourth order */
        const ShapeOption speed = absorber->options.speed_dependence;
        const double spread = (speed.from_lines ? MAX_SPEED_DEPENDENCE : speed.value) * pressure;
        const double dicke = absorber->options.dicke.value * state->pressure;
        needed =
            fmax(needed, fmax(spread, doppler) * pow(100.0 / (VOIGT_FLOOR * sum->tolerance), 0.25));
        needed = fmax(needed, 4.0 * (pressure + dicke));
    }
    return needed;
}

/* cm-1 of the run's range that the groups of a gas span. */
static double span_of_groups(const FastSum *sum, const Absorber *absorber)
{
    const double *position = absorber->grouped.position;
    double span = 0.0;
    for (size_t group = 0; group < absorber->group_count; group++) {
        const size_t *start = absorber->group_start + group;
        if (start[0] < start[1]) {
            span += fmax(0.0, fmin(sum->high, position[start[1] - 1]) -
                                  fmax(sum->low, position[start[0]]));
        }
    }
    return span;
}

static void choose_boxes(FastSum *sum, const LineSumRequest *request)
{
    double needed = LEAST_BOX_WIDTH;
    double bytes = 0.0; /* with boxes of 1 cm-1 */
    for (size_t i = 0; i < sum->slab_count * sum->gas_count; i++) {
        const GasInSlab *state = &sum->slabs[i];
        const LineList *lines = &state->gas->absorber->lines;
        if (state->present) {
            needed = fmax(needed, box_needed(sum, state));
            const double top = lines->count > 0 ? lines->position[lines->count - 1] : 0.0;
            needed = fmax(needed, top * 1e-5); /* a stray line must not need millions of boxes */
            bytes += span_of_groups(sum, state->gas->absorber) *
                     (state->floor > 0.0 ? BOX_MEMORY_WITH_FLOOR : BOX_MEMORY);
        }
    }
    needed = fmax(needed, bytes / MOMENT_MEMORY);
    sum->box_width = exp2(ceil(log2(needed)));
    const double cells = CELLS_A_MEAN * sum->box_width / sum->blur.width;
    sum->cells_a_box = cells > 1.0 ? (size_t)exp2(ceil(log2(cells))) : 1;
    const double stretch = STRETCH_BOXES * sum->box_width;
    sum->first_box =
        STRETCH_BOXES * (long)floor(fmax(request->part_low - sum->box_width, 0.0) / stretch);
    sum->last_box =
        STRETCH_BOXES * ((long)floor((request->part_high + sum->box_width) / stretch) + 1) - 1;
}

/* Summing lines at a few vectors of targets beats splitting the panel. The leaves can be larger
 * when most lines are scattered and the rest are in single precision. The sizes are measured. */
static size_t choose_leaf_size(const FastSum *sum)
{
    bool sparse = sum->tolerance >= 1e-4;
    for (size_t i = 0; i < sum->slab_count * sum->gas_count; i++) {
        const GasInSlab *state = &sum->slabs[i];
        sparse &= !state->present || (state->floor > 0.0 && fw_gas_is_plain(state->gas));
    }
    return !sparse ? 32 : (sum->isa == ISA_AVX512 ? 128 : 64);
}

static void find_extents(FastSum *sum)
{
    for (const FastGas *gas = sum->gases; gas < sum->gases + sum->gas_count; gas++) {
        const Absorber *absorber = gas->absorber;
        for (size_t group = 0; group < absorber->group_count; group++) {
            const size_t *start = absorber->group_start + group;
            fw_group_find_extent(sum, absorber->grouped.position + start[0], start[1] - start[0],
                                 &gas->sketches[group]);
        }
    }
}

/* Drops the faint lines of a gas, and sorts the others of its felt groups into boxes. */
static fw_status list_lines(const FastSum *sum, size_t g, fw_error *error)
{
    TRY(fw_gas_drop_faint_lines(sum, g, error));
    const FastGas *gas = &sum->gases[g];
    for (size_t group = 0; group < gas->absorber->group_count; group++) {
        const size_t *start = gas->absorber->group_start + group;
        if (gas->sketches[group].felt) {
            TRY(fw_group_find_boxes(sum, gas->absorber->grouped.position + start[0],
                                    start[1] - start[0], &gas->sketches[group], error));
        }
    }
    return FW_OK;
}

/* In units of the parent's half width, a child's offset x is (x -+ 1)/2. */
static void fill_to_parent(FastSum *sum)
{
    for (int side = 0; side < 2; side++) {
        sum->to_parent[side][0][0] = 1.0;
        for (int k = 1; k < MAX_MOMENTS; k++) {
            for (int j = 0; j <= k; j++) {
                const double raised = j > 0 ? sum->to_parent[side][j - 1][k - 1] : 0.0;
                sum->to_parent[side][j][k] =
                    (raised + (2 * side - 1) * sum->to_parent[side][j][k - 1]) / 2.0;
            }
        }
    }
}

static fw_status choose_groups(FastSum *sum, fw_error *error)
{
    for (size_t s = 0; s < sum->slab_count; s++) {
        size_t groups = 0;
        for (size_t g = 0; g < sum->gas_count; g++) {
            GasInSlab *state = &sum->slabs[s * sum->gas_count + g];
            TRY(state->present ? fw_groups_choose(sum, state, error) : FW_OK);
            groups += state->group_count;
        }
        sum->most_groups = groups > sum->most_groups ? groups : sum->most_groups;
    }
    return FW_OK;
}

static size_t most_groups_of(const FastSum *sum, size_t gas)
{
    size_t most = 0;
    for (size_t s = 0; s < sum->slab_count; s++) {
        const size_t count = sum->slabs[s * sum->gas_count + gas].group_count;
        most = count > most ? count : most;
    }
    return most;
}

/* For any thread of the set-up. */
static void keep_fault(fw_status found, const fw_error *fault, fw_status *status, fw_error *error)
{
    if (found != FW_OK) {
#pragma omp critical(farwing_group_fault)
        {
            *status = found;
            fw_error_set(error, "%s", fault->message);
        }
    }
}

static fw_status list_all_lines(FastSum *sum, int threads, fw_error *error)
{
    fw_status status = FW_OK;
#pragma omp parallel for schedule(dynamic) num_threads(threads > 0 ? threads : 1)
    for (size_t gas = 0; gas < sum->gas_count; gas++) {
        fw_error fault;
        keep_fault(list_lines(sum, gas, &fault), &fault, &status, error);
    }
    return status;
}

static fw_status build_groups(FastSum *sum, int threads, fw_error *error)
{
    fw_status status = FW_OK;
#pragma omp parallel num_threads(threads > 0 ? threads : 1)
    {
        GroupScratch scratch[BRANCH_COUNT] = {0};
        for (size_t gas = 0; gas < sum->gas_count; gas++) {
            const size_t tasks = most_groups_of(sum, gas) * sum->slab_count;
            /* Slabs run fastest, so that a group's lines stay in the cache. */
#pragma omp for schedule(dynamic) nowait
            for (size_t task = 0; task < tasks; task++) {
                const GasInSlab *state = &sum->slabs[task % sum->slab_count * sum->gas_count + gas];
                const size_t group = task / sum->slab_count;
                fw_error fault;
                const fw_status built =
                    group < state->group_count && state->groups[group].members > 0
                        ? fw_group_build(sum, state->groups + group, scratch, &fault)
                        : FW_OK;
                keep_fault(built, &fault, &status, error);
            }
        }
        for (size_t b = 0; b < BRANCH_COUNT; b++) {
            fw_group_scratch_free(&scratch[b]);
        }
    }
    return status;
}

static fw_status sum_stretches(FastSum *sum, int threads, fw_error *error)
{
    fw_status status = FW_OK;
#pragma omp parallel for schedule(dynamic) num_threads(threads > 0 ? threads : 1)
    for (size_t i = 0; i < sum->slab_count * sum->gas_count; i++) {
        if (sum->slabs[i].group_count > 0) {
            fw_error fault;
            keep_fault(KERNEL64_SELECT(fw_far_stretches, sum->isa)(sum, &sum->slabs[i], &fault),
                       &fault, &status, error);
        }
    }
    return status;
}

static fw_status describe(FastSum *sum, const LineSumRequest *request, fw_error *error)
{
    sum->gases = calloc(request->gas_count + 1, sizeof *sum->gases);
    sum->slabs = calloc(request->slab_count * request->gas_count + 1, sizeof *sum->slabs);
    if (sum->gases == NULL || sum->slabs == NULL) {
        return OUT_OF_MEMORY(error);
    }
    sum->gas_count = request->gas_count;
    sum->slab_count = request->slab_count;
    for (size_t g = 0; g < sum->gas_count; g++) {
        const Absorber *absorber = request->gases[g];
        const size_t bytes = (absorber->group_count + 1) * sizeof(GroupSketch);
        sum->gases[g] = *absorber->fast;
        fw_fast_gas_admit_odd_lines(&sum->gases[g], sum->low, sum->high);
        sum->gases[g].sketches = malloc(bytes);
        if (sum->gases[g].sketches == NULL) {
            return OUT_OF_MEMORY(error);
        }
        memcpy(sum->gases[g].sketches, absorber->fast->sketches, bytes);
    }
    for (size_t s = 0; s < sum->slab_count; s++) {
        for (size_t g = 0; g < sum->gas_count; g++) {
            GasInSlab *state = &sum->slabs[s * sum->gas_count + g];
            TRY(fw_fast_gas_in_slab(&sum->gases[g], &request->slabs[s], g,
                                    fw_enrichment(request, s, g), state, error));
        }
    }
    return FW_OK;
}

static void warn_of_first_order(const FastSum *sum, Warnings *warnings)
{
    for (size_t i = 0; i < sum->slab_count * sum->gas_count; i++) {
        const GasInSlab *state = &sum->slabs[i];
        for (size_t s = 0; s < state->group_count; s++) {
            if (state->groups[s].first_order_fails) {
                fw_warn_first_order(warnings, state->gas->absorber,
                                    (size_t)(state->groups[s].sketch - state->gas->sketches));
            }
        }
    }
}

static fw_status set_up(FastSum *sum, const LineSumRequest *request, fw_error *error)
{
    TRY(describe(sum, request, error));
    choose_boxes(sum, request);
    sum->leaf_size = choose_leaf_size(sum);
    fill_to_parent(sum);
    find_extents(sum);
    TRY(choose_groups(sum, error));
    TRY(list_all_lines(sum, request->threads, error));
    TRY(build_groups(sum, request->threads, error));
    return sum_stretches(sum, request->threads, error);
}

fw_status fw_fast_sum_create(const LineSumRequest *request, FastSum **created, Warnings *warnings,
                             fw_error *error)
{
    FastSum *sum = aligned_alloc(_Alignof(FastSum), sizeof *sum);
    if (sum == NULL) {
        return OUT_OF_MEMORY(error);
    }
    memset(sum, 0, sizeof *sum);
    sum->tolerance = request->tolerance;
    sum->planck_temperature = request->planck_temperature;
    sum->blur = request->blur.factor > 1.0 ? request->blur : (Blur){1.0, INFINITY};
    sum->low = request->low;
    sum->high = request->high;
    sum->isa = request->isa;
    fw_panel_tables(&sum->panels);
    fw_grades(sum->tolerance, &sum->grades);
    const fw_status status = set_up(sum, request, error);
    if (status != FW_OK) {
        fw_fast_sum_destroy(sum);
        return status;
    }
    warn_of_first_order(sum, warnings);
    *created = sum;
    return FW_OK;
}

void fw_fast_sum_destroy(FastSum *sum)
{
    if (sum == NULL) {
        return;
    }
    for (size_t i = 0; i < sum->slab_count * sum->gas_count; i++) {
        for (size_t s = 0; s < sum->slabs[i].group_count; s++) {
            fw_group_free(&sum->slabs[i].groups[s]);
        }
        free(sum->slabs[i].groups);
        free(sum->slabs[i].stretches);
        free(sum->slabs[i].local_groups);
        free(sum->slabs[i].distant_fields);
    }
    for (size_t g = 0; g < sum->gas_count; g++) {
        const FastGas *gas = &sum->gases[g];
        for (size_t group = 0; gas->sketches != NULL && group < gas->absorber->group_count;
             group++) {
            free(gas->sketches[group].box_start);
        }
        free(gas->sketches);
        free(gas->thinned.group_start);
        free(gas->kept_lines);
        free(gas->faint_levels);
        free(gas->has_faint);
    }
    free(sum->slabs);
    free(sum->gases);
    free(sum);
}
