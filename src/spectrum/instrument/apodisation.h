/* Apodisation: the window A(u) on a Fourier spectrometer's interferogram, with u the path
 * difference over its maximum L. The instrument function is the integral of A(u) cos(pi x u) from 0
 * to 1, where x = 2 L nu counts the lobes of the plain sinc. */
#ifndef FARWING_SPECTRUM_INSTRUMENT_APODISATION_H
#define FARWING_SPECTRUM_INSTRUMENT_APODISATION_H

#include "base/error.h"

/* Up to NEAR_LOBES the integral is taken by Gauss's rule. Beyond, it is integrated by parts, which
 * leaves the derivatives at u = 1. Either is right to 1e-9 of the peak. */
#define NEAR_LOBES 8.0

enum {
    APODISATION_NODES = 24,
    APODISATION_DERIVATIVES = 16
};

typedef struct {
    double node[APODISATION_NODES];
    double weight[APODISATION_NODES];           /* the rule's, times A */
    double derivative[APODISATION_DERIVATIVES]; /* of A at u = 1, from the zeroth */
    double lobes_per_width;                     /* at half maximum */
} Apodisation;

/* The error lists the names, among which "none" is the caller's to handle. */
fw_status fw_apodisation_from_name(const char *name, Apodisation *apodisation, fw_error *error);

/* The window that, were it not cut at L, would give a Gaussian this many lobes wide. */
void fw_apodisation_gaussian(double lobes, Apodisation *apodisation);

#endif
