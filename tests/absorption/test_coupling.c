#include "absorption/coupling.h"

#include <stdlib.h>

#include "absorption/diagonal.h"
#include "base/constants.h"
#include "support/support.h"

enum {
    LINES = 1500
};

typedef enum {
    EVEN,
    CLUSTERED,  /* gaps over nine decades */
    COINCIDENT, /* runs of hundreds at one position, some a single bit apart */
    GEOMETRIC,  /* from 1e-9 cm-1 up, for a deep and lopsided tree */
    LAYOUT_COUNT
} Layout;

static void fill_lines(Layout layout, double *position, double *weight)
{
    uint64_t seed = layout;
    position[0] = layout == GEOMETRIC ? 1e-9 : 510.0;
    for (size_t n = 1; n < LINES; n++) {
        const double last = position[n - 1];
        if (layout == EVEN) {
            position[n] = last + random_uniform(&seed, 0.0, 0.1);
        } else if (layout == CLUSTERED) {
            position[n] = last + random_logarithmic(&seed, 1e-7, n % 100 ? 1e-3 : 100.0);
        } else if (layout == COINCIDENT) {
            position[n] =
                n % 300 == 0 ? last + 1.0 : (n % 100 == 0 ? nextafter(last, INFINITY) : last);
        } else {
            position[n] = last * 1.02;
        }
    }
    for (size_t n = 0; n < LINES; n++) {
        weight[n] = random_logarithmic(&seed, 1e-36, 1e-20);
    }
}

/* The worst effect of errors in the sums on a spectrum of Lorentz lines, relative to their own
 * sum, with v_s as large as the widths: at some of the lines, and far away on both sides. */
static double spectral_error(const double *position, const double *weight, const double *errors,
                             size_t count)
{
    const double rate = 0.07;
    const double total = fw_total_weight(weight, count);
    double worst = 0.0;
    for (size_t i = 0; i < 40; i++) {
        const double away = i < 2 ? 3000.0 - 6000.0 * (double)i : 0.05;
        const double wavenumber = position[i * count / 40] + away;
        double mixing = 0.0;
        double voigt = 0.0;
        for (size_t n = 0; n < count; n++) {
            const double width = n % 2 ? 0.06 : 0.08;
            const double detuning = wavenumber - position[n];
            const double lorentz = weight[n] / (width * width + detuning * detuning);
            mixing += lorentz * detuning * 2.0 * rate * errors[n] / total;
            voigt += lorentz * width;
        }
        worst = fmax(worst, fabs(mixing) / voigt);
    }
    return worst;
}

/* The arrays are copied to their exact size, so that a sanitizer sees any access past the end. */
static void assert_sums(const double *all_positions, const double *all_weights, size_t count,
                        bool spectrum_too)
{
    double *position = malloc(count * sizeof *position);
    double *weight = malloc(count * sizeof *weight);
    double *sums = malloc(count * sizeof *sums);
    ck_assert(position != NULL && weight != NULL && sums != NULL);
    memcpy(position, all_positions, count * sizeof *position);
    memcpy(weight, all_weights, count * sizeof *weight);
    double exact[LINES] = {0};
    double size[LINES] = {0};
    for (size_t n = 0; n < count; n++) {
        for (size_t k = 0; k < count; k++) {
            const double term =
                position[n] != position[k] ? weight[k] / (position[n] - position[k]) : 0.0;
            exact[n] += term;
            size[n] += fabs(term);
        }
    }
    const double accuracies[] = {1e-2, 1e-5, 1e-7, 1e-10, 1e-13};
    for (size_t test = 0; test < COUNT_OF(accuracies) * (fw_isa_widest() + 1); test++) {
        const double accuracy = accuracies[test % COUNT_OF(accuracies)];
        fw_error error;
        ASSERT_OK(fw_mixing_sums(position, weight, count, accuracy,
                                 (Isa)(test / COUNT_OF(accuracies)), sums, &error),
                  error);
        const double negligible = accuracy * fw_total_weight(weight, count);
        size_t wrong = 0;
        double net = 0.0;
        double gross = 0.0;
        for (size_t n = 0; n < count; n++) {
            net += weight[n] * sums[n];
            gross += weight[n] * size[n];
            sums[n] -= exact[n];
            wrong += weight[n] > negligible ? !(fabs(sums[n]) <= accuracy * size[n] + 1e-39)
                                            : !isfinite(sums[n]);
        }
        ck_assert_msg(wrong == 0, "%zu of %zu sums miss %g", wrong, count, accuracy);
        ck_assert_double_le(fabs(net), 1e-14 * gross + 1e-49);
        if (spectrum_too && accuracy > 1e-12) { /* below that, the plain sum's rounding shows */
            ck_assert_double_le(spectral_error(position, weight, sums, count), accuracy);
        }
    }
    free(position);
    free(weight);
    free(sums);
}

