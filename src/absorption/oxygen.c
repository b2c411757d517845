/* Rosenkranz gives the absorption as f^2 times a sum of lines and their mirror images,
 *
 *     a [w (1 + P^2 g) + P y (f - c)] / [(f - c)^2 + w^2] = Re a (1 + P^2 g - i P y) D.
 *
 * The line sum has the radiation factor R in place of f^2, and f^2 / R is 1 + x/2 + x^2/12, with
 * x = c2 nu / T below 0.25. That factor goes into each amplitude, taken at the term's complex pole.
 * To the first order in x the sum is then the same at every frequency.
 *
 * Far above its lines, Rosenkranz's sum tends to a constant. One more term, far below zero, takes
 * that away, so that the lines fade into the infrared like any others and need no cut-off.
 *
 * The coefficients are those of his o2abs_24 (https://doi.org/10.21982/M81013). */
#include "absorption/oxygen.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    double frequency;      /* GHz */
    double strength;       /* Hz cm2 at 300 K */
    double energy;         /* of the lower state, over k 300 K */
    double width;          /* GHz/bar */
    double y0, y1;         /* 1/bar: first-order mixing, and its slope in theta */
    double g0, g1;         /* 1/bar2: second-order change of the strength */
    double shift0, shift1; /* GHz/bar2 */
} OxygenLine;

enum {
    BAND_FIRST = 1, /* the 60 GHz band; the 118 GHz line before it shares in its sum rule */
    BAND_END = 38
};

static const OxygenLine LINES[OXYGEN_LINES] = {
    {118.7503, 2.925e-15, 0.0095, 1.711, -0.041, 0, 0, 0, -0.00028, -0.00039},
    {56.2648, 8.011e-16, 0.0145, 1.703, 0.277, 0.124, -0.09, -0.045, 0.00597, 0.009},
    {62.4863, 2.46e-15, 0.0829, 1.513, -0.372, -0.002, -0.103, 0.007, -0.0195, -0.012},
    {58.4466, 2.208e-15, 0.0833, 1.495, 0.559, 0.008, -0.239, 0.033, 0.032, 0.016},
    {60.3061, 3.323e-15, 0.2072, 1.433, -0.573, 0.045, -0.172, 0.081, -0.0475, -0.027},
    {59.591, 3.265e-15, 0.2073, 1.408, 0.618, -0.093, -0.171, 0.162, 0.0541, 0.029},
    {59.1642, 3.69e-15, 0.3865, 1.353, -0.366, 0.264, 0.028, 0.179, -0.0232, 0.006},
    {60.4348, 3.859e-15, 0.3864, 1.353, 0.278, -0.351, 0.15, 0.225, 0.0154, -0.015},
    {58.3239, 3.61e-15, 0.6209, 1.303, -0.089, 0.359, 0.132, 0.054, 0.0007, 0.01},
    {61.1506, 3.974e-15, 0.6207, 1.319, -0.021, -0.416, 0.17, 0.003, -0.0084, -0.014},
    {57.6125, 3.2e-15, 0.9103, 1.262, 0.06, 0.326, 0.087, 0.0004, -0.0025, -0.013},
    {61.8002, 3.686e-15, 0.91, 1.265, -0.152, -0.353, 0.069, -0.047, -0.0014, 0.013},
    {56.9682, 2.607e-15, 1.2548, 1.238, 0.216, 0.484, 0.083, -0.034, -0.0004, 0.004},
    {62.4112, 3.131e-15, 1.2543, 1.217, -0.293, -0.503, 0.067, -0.071, -0.002, -0.005},
    {56.3634, 1.967e-15, 1.6542, 1.207, 0.373, 0.579, 0.007, -0.18, 0.005, 0.01},
    {62.998, 2.459e-15, 1.6536, 1.207, -0.436, -0.59, 0.016, -0.21, -0.0066, -0.01},
    {55.7838, 1.382e-15, 2.1084, 1.137, 0.491, 0.616, -0.021, -0.285, 0.0072, 0.01},
    {63.5685, 1.796e-15, 2.1078, 1.137, -0.542, -0.619, -0.066, -0.323, -0.008, -0.011},
    {55.2214, 9.074e-16, 2.6175, 1.101, 0.571, 0.611, -0.095, -0.363, 0.0064, 0.008},
    {64.1278, 1.225e-15, 2.6168, 1.101, -0.613, -0.609, -0.115, -0.38, -0.007, -0.009},
    {54.6712, 5.581e-16, 3.1814, 1.037, 0.636, 0.574, -0.118, -0.378, 0.0056, 0.003},
    {64.6789, 7.818e-16, 3.1806, 1.038, -0.67, -0.568, -0.14, -0.387, -0.006, -0.003},
    {54.13, 3.222e-16, 3.7998, 0.996, 0.69, 0.574, -0.173, -0.392, 0.0047, 0.0009},
    {65.2241, 4.684e-16, 3.7989, 0.996, -0.718, -0.566, -0.186, -0.394, -0.0049, -0.0009},
    {53.5958, 1.749e-16, 4.4729, 0.955, 0.74, 0.6, -0.217, -0.424, 0.004, 0.0017},
    {65.7648, 2.636e-16, 4.4719, 0.955, -0.763, -0.59, -0.227, -0.422, -0.004, -0.0016},
    {53.0669, 8.937e-17, 5.2003, 0.906, 0.788, 0.63, -0.234, -0.465, 0.0036, 0.0024},
    {66.3021, 1.397e-16, 5.1992, 0.906, -0.807, -0.62, -0.242, -0.46, -0.0037, -0.0023},
    {52.5424, 4.301e-17, 5.9821, 0.858, 0.834, 0.64, -0.266, -0.51, 0.0033, 0.0024},
    {66.8368, 6.968e-17, 5.9809, 0.858, -0.849, -0.63, -0.272, -0.5, -0.0034, -0.0024},
    {52.0214, 1.952e-17, 6.818, 0.811, 0.876, 0.65, -0.301, -0.55, 0.0032, 0.0024},
    {67.3696, 3.277e-17, 6.8168, 0.811, -0.887, -0.64, -0.304, -0.54, -0.0032, -0.002},
    {51.5034, 8.354e-18, 7.708, 0.764, 0.915, 0.65, -0.334, -0.58, 0.003, 0.0017},
    {67.9009, 1.454e-17, 7.7067, 0.764, -0.922, -0.64, -0.333, -0.56, -0.003, -0.0016},
    {50.9877, 3.377e-18, 8.652, 0.717, 0.95, 0.65, -0.361, -0.62, 0.0028, 0.0013},
    {68.431, 6.091e-18, 8.6506, 0.717, -0.955, -0.64, -0.358, -0.59, -0.0029, -0.0012},
    {50.4742, 1.289e-18, 9.6496, 0.669, 0.987, 0.64, -0.348, -0.68, 0.0029, 0.0005},
    {68.9603, 2.409e-18, 9.6481, 0.669, -0.988, -0.62, -0.344, -0.65, -0.0029, -0.0004},
    {233.9461, 8.298e-18, 0.0187, 1.65, 0, 0, 0, 0, 0, 0},
    {368.4982, 6.506e-16, 0.0485, 1.64, 0, 0, 0, 0, 0, 0},
    {401.7398, 1.347e-17, 0.0448, 1.64, 0, 0, 0, 0, 0, 0},
    {424.763, 7.097e-15, 0.044, 1.64, 0, 0, 0, 0, 0, 0},
    {487.2493, 3.032e-15, 0.049, 1.6, 0, 0, 0, 0, 0, 0},
    {566.8956, 1.815e-17, 0.0838, 1.6, 0, 0, 0, 0, 0, 0},
    {715.3929, 1.839e-15, 0.1452, 1.6, 0, 0, 0, 0, 0, 0},
    {731.1867, 2.215e-17, 0.1359, 1.6, 0, 0, 0, 0, 0, 0},
    {773.8395, 1.16e-14, 0.1405, 1.62, 0, 0, 0, 0, 0, 0},
    {834.1456, 3.999e-15, 0.1453, 1.47, 0, 0, 0, 0, 0, 0},
    {895.0711, 2.537e-17, 0.201, 1.47, 0, 0, 0, 0, 0, 0},
};

