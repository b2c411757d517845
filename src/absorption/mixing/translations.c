#include "absorption/mixing/translations.h"

#include <math.h>

#include "base/constants.h"

/* With u_parent = (u_child -+ 1)/2, by the binomial theorem. */
static void fill_shifts(Translations *translations)
{
    for (int side = 0; side < 2; side++) {
        double(*power)[MAX_MIXING_ORDER] = translations->to_child[side].row;
        power[0][0] = 1.0;
        for (int j = 1; j < translations->order; j++) {
            for (int i = 0; i <= j; i++) {
                power[j][i] =
                    (side - 0.5) * power[j - 1][i] + (i > 0 ? 0.5 * power[j - 1][i - 1] : 0.0);
            }
        }
        for (int j = 0; j < translations->order; j++) {
            for (int i = 0; i <= j; i++) {
                translations->to_parent[side].row[i][j] = power[j][i];
            }
        }
    }
}

/* Replaces `values` by the transpose of values times matrix. Twice over, it acts on both indices.
 */
static void transform(Translation *values, const Translation *matrix, int order)
{
    Translation result = {0};
    for (int i = 0; i < order; i++) {
        for (int k = 0; k < order; k++) {
            for (int j = 0; j < order; j++) {
                result.row[j][i] += values->row[i][k] * matrix->row[k][j];
            }
        }
    }
    *values = result;
}

/* Interpolates 1/(distance + x - y) at Chebyshev points in x and y, and writes it in powers. The
 * error then falls by 3 + sqrt(8) with each order, where Taylor's series gains only 3. */
static void fill_across(Translations *translations)
{
    const int order = translations->order;
    Translation to_series = {0}; /* from values at the points to Chebyshev coefficients */
    Translation to_powers = {.row = {{1.0}, {0.0, 1.0}}};
    double point[MAX_MIXING_ORDER];
    for (int k = 0; k < order; k++) {
        point[k] = cos(PI * (k + 0.5) / order);
        for (int j = 0; j < order; j++) {
            to_series.row[k][j] = (j > 0 ? 2.0 : 1.0) / order *
                                  cos(PI * (j * (2 * k + 1) % (4 * order)) / (2 * order));
            if (k >= 2) {
                to_powers.row[k][j] =
                    (j > 0 ? 2.0 * to_powers.row[k - 1][j - 1] : 0.0) - to_powers.row[k - 2][j];
            }
        }
    }
    for (int gap = 0; gap < 2; gap++) {
        Translation *upward = &translations->across[1][gap];
        for (int y = 0; y < order; y++) {
            for (int x = 0; x < order; x++) {
                upward->row[y][x] = 1.0 / (4.0 + 2.0 * gap + point[x] - point[y]);
            }
        }
        for (int pass = 0; pass < 4; pass++) {
            transform(upward, pass < 2 ? &to_series : &to_powers, order);
        }
        for (int y = 0; y < order; y++) {
            for (int x = 0; x < order; x++) {
                translations->across[0][gap].row[x][y] = -upward->row[y][x];
            }
        }
    }
}

void fw_mixing_translations(double accuracy, Translations *translations)
{
    /* Interpolation in each of x and y errs by up to 1/T_order(3) of the term. */
    const double order = ceil(log(4.0 / fmax(accuracy, 1e-15)) / log(3.0 + sqrt(8.0)));
    *translations = (Translations){.order = (int)fmax(order, 2.0)};
    fill_shifts(translations);
    fill_across(translations);
}
