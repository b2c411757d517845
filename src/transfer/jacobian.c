#include "transfer/jacobian.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "transfer/jacobian_kernel.h"

static size_t step_slots(const Chain *chain)
{
    return chain->step_count * chain->kinds;
}

static void list_steps(const JacobianInput *input, double *factor, const void **rows,
                       Sources *sources)
{
    const Chain *chain = input->chain;
    double *temperature = sources->temperature;
    for (size_t step = 0; step < chain->step_count; step++, rows += chain->kinds) {
        const Segment *segment = fw_ray_step(input->ray, step);
        factor[step] = segment->factor;
        temperature[2 * step] = segment->near_temperature;
        temperature[2 * step + 1] = input->scene->layers->layer[segment->layer].temperature;
        rows[BY_AIR] = fw_block_row(input->depth, segment->layer);
        rows[BY_MEAN_TEMPERATURE] = fw_block_row(input->by_temperature, segment->layer);
        rows[BY_SHIFT] = fw_block_row(input->by_shift, segment->layer);
        for (size_t kind = BY_GAS; kind < chain->kinds; kind++) {
            rows[kind] = fw_block_row(&input->by_gas[kind - BY_GAS], segment->layer);
        }
    }
    /* Where the surface is not seen, its place must not widen the range of temperatures. */
    const double any_seen = chain->step_count > 0 ? temperature[0] : REFERENCE_TEMPERATURE;
    temperature[sources->count - 1] =
        input->ray->origin == RAY_FROM_SURFACE ? input->scene->surface_temperature : any_seen;
}

/* Runs one of the two kernels over all the spans. */
static fw_status sweep(const JacobianInput *input, const JacobianOutput *output,
                       FluxJacobianSums *sums, fw_error *error)
{
    const Chain *chain = input->chain;
    const Block *depth = input->depth;
    const Isa isa = input->scene->isa;
    const size_t bundles =
        step_slots(chain) + chain->inner_count + JACOBIAN_KEPT * chain->step_count + 1;
    double *factor = calloc(chain->step_count + 1, sizeof *factor);
    const void **rows = (const void **)calloc(step_slots(chain) + 1, sizeof *rows);
    const JacobianJob job = {input, factor, rows,
                             aligned_alloc(64, bundles * JACOBIAN_BUNDLE_BYTES)};
    Sources sources;
    fw_status status = fw_sources_create(input->scene, 2 * chain->step_count + 1, depth->single,
                                         true, &sources, error);
    if (factor == NULL || rows == NULL || job.scratch == NULL) {
        status = OUT_OF_MEMORY(error);
    }
    if (status == FW_OK) {
        list_steps(input, factor, rows, &sources);
    }
    for (size_t first = 0; status == FW_OK && first < depth->count; first += sources.span.count) {
        fw_sources_advance(&sources, input->wavenumber, first, depth->count);
        if (output != NULL) {
            KERNEL_SELECT(fw_jacobian_span, isa, depth->single)(&job, &sources, output);
        } else {
            KERNEL_SELECT(fw_flux_jacobian_span, isa, depth->single)(&job, &sources, sums);
        }
    }
    fw_sources_free(&sources);
    free(job.scratch);
    free((void *)rows);
    free(factor);
    return status;
}

fw_status fw_radiance_jacobians(const JacobianInput *input, const JacobianOutput *output,
                                fw_error *error)
{
    return sweep(input, output, NULL, error);
}

/* The chain is linear, so it can follow the integral. */
fw_status fw_flux_jacobians(const JacobianInput *input, const FluxPlan *plan, const double *weight,
                            double *sums, fw_error *error)
{
    const Chain *chain = input->chain;
    const size_t count = step_slots(chain);
    const size_t row_count = fw_jacobian_row_count(chain);
    FluxJacobianSums integrals = {
        .plan = plan,
        .weight = weight,
        .slots =
            calloc((BOUNDARY_COUNT + 1) * count + chain->inner_count + row_count, sizeof(double)),
        .scratch = aligned_alloc(64, BOUNDARY_COUNT * count * JACOBIAN_BUNDLE_BYTES)};
    const fw_status status = integrals.slots != NULL && integrals.scratch != NULL
                                 ? sweep(input, NULL, &integrals, error)
                                 : OUT_OF_MEMORY(error);
    for (size_t boundary = 0; status == FW_OK && boundary < BOUNDARY_COUNT; boundary++) {
        double *slots = integrals.slots + BOUNDARY_COUNT * count;
        double *rows = slots + count + chain->inner_count;
        memcpy(slots, integrals.slots + boundary * count, count * sizeof *slots);
        memcpy(rows, integrals.surface[boundary], sizeof integrals.surface[boundary]);
        fw_chain_apply(chain, slots, rows + JACOBIAN_PROFILE);
        for (size_t row = 0; row < row_count; row++) {
            sums[boundary * row_count + row] += rows[row];
        }
    }
    free(integrals.slots);
    free(integrals.scratch);
    return status;
}