#define WEAKEST_MAJOR 1e-16 /* the weaker lines above the band are of 16O18O */
#define WIDTH_EXPONENT 0.754
#define WATER_BROADENING 1.2 /* over dry air's */
#define MIXING_SCALE 0.99
#define DEBYE_STRENGTH 1.584e-17   /* of the non-resonant term, in the unit of a */
#define DEBYE_WIDTH 0.56           /* GHz/bar */
#define ABSORPTION_SCALE 1.6097e11 /* gives 1/km, with the dry pressure in hPa */
#define OXYGEN_IN_AIR 0.20946      /* which that scale includes */
#define OXYGEN_MASS 31.98983       /* g/mol, of 16O2 */
/* cm-1: the far term's place. Twice kT, where tanh(c2 nu / 2T) bends the lines of other models. */
#define FADING (-400.0)
/* cm-1, or 3 MHz. HITRAN's positions agree to 0.2 MHz, and other transitions lie farther off. */
#define SAME_LINE 1e-4
/* cm-1. Below it HITRAN lists, as lines, what the non-resonant term stands for. */
#define NON_RESONANT_END 1e-3

bool fw_oxygen_replaces(double position)
{
    bool held = position < NON_RESONANT_END;
    for (size_t n = 0; n < OXYGEN_LINES && position < OXYGEN_MODEL_END; n++) {
        held = held || fabs(position - LINES[n].frequency / GHZ_PER_WAVENUMBER) < SAME_LINE;
    }
    return held;
}

