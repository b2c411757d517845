#include "absorption/fast/faddeeva_table.h"

#include <math.h>

#include "base/constants.h"

/* The Fourier coefficients of (L^2 + t^2) exp(-t^2) in theta, where t = L tan(theta/2). */
static void fill_rational(FaddeevaTable *table)
{
    const int terms = table->rational_terms;
    const int samples = 2 * terms;
    const double scale = sqrt(terms / sqrt(2.0));
    table->scale = scale;
    for (int k = 0; k < samples; k++) {
        const double theta = k * PI / samples;
        const double t = scale * tan(theta / 2.0);
        const double value = (scale * scale + t * t) * exp(-t * t) * (k == 0 ? 1.0 : 2.0);
        const double cosine = cos(theta);
        const double sine = sin(theta);
        double re = value / (2.0 * samples);
        double im = 0.0;
        for (int n = 1; n <= terms; n++) { /* turns by theta each time */
            const double turned = re * cosine - im * sine;
            im = re * sine + im * cosine;
            re = turned;
            table->rational[terms - n] += re;
        }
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
