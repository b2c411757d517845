/* Oxygen below 1000 GHz, after P. W. Rosenkranz's model of 2024: 49 lines and the non-resonant
 * term, with the mixing coefficients that Makarov, Tretyakov and their colleagues measured. */
#ifndef FARWING_ABSORPTION_OXYGEN_H
#define FARWING_ABSORPTION_OXYGEN_H

#include "absorption/diagonal.h"
#include "absorption/line_sum.h"
#include "base/constants.h"

#define OXYGEN_MODEL_END (1000.0 / GHZ_PER_WAVENUMBER) /* cm-1 */
/* See Absorber.sensitivity. Water broadens 1.2 theta^0.246 times as much as dry air. */
#define OXYGEN_WATER_SENSITIVITY 0.5

enum {
    OXYGEN_LINES = 49,
    OXYGEN_TERMS = 2 * OXYGEN_LINES + 2
};

/* Whether the model holds the transition of O2 at this wavenumber. */
bool fw_oxygen_replaces(double position);

/* The model as a sum of terms like any eigen-lines, by ascending centre, some of them below zero.
 * The pressure is in atm, and `water` is the mole fraction. `share` multiplies the lines of 16O2
 * and of 16O18O. */
void fw_oxygen_terms(double pressure, double temperature, double water, const double share[2],
                     bool doppler, EigenLine terms[OXYGEN_TERMS]);

/* cm-1: a bound on their widths. */
double fw_oxygen_widest(double pressure, double temperature);

#endif