/* bar: the pressure that broadens. */
static double broadening(double pressure, double theta, double water)
{
    return 1e-5 * PASCAL_PER_ATM * pressure *
           ((1.0 - water) * pow(theta, WIDTH_EXPONENT) + WATER_BROADENING * water * theta);
}

double fw_oxygen_widest(double pressure, double temperature)
{
    const double theta = 300.0 / temperature;
    return LINES[0].width / GHZ_PER_WAVENUMBER *
           fmax(broadening(pressure, theta, 0.0), broadening(pressure, theta, 1.0));
}

typedef struct {
    double a[OXYGEN_LINES], y[OXYGEN_LINES], g[OXYGEN_LINES];
} OxygenCoefficients;

/* Two sum rules correct the band's y and g: its far wing vanishes, and its strength is kept. */
static void find_coefficients(double theta, OxygenCoefficients *c)
{
    double wing = DEBYE_WIDTH * DEBYE_STRENGTH;
    double a_sum = 0.0;
    double ag_sum = 0.0;
    double aa_sum = 0.0;
    for (size_t n = 0; n < OXYGEN_LINES; n++) {
        const OxygenLine *line = &LINES[n];
        c->a[n] = line->strength * theta * exp(-line->energy * (theta - 1.0)) /
                  (line->frequency * line->frequency);
        c->y[n] = MIXING_SCALE * (line->y0 + line->y1 * (theta - 1.0));
        c->g[n] = line->g0 + line->g1 * (theta - 1.0);
        wing += n < BAND_END ? 2.0 * c->a[n] * (line->width + c->y[n] * line->frequency) : 0.0;
        if (n >= BAND_FIRST && n < BAND_END) {
            a_sum += c->a[n];
            ag_sum += c->a[n] * c->g[n];
            aa_sum += c->a[n] * c->a[n];
        }
    }
    for (size_t n = BAND_FIRST; n < BAND_END; n++) {
        c->y[n] -= wing / (2.0 * LINES[n].frequency * a_sum);
        c->g[n] -= c->a[n] * ag_sum / aa_sum;
    }
}

/* The centre and the width are in GHz, and `speed` is the Doppler width over the frequency. */
static EigenLine make_term(double complex amplitude, double centre, double width, double speed,
                           double temperature)
{
    const double complex x =
        SECOND_RADIATION / temperature * (centre - I * width) / GHZ_PER_WAVENUMBER;
    amplitude *= 1.0 + x / 2.0 + creal(x) * creal(x) / 12.0;
    return (EigenLine){.centre = centre / GHZ_PER_WAVENUMBER,
                       .width = width / GHZ_PER_WAVENUMBER,
                       .doppler = speed * fabs(centre) / GHZ_PER_WAVENUMBER,
                       .amplitude_real = creal(amplitude),
                       .amplitude_imag = cimag(amplitude)};
}

void fw_oxygen_terms(double pressure, double temperature, double water, const double share[2],
                     bool doppler, EigenLine terms[OXYGEN_TERMS])
{
    const double theta = 300.0 / temperature;
    const double p = broadening(pressure, theta, water);
    const double mass = 1e-3 * OXYGEN_MASS / AVOGADRO; /* kg */
    const double speed =
        doppler ? sqrt(2.0 * BOLTZMANN * temperature / mass) / SPEED_OF_LIGHT : 0.0;
    /* From 1/km for each hPa of dry air to cm2/molecule, and from f^2 / GHz to pi R / cm-1. */
    const double density = 1e-4 * OXYGEN_IN_AIR / (BOLTZMANN * temperature); /* 1/(cm3 hPa) */
    const double scale = 1e-5 * ABSORPTION_SCALE * theta * theta / density * PI *
                         GHZ_PER_WAVENUMBER * temperature / SECOND_RADIATION;
    OxygenCoefficients c;
    find_coefficients(theta, &c);
    terms[0] = make_term(scale * share[0] * DEBYE_STRENGTH, 0.0, DEBYE_WIDTH * p, 0.0, temperature);
    terms[1] = (EigenLine){.centre = FADING, .width = terms[0].width};
    for (size_t n = 0; n < OXYGEN_LINES; n++) {
        const OxygenLine *line = &LINES[n];
        const bool minor = n >= BAND_END && line->strength < WEAKEST_MAJOR;
        const double complex amplitude =
            scale * share[minor] * c.a[n] * (1.0 + p * p * c.g[n] - I * p * c.y[n]);
        const double centre =
            line->frequency + p * p * (line->shift0 + line->shift1 * (theta - 1.0));
        terms[2 * n + 2] = make_term(amplitude, centre, line->width * p, speed, temperature);
        terms[2 * n + 3] = make_term(conj(amplitude), -centre, line->width * p, speed, temperature);
    }
    for (size_t n = 0; n < OXYGEN_TERMS; n++) {
        terms[1].amplitude_imag -= n != 1 ? terms[n].amplitude_imag : 0.0;
    }
    fw_eigen_lines_sort(terms, OXYGEN_TERMS);
}
