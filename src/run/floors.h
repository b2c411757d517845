/* How accurate each layer's optical depth must be, for what a run stores to keep the tolerance.
 *
 * The line sum errs by up to t max(tau, floor) in each layer, and is faster the higher the floor.
 */
#ifndef FARWING_RUN_FLOORS_H
#define FARWING_RUN_FLOORS_H

#include "run/air.h"
#include "store/layout.h"

/* Both take slabs of this air's layers. The first also empties the layers that no spectrum needs.
 */
void fw_floors_for_spectra(const Inputs *inputs, const Layout *layout, const ColumnState *air,
                           Slabs *slabs);
/* Gives the temperature in K whose Planck function the floors may rise with. */
double fw_floors_for_fluxes(const ColumnState *air, Slabs *slabs);

#endif
