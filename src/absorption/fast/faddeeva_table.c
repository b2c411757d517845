#include "absorption/fast/faddeeva_table.h"

#include <math.h>

#include "base/constants.h"

#define GAUSSIAN_END 6.5 /* exp(-t^2) is below rounding from here on */

/* The Fourier coefficients of (L^2 + t^2) exp(-t^2) in theta, where t = L tan(theta/2). A look-up
 * table makes thousands of sums, so angles come from turning and not from the library. */
static void fill_rational(FaddeevaTable *table)
{
    const int terms = table->rational_terms;
    const double scale = table->scale = sqrt(terms / sqrt(2.0));
    const double step_cosine = cos(PI / (2 * terms));
    const double step_sine = sin(PI / (2 * terms));
    double cosines[2 * MAX_RATIONAL_TERMS];
    double term[2 * MAX_RATIONAL_TERMS];    /* each sample times cos(n theta), */
    double earlier[2 * MAX_RATIONAL_TERMS]; /* and times cos((n - 1) theta) */
    int samples = 0;
    for (double cosine = 1.0, sine = 0.0; samples < 2 * terms; samples++) {
        const double t = scale * sine / (1.0 + cosine);
        if (t > GAUSSIAN_END) {
            break;
        }
        cosines[samples] = cosine;
        earlier[samples] = (scale * scale + t * t) * exp(-t * t) / (samples == 0 ? 4 : 2) / terms;
        term[samples] = earlier[samples] * cosine;
        cosine = cosines[samples] * step_cosine - sine * step_sine;
        sine = cosines[samples] * step_sine + sine * step_cosine;
    }
    for (int n = 1; n <= terms; n++) {
        double sum = 0.0;
#pragma omp simd reduction(+ : sum)
        for (int k = 0; k < samples; k++) {
            const double next = 2.0 * cosines[k] * term[k] - earlier[k];
            sum += earlier[k] = term[k];
            term[k] = next;
        }
        table->rational[terms - n] = sum;
    }
    for (int n = 0; n < terms; n++) {
        table->rational_single[n] = (float)table->rational[n];
    }
}

/* After k corrections, the real part's next term is (2k + 3)!! / (2 z^2)^(k + 1) of the first. */
static void fill_series(FaddeevaTable *table)
{
    const double near_enough = 4.0 - 2.0 * log(table->accuracy);
    double double_factorial = 1.0;
    for (int k = 0; k <= MAX_SERIES_TERMS; k++) {
        double_factorial *= 2 * k + 3;
        table->series_from[k] = 0.5 * pow(2.0 * double_factorial / table->accuracy, 1.0 / (k + 1));
        table->series_terms = k;
        if (table->series_from[k] <= near_enough) {
            table->series_from[k] = near_enough;
            break;
        }
    }
}

void fw_faddeeva_table(double accuracy, FaddeevaTable *table)
{
    *table = (FaddeevaTable){.accuracy = accuracy, .small_height = 0.05};
    /* The absolute error falls tenfold with each 2.6 terms, and must be 1e-3 of the accuracy. */
    const int terms = 2 * (int)ceil(1.3 * (3.0 - log10(accuracy)));
    table->rational_terms = terms < MAX_RATIONAL_TERMS ? terms : MAX_RATIONAL_TERMS;
    fill_rational(table);
    fill_series(table);
}
