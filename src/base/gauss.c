#include "base/gauss.h"

#include <math.h>

typedef struct {
    size_t roots_above; /* of the polynomial of degree `count` */
    double squares;     /* the sum of the squares of those of lower degree */
} Survey;

/* Runs the recurrence of the orthonormal Jacobi polynomials at s. Each change of sign from one to
 * the next stands for a root above s (Sturm). */
static Survey survey(size_t count, double power, double s)
{
    Survey result = {0, 0.0};
    double previous = 0.0;
    double current = 1.0;
    double link = 0.0;
    for (size_t k = 0; k < count; k++) {
        const double n = (double)k + 1.0;
        const double m = 2.0 * n + power;
        const double centre = 0.5 + (power > 0.0 ? 0.5 * power * power / (m * (m - 2.0)) : 0.0);
        const double next_link = n * (n + power) / (m * sqrt(m * m - 1.0));
        const double next = ((s - centre) * current - link * previous) / next_link;
        result.squares += current * current;
        result.roots_above += (next < 0.0) != (current < 0.0);
        previous = current;
        current = next;
        link = next_link;
    }
    return result;
}

void fw_gauss_rule(size_t count, double power, double *node, double *weight)
{
    for (size_t k = 0; k < count; k++) {
        double s = 0.5;
        for (int digit = 2; digit < 60; digit++) {
            s += ldexp(survey(count, power, s).roots_above >= count - k ? 1.0 : -1.0, -digit);
        }
        node[k] = s;
        weight[k] = 1.0 / survey(count, power, s).squares; /* Christoffel's formula */
    }
}
