/* The terms of the direct sum: one group's lines as they are in one slab. */
#ifndef FARWING_ABSORPTION_DIRECT_TERMS_H
#define FARWING_ABSORPTION_DIRECT_TERMS_H

#include "absorption/diagonal.h"
#include "absorption/line_sum.h"

/* Term n is (real + i imag) D / (1 - dicke D), at a detuning of nu - position - shift. Everything
 * but the amplitude is in cm-1. Starts zeroed, and keeps its memory from one use to the next. */
typedef struct {
    size_t count;
    const double *position; /* ascending */
    double *shift;
    double *width;
    double *doppler;                   /* 1/e half width */
    double *real, *imag;               /* S'' or a^2, cm2/molecule */
    double *dicke, *c2_real, *c2_imag; /* null unless the model is refined */
    double *pedestal;                  /* taken off Re D; null unless the model is truncated */
    double cutoff;                     /* infinite unless the model is truncated */

    double total; /* C0 */
    double rate;  /* v_s */

    double *own_position; /* room for positions that are not a line list's */
    double *memory;
    size_t capacity;
} Terms;

/* One gas in one slab. */
typedef struct {
    double pressure;    /* atm */
    double temperature; /* K */
    double fraction;
    double perturber[PERTURBER_COUNT];   /* see Slab */
    double column;                       /* molecules/cm2 */
    double partition[MAX_ISOTOPOLOGUES]; /* Q(296)/Q(T) */
    double oxygen[2];                    /* see fw_enrich */
} GasConditions;

/* The lines with the model's widths, shifts and rate, and with their own weights as amplitudes. The
 * branch of a band is left uncoupled, since its rate depends on the other branches. */
fw_status fw_terms_from_group(Terms *terms, const Absorber *absorber, size_t group,
                              const GasConditions *state, fw_error *error);
fw_status fw_terms_from_eigen_lines(Terms *terms, const Absorber *absorber, const EigenLines *eigen,
                                    const GasConditions *state, fw_error *error);
void fw_terms_free(Terms *terms);

#endif
