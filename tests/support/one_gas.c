#include "support/one_gas.h"

#include "support/support.h"

Clipped one_gas_depth(const OneGas *gas, const double *wavenumber, const Block *depth)
{
    const LineSumRequest request = {.gases = &gas->absorber,
                                    .gas_count = 1,
                                    .slabs = gas->slabs,
                                    .slab_count = depth->rows,
                                    .method = gas->method,
                                    .tolerance = gas->tolerance,
                                    .low = gas->low,
                                    .high = gas->high,
                                    .part_low = gas->low,
                                    .part_high = gas->high,
                                    .threads = 1,
                                    .isa = gas->isa};
    fw_error error;
    LineSum *sum = NULL;
    ASSERT_OK(fw_line_sum_create(&request, &sum, gas->warnings, &error), error);
    LineWorkspace *workspace = fw_line_workspace_create();
    Clipped clipped = {0};
    ASSERT_OK(fw_line_sum_evaluate(sum, workspace, wavenumber, depth, &clipped, &error), error);
    fw_line_workspace_destroy(workspace);
    fw_line_sum_destroy(sum);
    return clipped;
}