START_TEST(the_tree_gives_the_sum_over_all_pairs)
{
    static double position[LINES];
    static double weight[LINES];
    fill_lines((Layout)_i, position, weight);
    const bool first_order_holds = _i == EVEN;
    const size_t counts[] = {1, 2, 7, 8, 9, 41, 203, LINES};
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        assert_sums(position, weight, counts[c], first_order_holds);
    }
    /* With one line far above the rest, no error can hide among other terms. */
    weight[LINES / 2] = 1e-10;
    assert_sums(position, weight, LINES, first_order_holds);
}
END_TEST

START_TEST(the_passive_rate_of_two_lines_is_known)
{
    /* The determinant of the relaxation matrix is zero: g1 g2 = v^2 r1 r2. */
    const double width[] = {0.05, 0.11};
    for (int decade = 0; decade <= 20; decade += 4) {
        const double weight[] = {1e-20, 1e-20 * pow(0.1, decade)};
        const double total = weight[0] + weight[1];
        ASSERT_CLOSE(fw_passive_rate(weight, width, 2),
                     total * sqrt(width[0] * width[1] / (weight[0] * weight[1])), 1e-12);
    }
    ck_assert_double_eq(fw_passive_rate((double[]){1.0}, width, 1), 0.0);
    ck_assert_double_eq(fw_passive_rate((double[]){1.0, 0.0}, width, 2), 0.0);
    ck_assert_double_eq(fw_passive_rate((double[]){1.0, 2.0}, (double[]){0.1, 0.0}, 2), 0.0);
}
END_TEST

START_TEST(the_passive_rate_solves_its_equation)
{
    static double width[LINES];
    static double weight[LINES];
    uint64_t seed = 5;
    double total = 0.0;
    for (size_t n = 0; n < LINES; n++) {
        width[n] = random_logarithmic(&seed, 1e-9, 1e-7);
        weight[n] = random_logarithmic(&seed, 1e-36, 1e-20);
        total += weight[n];
    }
    const double rate = fw_passive_rate(weight, width, LINES);
    double sum = 0.0;
    for (size_t n = 0; n < LINES; n++) {
        sum += rate * weight[n] / (total * width[n] + rate * weight[n]);
    }
    ASSERT_CLOSE(sum, 1.0, 1e-13);
}
END_TEST

START_TEST(eigen_lines_are_the_same_from_any_thread)
{
    static double centre[LINES];
    static double weight[LINES];
    static double width[LINES];
    fill_lines(EVEN, centre, weight);
    for (size_t n = 0; n < LINES; n++) {
        width[n] = 0.07;
    }
    const DiagonalInput input = {
        .count = LINES, .weight = weight, .width = width, .centre = centre};
    ModelOptions options = fw_model_defaults();
    options.strongest = 120;
    EigenLines eigen[4];
    fw_status status[COUNT_OF(eigen)];
#pragma omp parallel for num_threads(3)
    for (size_t t = 1; t < COUNT_OF(eigen); t++) {
        status[t] = fw_diagonalize(&input, &options, &eigen[t], NULL);
    }
    fw_error error;
    ASSERT_OK(fw_diagonalize(&input, &options, &eigen[0], &error), error);
    ck_assert_uint_eq(eigen[0].count, options.strongest);
    for (size_t t = 1; t < COUNT_OF(eigen); t++) {
        ck_assert_int_eq(status[t], FW_OK);
        ck_assert_mem_eq(eigen[t].lines, eigen[0].lines, eigen[0].count * sizeof(EigenLine));
        fw_eigen_lines_free(&eigen[t]);
    }
    fw_eigen_lines_free(&eigen[0]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_tree_gives_the_sum_over_all_pairs, 0, LAYOUT_COUNT);
    tcase_add_test(tests, the_passive_rate_of_two_lines_is_known);
    tcase_add_test(tests, the_passive_rate_solves_its_equation);
    tcase_add_test(tests, eigen_lines_are_the_same_from_any_thread);
}
