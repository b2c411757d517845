/* The direct sum: every line at every wavenumber, in double precision. It is the reference that
 * the fast method's tolerance is promised against, and shares no line-shape code with it. */
#ifndef FARWING_ABSORPTION_DIRECT_H
#define FARWING_ABSORPTION_DIRECT_H

#include "absorption/line_sum.h"

typedef struct DirectSum DirectSum;

/* Ignores the request's method, tolerance, ranges and floors. */
fw_status fw_direct_sum_create(const LineSumRequest *request, DirectSum **sum, Warnings *warnings,
                               fw_error *error);
void fw_direct_sum_destroy(DirectSum *sum);

/* As fw_line_sum_evaluate, from any number of threads; `clipped` may be null. Each call scales the
 * lines to every slab, which costs as much as some 30 points, so give it many points at once. */
fw_status fw_direct_sum_evaluate(const DirectSum *sum, const double *wavenumber, const Block *depth,
                                 Clipped *clipped, fw_error *error);

#endif
