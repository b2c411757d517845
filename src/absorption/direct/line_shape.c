/* With a = width + beta - 3 C2 / 2 - i detuning, d the Doppler width and F(Z) = w(iZ), the velocity
 * integral of Nordebo's eq. 42 is (Ngo et al., JQSRT 129, 89, 2013, appendix A)
 *
 *     D = sqrt(pi)/d (F(Z1) - F(Z2)),   Z1, Z2 = (sqrt(d^2 + 4 a C2) -+ d) / (2 C2).
 *
 * The two terms cancel far from the line, and wherever d is small beside C2. Each of those cases
 * has its own series for the difference. */
#include "absorption/direct/line_shape.h"

#include <cerf.h>
#include <math.h>

#include "base/constants.h"

#define ASYMPTOTIC_FROM 8.0 /* |Z1| from which the series is good to exp(-64) */
#define TAYLOR_BELOW 0.02   /* |Z2 - Z1| */

static double squared_size(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static double complex inverse(double complex z)
{
    const double norm = squared_size(z);
    return norm > 0.0 ? conj(z) * (1.0 / norm) : 0.0;
}

/* F(Z) ~ (1/Z - 1/(2 Z^3) + 3/(4 Z^5) - ...) / sqrt(pi), with the difference taken term by term:
 * D = (1 - h1/2 + 3 h2/4 - ...) / a, where h_k is the sum of the 2k + 1 products of 2k factors
 * 1/Z1 or 1/Z2. */
static double complex asymptotic_profile(double complex a, double doppler, double complex c2)
{
    const double complex lorentz = inverse(a);
    const double complex product = c2 * lorentz; /* 1/(Z1 Z2) */
    const double complex squares = doppler * doppler * lorentz * lorentz + 2.0 * product;
    double complex before = 1.0;
    double complex h = squares + product;
    double complex sum = 1.0;
    double factor = 1.0;
    for (int k = 1; k <= 40; k++) {
        factor *= 0.5 - k;
        sum += factor * h;
        if (factor * factor * (squared_size(h) + squared_size(product * before)) < 1e-40) {
            break;
        }
        const double complex next = squares * h - product * product * before;
        before = h;
        h = next;
    }
    return lorentz * sum;
}

/* (F(Z + step/2) - F(Z - step/2)) / step, from F' = 2 Z F - 2/sqrt(pi). */
static double complex taylor_slope(double complex middle, double complex step)
{
    double complex derivative[6] = {w_of_z(I * middle)};
    derivative[1] = 2.0 * middle * derivative[0] - 2.0 / SQRT_PI;
    for (int n = 1; n < 5; n++) {
        derivative[n + 1] = 2.0 * middle * derivative[n] + 2.0 * n * derivative[n - 1];
    }
    const double complex square = step * step;
    return derivative[1] + square * (derivative[3] / 24.0 + square * derivative[5] / 1920.0);
}

static double complex velocity_integral(double complex a, double doppler, double complex c2)
{
    /* |Z1| is 2 |a| / |d + sqrt(d^2 + 4 a C2)|, so at least |a| / (d + sqrt|a C2|). */
    const double size = sqrt(squared_size(a));
    if (size >= ASYMPTOTIC_FROM * (doppler + sqrt(size * sqrt(squared_size(c2)))) &&
        (size > 0.0 || c2 == 0.0)) {
        return asymptotic_profile(a, doppler, c2);
    }
    if (c2 == 0.0) {
        return SQRT_PI / doppler * w_of_z(I * a / doppler); /* Nordebo's eq. 60 */
    }
    const double complex root = csqrt(doppler * doppler + 4.0 * a * c2);
    if (doppler < TAYLOR_BELOW * cabs(c2)) {
        return -SQRT_PI / c2 * taylor_slope(root / (2.0 * c2), doppler / c2);
    }
    const double complex first = 2.0 * a / (root + doppler);
    const double complex second = (root + doppler) / (2.0 * c2);
    return SQRT_PI / doppler * (w_of_z(I * first) - w_of_z(I * second));
}

double complex fw_direct_profile(const LineShape *shape, double detuning)
{
    const double complex c2 = shape->c2_real + I * shape->c2_imag;
    const double complex a = shape->width + shape->dicke - 1.5 * c2 - I * detuning;
    const double complex profile = velocity_integral(a, shape->doppler, c2);
    return profile * inverse(1.0 - shape->dicke * profile);
}
