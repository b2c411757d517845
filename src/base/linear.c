#include "base/linear.h"

#include <math.h>

static void swap(double *a, double *b)
{
    const double kept = *a;
    *a = *b;
    *b = kept;
}

/* Gaussian elimination with partial pivoting. */
size_t fw_linear_solve(size_t count, double *matrix, double *right)
{
    for (size_t k = 0; k < count; k++) {
        size_t best = k;
        for (size_t row = k + 1; row < count; row++) {
            best = fabs(matrix[row * count + k]) > fabs(matrix[best * count + k]) ? row : best;
        }
        if (!(fabs(matrix[best * count + k]) > 0.0)) {
            return k;
        }
        for (size_t column = k; column < count; column++) {
            swap(&matrix[k * count + column], &matrix[best * count + column]);
        }
        swap(&right[k], &right[best]);
        for (size_t row = k + 1; row < count; row++) {
            const double factor = matrix[row * count + k] / matrix[k * count + k];
            for (size_t column = k + 1; column < count; column++) {
                matrix[row * count + column] -= factor * matrix[k * count + column];
            }
            right[row] -= factor * right[k];
        }
    }
    for (size_t row = count; row-- > 0;) {
        for (size_t column = row + 1; column < count; column++) {
            right[row] -= matrix[row * count + column] * right[column];
        }
        right[row] /= matrix[row * count + row];
    }
    return count;
}
