#include "base/simd.h"
#include "column/ensemble/fit.h"

void KERNEL(fw_fit_products)(const FitProblem *problem, const double *vector, double *products)
{
    for (size_t point = 0; point < problem->count; point++) {
        const float *terms = problem->terms + point * problem->rows;
        Vec sums[4] = {0};
        for (size_t row = 0; row < problem->fitted; row += (size_t)4 * LANES) {
#pragma GCC unroll 4
            for (size_t i = 0; i < 4; i++) {
                const size_t at = row + i * LANES;
                sums[i] += vec_load_floats(terms + at) * vec_load(vector + at);
            }
        }
        products[point] = vec_sum((sums[0] + sums[1]) + (sums[2] + sums[3]));
    }
}
