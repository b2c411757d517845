/* How much of each absorber the slabs of a request hold. */
#ifndef FARWING_ABSORPTION_CONTINUA_AMOUNTS_H
#define FARWING_ABSORPTION_CONTINUA_AMOUNTS_H

#include "absorption/continua/loaded.h"
#include "absorption/continua/table_sum.h"

/* The place of a gas in the slabs' arrays; the request's gas_count if it is not there. */
size_t fw_request_gas(const TableSumRequest *request, const char *gas);

/* Writes, for each slab, what multiplies the band's values to give optical depth: molecules/cm2
 * for cross-sections, molecules2/cm5 for a pair. Warns of defaults, and of slabs that are far
 * outside the band's temperatures. */
void fw_band_amounts(const TableSumRequest *request, const TableBand *band, double *amounts,
                     Warnings *warnings);

#endif
