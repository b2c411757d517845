/* Adding up the terms of the direct sum. */
#ifndef FARWING_ABSORPTION_DIRECT_TERM_SUM_H
#define FARWING_ABSORPTION_DIRECT_TERM_SUM_H

#include <complex.h>

#include "absorption/direct/terms.h"

/* Adds every term to `sums` at each of `count` wavenumbers. */
void fw_terms_add(const Terms *terms, Isa isa, const double *wavenumber, size_t count,
                  double complex *sums);

#endif
