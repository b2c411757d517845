#include "absorption/line_sum.h"

#include <stdlib.h>

#include "absorption/direct.h"
#include "absorption/fast/fast.h"
#include "absorption/isotopologues.h"

/* One of the two is set. */
struct LineSum {
    FastSum *fast;
    DirectSum *direct;
};

fw_status fw_line_sum_create(const LineSumRequest *request, LineSum **sum, Warnings *warnings,
                             fw_error *error)
{
    LineSum *created = calloc(1, sizeof *created);
    if (created == NULL) {
        return OUT_OF_MEMORY(error);
    }
    JoinedRequest joined = {0};
    fw_status status = fw_request_join(request, &joined, error);
    if (status == FW_OK) {
        status = request->method == METHOD_DIRECT
                     ? fw_direct_sum_create(&joined.request, &created->direct, warnings, error)
                     : fw_fast_sum_create(&joined.request, &created->fast, warnings, error);
    }
    fw_joined_request_free(&joined);
    if (status != FW_OK) {
        free(created);
        return status;
    }
    *sum = created;
    return FW_OK;
}

void fw_line_sum_destroy(LineSum *sum)
{
    if (sum != NULL) {
        fw_fast_sum_destroy(sum->fast);
        fw_direct_sum_destroy(sum->direct);
        free(sum);
    }
}

fw_status fw_line_sum_evaluate(const LineSum *sum, LineWorkspace *workspace,
                               const double *wavenumber, const Block *depth, Clipped *clipped,
                               fw_error *error)
{
    return sum->direct != NULL
               ? fw_direct_sum_evaluate(sum->direct, wavenumber, depth, clipped, error)
               : fw_fast_sum_evaluate(sum->fast, workspace, wavenumber, depth, clipped, error);
}
